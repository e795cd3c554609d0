// The `grants` check: the account has the privileges that the sketch requires, and not far more.

import { isErrno } from "../../protocol/errno";
import { getStartPosition } from "../../sketch/source";
import { quoteAccount } from "../../sql/account";
import { setsGlobalVariable } from "../../sql/privilege-checks";
import type { Privilege } from "../../sql/privileges";
import { isSameName } from "../../sql/schema/schema";
import { type AccountPrivileges, findIneffectiveGrants, hasPrivilege, isGrantOn } from "../accounts/account-privileges";
import { getSetGlobalPrivilege } from "../accounts/denial";
import { ALL_PRIVILEGES, describePrivilege, type Grant } from "../accounts/grants";
import { chooseBoardUser } from "../accounts/least-privilege";
import type { RequiredPrivilege } from "../accounts/required-privileges";
import { formatNames } from "../format-names";
import { describeServerError } from "../login-messages";
import { suggestCreateAccount, USE_ADMIN_LOGIN } from "./account-suggestions";
import { authorizeByGrants } from "./authorization";
import { type CheckResult, fail, markUncertain, pass, type Suggestion, suggestSql, warn, warnUncertain } from "./check";
import { isAwaitingCreation } from "./check-database";
import { isPrivilegeError } from "./existence";
import type { DoctorFacts } from "./facts";
import { formatMissingGrants } from "./missing-grants";
import type { SketchReview, StatementReview } from "./review";
import { explainMissingReview, formatLinePrefix, quoteError } from "./review-messages";

export function checkGrants(facts: DoctorFacts): CheckResult {
  const { review, sketch } = facts;
  if (!review) return explainMissingReview(facts);
  const { privileges } = review;
  const statementReviews = review.statementReviews
    .filter(({ sketchStatement }) => sketchStatement)
    .map((statementReview) => reviewBeforeCreation(facts, privileges, statementReview));
  const denials = statementReviews.filter(
    (each) => isPrivilegeError(each.error) && !(each.deniedDatabase && !findMissingPrivileges(privileges, each).length),
  );
  const broken = statementReviews.find(
    ({ error, sketchStatement }) => isErrno(error, "syntax") && sketchStatement && isVerbatim(sketchStatement),
  );
  const result = explainDenials(facts, review, denials) ?? (broken && explainSyntax(facts, broken));
  if (result) return result;

  const uncertainReviews = statementReviews.filter(({ error, uncertainty }) => error || uncertainty);
  const unchecked = [
    ...uncertainReviews.flatMap(({ sketchStatement }) => sketchStatement?.query ?? []),
    ...sketch.unknown,
  ];
  const requirements = statementReviews.flatMap((statementReview) => statementReview.requirements);
  const wide = privileges.grants.filter((grant) => isExcessiveGrant(grant, requirements));
  const lines = formatNames(unchecked.map(({ span }) => String(getStartPosition(facts.model.sources, span).line)));
  const queries = new Set(sketch.statements.map(({ query }) => query)).size;
  const [first] = uncertainReviews;
  const reason = first?.error
    ? quoteError(facts, first.error)
    : (first?.uncertainty ?? "Part of its SQL is known only at run time.");
  const account = quoteAccount(privileges.account);
  const seen =
    unchecked.length > 0
      ? {
          ...warnUncertain(
            `No privilege is known to be missing, but not every query could be checked (line ${lines}). ${reason}`,
          ),
          span: unchecked[0]?.span,
        }
      : pass(
          ["The sketch sends no query.", `${account} has the privileges for the sketch's query.`][queries] ??
            `${account} has the privileges for the sketch's ${queries} queries.`,
        );
  const caveat = findCaveat(statementReviews);
  const summary = caveat ? markUncertain(seen, caveat) : seen;
  if (wide.length === 0) return summary;
  const { user } = facts.connectionOptions.login;
  const newUser = chooseBoardUser(user) === user ? `${user}_board` : chooseBoardUser(user);
  const purpose = `Create the user ${newUser} with only what the sketch needs, and put it in the sketch`;
  return {
    ...summary,
    ...warn(
      `${summary.message} It also has ${formatNames(wide.map(describeGrant))}, and anyone who holds the board can read its password.`,
      suggestCreateAccount(facts, purpose, newUser),
    ),
  };
}

function findCaveat(statementReviews: readonly StatementReview[]): string | undefined {
  if (statementReviews.some(({ isHidden }) => isHidden)) {
    return "A stored function or view that the admin login cannot see may require more privileges.";
  }
  return statementReviews.some(({ isUncertain }) => isUncertain)
    ? "This is based on the account's own grants, which the grants of another account of this user can override."
    : undefined;
}

/** The server cannot prepare a statement whose table the sketch has yet to create, so the grants decide. */
function reviewBeforeCreation(
  facts: DoctorFacts,
  privileges: AccountPrivileges,
  statementReview: StatementReview,
): StatementReview {
  if (!statementReview.sketchStatement || !isAwaitingCreation(facts, statementReview)) return statementReview;
  return {
    ...statementReview,
    error: undefined,
    deniedDatabase: undefined,
    ...authorizeByGrants(privileges, statementReview.sketchStatement.statement, statementReview.requirements),
  };
}

/** Whether the board sends exactly this text. Otherwise a sample value may be the cause of a syntax error. */
function isVerbatim({ query }: NonNullable<StatementReview["sketchStatement"]>): boolean {
  const isWhole = query.variants.flat().every(({ kind }) => kind === "literal");
  return isWhole && ["literal", "flash", "streamed"].includes(query.storage);
}

function explainSyntax(facts: DoctorFacts, statementReview: StatementReview): CheckResult {
  const message = `${formatLinePrefix(facts, statementReview)}The server refuses this statement's syntax (error 1064), so its privileges cannot be checked.`;
  const text = "Correct the statement. Test Query (the query command) shows the position of the error.";
  return { ...fail(message, { text }), span: statementReview.sketchStatement?.query.span };
}

function explainDenials(
  facts: DoctorFacts,
  review: SketchReview,
  denials: readonly StatementReview[],
): CheckResult | undefined {
  const { privileges } = review;
  const first = denials.find(({ isUncertain }) => !isUncertain) ?? denials[0];
  if (!first?.error) return undefined;
  const missing = denials.flatMap((denial) => findMissingPrivileges(privileges, denial));
  const certain = missing.filter(
    (requirement) => !requirement.isUncertain && hasPrivilege(privileges, requirement) === false,
  );
  const named = certain.length > 0 ? certain : missing;
  const account = quoteAccount(privileges.account);
  const missingText = `${account} lacks ${formatNames(named.map(describePrivilege))}`;
  const line = formatLinePrefix(facts, first);
  const { errno, missingPrivilege } = first.error;
  // A predicted error only names its privilege, so it is not quoted if that is the only one missing.
  const isRedundant =
    missingPrivilege &&
    named.length > 0 &&
    named.every((requirement) => describePrivilege(requirement) === describePrivilege(missingPrivilege));
  const cause = isRedundant
    ? `${line}${describeServerError({ errno, message: missingText })}`
    : `${named.length > 0 ? `${missingText}. ` : ""}${line}${quoteError(facts, first.error)}`;
  const suggestions = [
    ...suggestDefaultRoles(privileges),
    ...(missing.length > 0 ? [suggestSql("Grant the missing privileges", formatMissingGrants(review, missing))] : []),
    ...(first.sketchStatement && setsGlobalVariable(first.sketchStatement.statement)
      ? suggestSetGlobalFixes(privileges)
      : []),
  ];
  if (missing.length === 0 && !(first.sketchStatement && setsGlobalVariable(first.sketchStatement.statement))) {
    suggestions.push({ text: "Grant the privilege that the error names, or remove the statement from the sketch." });
  }
  const message = `${cause}${explainIneffectiveGrant(privileges, named)}`;
  const result = { ...fail(message, ...suggestions), span: first.sketchStatement?.query.span };
  const uncertainty =
    "Only a grant to another account of this user, which this login cannot see, could still allow it.";
  return first.isUncertain ? markUncertain(result, uncertainty, USE_ADMIN_LOGIN) : result;
}

function findMissingPrivileges(
  privileges: AccountPrivileges,
  { requirements, error }: StatementReview,
): RequiredPrivilege[] {
  const missing = requirements.filter(
    (requirement) => requirement.database !== undefined && hasPrivilege(privileges, requirement) !== true,
  );
  // A login cannot list the stored functions that it may not execute, but the server's error names one.
  const [, database, name = ""] =
    (isErrno(error, "routineDenied") && /routine '([^.]*)\.(.*)'/.exec(error?.message ?? "")) || [];
  const isNew = database !== undefined && !missing.some((requirement) => isSameName(requirement.name, name));
  return isNew ? [...missing, { action: "EXECUTE", on: "function", database, name }] : missing;
}

/** Explains a grant that appears in SHOW GRANTS and seems sufficient, but has no effect. */
function explainIneffectiveGrant(privileges: AccountPrivileges, missing: readonly RequiredPrivilege[]): string {
  for (const requirement of missing) {
    if (requirement.note) return ` ${requirement.note}`;
    const [grant] =
      hasPrivilege(privileges, requirement) === false ? findIneffectiveGrants(privileges, requirement) : [];
    if (!grant) continue;
    const reason = isGrantOn(privileges, grant, requirement)
      ? "of the grants that match, the server uses only the most specific"
      : "upper and lower case differ in names on this server";
    return ` The grant of ${describeGrant(grant)} does not count: ${reason}.`;
  }
  return "";
}

function suggestSetGlobalFixes(privileges: AccountPrivileges): Suggestion[] {
  return [
    {
      text: "Remove GLOBAL, so that the setting applies to the board's connection only, or put it in the server's option file.",
    },
    suggestSql(
      "Or let the board, and anyone who reads its password, change every setting",
      `GRANT ${getSetGlobalPrivilege(privileges)} ON *.* TO ${quoteAccount(privileges.account)};`,
    ),
  ];
}

function suggestDefaultRoles({ account, inactiveRoles, settings }: AccountPrivileges): Suggestion[] {
  if (inactiveRoles.length === 0) return [];
  const sql =
    settings.flavor === "mariadb"
      ? `SET DEFAULT ROLE ${inactiveRoles[0]} FOR ${quoteAccount(account)};`
      : `SET DEFAULT ROLE ALL TO ${quoteAccount(account)};`;
  return [
    suggestSql(
      `The account has the role ${formatNames(inactiveRoles)}, which is inactive at login. If it has the privileges, make it a default role`,
      sql,
    ),
  ];
}

function isExcessiveGrant(
  { action, on, revoked, source, holder }: AccountPrivileges["grants"][number],
  required: readonly Privilege[],
): boolean {
  // A new account would have these grants too.
  if (revoked || source === "public" || holder.user === "") return false;
  const isDestructive = [ALL_PRIVILEGES, "DROP", "ALTER", "GRANT OPTION"].includes(action);
  return on === "server" || (isDestructive && !required.some((privilege) => privilege.action === action));
}

function describeGrant({ action, on, database, name }: Grant): string {
  return on === "server" ? "global privileges" : `${action} on ${database}.${name || "*"}`;
}
