// Evaluates grants as the server does, to decide whether an account has a privilege.

import type { AccountName } from "../../sql/account";
import type { Privilege } from "../../sql/privileges";
import { isSameName } from "../../sql/schema/schema";
import { ALL_PRIVILEGES, type Grant } from "./grants";
import { matchesPattern } from "./like";
import type { ServerSettings } from "./settings";
import { findMostSpecific, type Rank, rankHost, rankPattern } from "./specificity";

export interface HeldGrant extends Grant {
  /** The account that it was granted to, which need not be the one that is logged in. */
  readonly holder: AccountName;
  /**
   * Privileges from different sources accumulate. Within one source, the server uses a single row per database and per
   * table. `merged` is a MySQL account combined with its active roles.
   */
  readonly source: "account" | "role" | "public" | "merged";
}

/** The privileges of a login from one address. */
export interface AccountPrivileges {
  readonly account: AccountName;
  readonly grants: readonly HeldGrant[];
  readonly settings: ServerSettings;
  /** The roles that are granted but not activated at login, as SQL. */
  readonly inactiveRoles: readonly string[];
  /** False if a less specific account of the same user may add privileges that could not be read. */
  readonly isComplete: boolean;
  /** With an active role, MariaDB may apply the global privileges of another account that has the role. */
  readonly mayUseOtherGlobalGrants?: boolean;
}

/** Undefined means that the result cannot be determined. */
export type Tristate = boolean | undefined;

type GrantRow = readonly [HeldGrant, ...HeldGrant[]];

/** The privileges that also exist at database level. Any of them, granted globally, allows USE of every database. */
const DATABASE_PRIVILEGE =
  /^(ALL PRIVILEGES|SELECT|INSERT|UPDATE|DELETE( HISTORY)?|CREATE( TEMPORARY TABLES| VIEW| ROUTINE)?|DROP|GRANT OPTION|REFERENCES|INDEX|ALTER( ROUTINE)?|LOCK TABLES|EXECUTE|SHOW VIEW|EVENT|TRIGGER)$/;

export function combineWithOr(answers: readonly Tristate[]): Tristate {
  return answers.includes(true) || (answers.includes(undefined) ? undefined : false);
}

/** Column grants count if `required` lists its columns. An empty list is satisfied by any one column. */
export function hasPrivilege(privileges: AccountPrivileges, required: Privilege): Tristate {
  const { action, database = "", columns } = required;
  if (isSameName(database, "information_schema")) return true;
  const gives = (grant: Grant): boolean => [action, ALL_PRIVILEGES].includes(grant.action);
  if (getGlobalGrants(privileges, database).some(gives)) return true;
  const inDatabase = testRows(findDatabaseRows(privileges, database), (row) => row.some(gives));
  if (inDatabase || required.on === "database") return inDatabase;
  const rows = findObjectRows(privileges, required);
  const has = (covers: (grant: Grant) => boolean): Tristate =>
    testRows(rows, (row) => row.some((grant) => gives(grant) && covers(grant)));
  const onWhole = combineWithOr([inDatabase, has((grant) => !grant.columns)]);
  const onSome = combineWithOr([onWhole, has(() => true)]);
  if (onWhole || onSome === false || columns?.length === 0) return onSome;
  if (!columns) return undefined;
  const each = columns.map((column) =>
    combineWithOr([onWhole, has((grant) => !!grant.columns?.some((name) => isSameName(name, column)))]),
  );
  return !each.includes(false) && (each.includes(undefined) ? undefined : true);
}

/** Whether the login may select `database`, for which any privilege in it is sufficient. */
export function canUseDatabase(privileges: AccountPrivileges, database: string): Tristate {
  return (
    isSameName(database, "information_schema") ||
    getGlobalGrants(privileges, database).some(({ action }) => DATABASE_PRIVILEGE.test(action)) ||
    privileges.grants.some(
      (grant) => !["server", "database"].includes(grant.on) && isSameObjectName(privileges, grant.database, database),
    ) ||
    testRows(findDatabaseRows(privileges, database), () => true)
  );
}

export function hasGlobalPrivilege({ grants }: AccountPrivileges, actions: readonly string[]): boolean {
  return grants.some(({ on, action }) => on === "server" && (action === ALL_PRIVILEGES || actions.includes(action)));
}

/** The grants that appear to give `required`, but have no effect. */
export function findIneffectiveGrants(privileges: AccountPrivileges, required: Privilege): HeldGrant[] {
  const caseInsensitive = { ...privileges, settings: { ...privileges.settings, foldsCase: true } };
  return privileges.grants.filter(
    (grant) =>
      [required.action, ALL_PRIVILEGES].includes(grant.action) &&
      !grant.columns &&
      (isOnDatabase(caseInsensitive, grant, required.database ?? "") || isOnObject(caseInsensitive, grant, required)),
  );
}

/** Whether `grant` applies to the object of `required`, with the server's case sensitivity. */
export function isGrantOn(privileges: AccountPrivileges, grant: Grant, required: Privilege): boolean {
  return isOnDatabase(privileges, grant, required.database ?? "") || isOnObject(privileges, grant, required);
}

export function isSameObjectName({ settings }: AccountPrivileges, a: string, b: string): boolean {
  return settings.foldsCase ? isSameName(a, b) : a === b;
}

function getGlobalGrants(privileges: AccountPrivileges, database: string): HeldGrant[] {
  const revoked = privileges.grants.filter(
    (grant) => grant.revoked && isSameObjectName(privileges, grant.database, database),
  );
  return privileges.grants.filter(
    ({ on, action }) => on === "server" && !revoked.some((grant) => [action, ALL_PRIVILEGES].includes(grant.action)),
  );
}

function isOnDatabase(
  privileges: AccountPrivileges,
  { on, revoked, database: pattern }: Grant,
  database: string,
): boolean {
  const { foldsCase, hasPatterns } = privileges.settings;
  if (on !== "database" || revoked) return false;
  if (!hasPatterns) return isSameObjectName(privileges, pattern, database);
  return foldsCase ? matchesPattern(pattern.toLowerCase(), database.toLowerCase()) : matchesPattern(pattern, database);
}

function isOnObject(privileges: AccountPrivileges, grant: Grant, { on, database = "", name }: Privilege): boolean {
  if (on === "database" || grant.on !== on || !isSameObjectName(privileges, grant.database, database)) return false;
  return on === "table" ? isSameObjectName(privileges, grant.name, name) : isSameName(grant.name, name);
}

function findDatabaseRows(privileges: AccountPrivileges, database: string): GrantRow[][] {
  const { flavor } = privileges.settings;
  return selectEffectiveRows(
    privileges.grants.filter((grant) => isOnDatabase(privileges, grant, database)),
    ({ source, holder, database: pattern }) =>
      source === "merged"
        ? [Number(!/[%_]/.test(pattern))]
        : [...rankHost(holder.host, flavor), ...rankPattern(pattern, flavor), Number(holder.user !== "")],
  );
}

function findObjectRows(privileges: AccountPrivileges, required: Privilege): GrantRow[][] {
  return selectEffectiveRows(
    privileges.grants.filter((grant) => isOnObject(privileges, grant, required)),
    ({ holder }) => rankPattern(holder.host, privileges.settings.flavor),
  );
}

/** For each source, the grant row that the server uses, or all candidates if they tie. */
function selectEffectiveRows(grants: readonly HeldGrant[], getRank: (grant: HeldGrant) => Rank): GrantRow[][] {
  const sources = new Map<string, Map<string, GrantRow>>();
  for (const grant of grants) {
    const rows = sources.get(grant.source) ?? new Map<string, GrantRow>();
    const key = JSON.stringify([grant.holder.user, grant.holder.host, grant.database]);
    sources.set(grant.source, rows.set(key, [grant, ...(rows.get(key) ?? [])]));
  }
  return [...sources.values()].map((rows) => findMostSpecific([...rows.values()], ([first]) => getRank(first)));
}

function testRows(sources: readonly GrantRow[][], test: (row: GrantRow) => boolean): Tristate {
  return combineWithOr(sources.map((rows) => rows.every(test) || (rows.some(test) ? undefined : false)));
}
