// The steps that create accounts and grant privileges. An existing account keeps its password and its options.

import { CACHING_SHA2, NATIVE_PASSWORD } from "../../protocol/handshake";
import type { SketchModel } from "../../sketch/model";
import {
  type AccountName,
  formatCreateUser,
  formatGrants,
  isAdministratorName,
  PASSWORD_PLACEHOLDER,
  quoteAccount,
  quoteString,
} from "../../sql/account";
import type { Privilege } from "../../sql/privileges";
import { splitScript } from "../../sql/schema/split-script";
import { joinTokens } from "../../sql/schema/token-reader";
import type { Tokens } from "../../sql/token-list";
import { getStringValue, isKeyword } from "../../sql/tokens";
import { getKnownValue } from "../target";
import { getClientProfile } from "../wire/profiles";
import { type AccountClause, type AccountStatement, parseAccountStatement } from "./account-statement";
import type { SetupStep } from "./step";

export class AccountPlanner {
  /** The sketch's login, unless it is an administrator's. The password is undefined when it is unknown or empty. */
  private readonly user: string | undefined;
  private readonly password: string | undefined;
  private readonly requiresNativeLogin: boolean;
  private readonly sketchAccounts = new Map<string, AccountName>();
  private hasSketchGrant = false;

  constructor(model: SketchModel) {
    const [connect] = model.connects;
    const user = getKnownValue(connect?.user);
    this.user = user && !isAdministratorName(user) ? user : undefined;
    this.password = getKnownValue(connect?.password) || undefined;
    this.requiresNativeLogin = !getClientProfile(model, connect).plugins.includes(CACHING_SHA2);
  }

  planStatement(statement: AccountStatement): SetupStep[] {
    const { verb, prefix, clauses, options } = statement;
    if (verb === "GRANT") return this.planGrant(statement, "explicit");
    if (verb === "CREATE") return clauses.map((clause) => this.planCreation(clause, options));
    const sql = `${joinTokens(prefix)} ${formatAccountList(clauses)}`;
    return [planAccountChange(sql, clauses)];
  }

  /** The account and grants of the sketch's login, unless a schema file has granted that user privileges. */
  planSketchAccount(privileges: readonly Privilege[]): SetupStep[] {
    const { user, password } = this;
    if (this.hasSketchGrant || user === undefined || password === undefined || privileges.length === 0) return [];
    const accounts = this.sketchAccounts.size > 0 ? [...this.sketchAccounts.values()] : [{ user, host: "%" }];
    return splitScript(accounts.flatMap((account) => formatGrants(account, privileges)).join("\n"))
      .flatMap((statement) => parseAccountStatement(statement) ?? [])
      .flatMap((statement) => this.planGrant(statement, "inferred"));
  }

  /** MariaDB's GRANT can set a password, TLS requirements and limits too. Those become steps for new accounts only. */
  private planGrant({ prefix, clauses, options }: AccountStatement, grant: SetupStep["grant"]): SetupStep[] {
    const isSketchClause = ({ account }: AccountClause): boolean => account.user === this.user;
    this.hasSketchGrant ||= clauses.some(isSketchClause);
    const creations = clauses
      .filter((clause) =>
        isSketchClause(clause)
          ? !this.sketchAccounts.has(quoteAccount(clause.account))
          : clause.authentication.length > 0,
      )
      .map((clause) => this.planCreation(clause, []));
    const delegation = options.filter((token) => isKeyword(token, "GRANT", "ADMIN", "OPTION"));
    const remaining = options.filter((token) => !delegation.includes(token));
    const accountOptions = isKeyword(remaining.at(-1), "WITH") ? remaining.slice(0, -1) : remaining;
    const accountList = formatAccountList(clauses);
    const sql = `${joinTokens(prefix)} ${accountList}${delegation.length > 0 ? ` WITH ${joinTokens(delegation)}` : ""}`;
    const alteration = `ALTER USER ${accountList} ${joinTokens(accountOptions)}`;
    return [
      ...creations,
      { sql, summary: sql.replace(/^GRANT/i, "grant").replaceAll("`", ""), grant },
      ...(accountOptions.length > 0 ? [planAccountChange(alteration, clauses)] : []),
    ];
  }

  /** The sketch's password replaces the one in the schema file, which may be outdated. */
  private planCreation({ account, authentication }: AccountClause, options: Tokens): SetupStep {
    const name = quoteAccount(account);
    const step = { summary: `create the account ${name}`, objectType: "account", createdObject: name };
    const isSketchAccount = account.user === this.user;
    if (isSketchAccount) this.sketchAccounts.set(name, account);
    if (isSketchAccount && this.password !== undefined) {
      const isNative = this.requiresNativeLogin || joinTokens(authentication).includes(NATIVE_PASSWORD);
      const creation = formatCreateUser(account, quoteString(this.password), isNative);
      return { ...step, sql: `${creation} ${joinTokens(options)}`.trim(), sketchAccount: account };
    }
    const sql = `CREATE USER IF NOT EXISTS ${name} ${joinTokens([...authentication, ...options])}`.trim();
    return { ...step, sql, omissionReason: hasCredential(authentication) ? undefined : "it sets no password" };
  }
}

function planAccountChange(sql: string, clauses: readonly AccountClause[]): SetupStep {
  const modifiedObjects = clauses.map(({ account }) => quoteAccount(account));
  return { sql, summary: `set options of ${modifiedObjects.join(", ")}`, modifiedObjects };
}

/** As written: MariaDB tells a role from a user by the missing host. */
function formatAccountList(clauses: readonly AccountClause[]): string {
  return clauses.map(({ nameTokens }) => joinTokens(nameTokens)).join(", ");
}

function hasCredential(authentication: Tokens): boolean {
  return authentication.some((token) =>
    token.kind === "string"
      ? !["", PASSWORD_PLACEHOLDER, NATIVE_PASSWORD, CACHING_SHA2].includes(getStringValue(token))
      : isKeyword(token, "UNIX_SOCKET", "AUTH_SOCKET"),
  );
}
