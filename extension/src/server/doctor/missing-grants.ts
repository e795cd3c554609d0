import { formatGrants } from "../../sql/account";
import type { Privilege } from "../../sql/privileges";
import { type AccountPrivileges, type HeldGrant, hasPrivilege, isGrantOn } from "../accounts/account-privileges";
import type { SketchReview, StatementReview } from "./review";

/**
 * The GRANT statements for the `missing` privileges. A new grant row hides the less specific row that applied before,
 * so it must also include the privileges that the sketch had from that row.
 */
export function formatMissingGrants(
  { privileges, statementReviews }: SketchReview,
  missing: readonly Privilege[],
): string {
  const added = missing.filter((requirement) => hasPrivilege(privileges, requirement) !== true);
  const served = statementReviews
    .flatMap(({ requirements }) => requirements)
    .filter((requirement) => hasPrivilege(privileges, requirement) === true);
  const after = (): AccountPrivileges => ({
    ...privileges,
    grants: [...privileges.grants, ...added.map((requirement) => toHeldGrant(privileges, requirement))],
  });
  // If not all grants could be read, the row that currently applies to a table may be an unread one.
  const mayBeHidden = ({ database, name }: Privilege): boolean =>
    !privileges.isComplete &&
    added.some((requirement) => requirement.database === database && requirement.name === name);
  for (;;) {
    const lost = served.filter(
      (requirement) =>
        !added.includes(requirement) && (hasPrivilege(after(), requirement) !== true || mayBeHidden(requirement)),
    );
    if (lost.length === 0) break;
    added.push(...lost);
  }
  // If the server may prefer another, equally specific row, that row needs the privilege too.
  const alternatives = added
    .filter((requirement) => hasPrivilege(after(), requirement) !== true)
    .flatMap((requirement) =>
      privileges.grants
        .filter((grant) => grant.on === requirement.on && isGrantOn(privileges, grant, requirement))
        .filter(
          ({ source, holder }) => ["account", "merged"].includes(source) && holder.user === privileges.account.user,
        )
        .flatMap(({ holder, database }) => formatGrants(holder, [{ ...requirement, database }])),
    );
  // The server accepts a grant on a nonexistent table only if it includes CREATE.
  const creations = findTransientTables(statementReviews)
    .filter((table) => added.some(({ database, name }) => database === table.database && name === table.name))
    .map((table) => ({ ...table, action: "CREATE" }));
  const spelled = [...added, ...creations].map((requirement) => ({
    ...requirement,
    database: requirement.database && toDatabasePattern(privileges, requirement),
  }));
  return [...new Set([...formatGrants(privileges.account, spelled), ...alternatives])].join("\n");
}

function findTransientTables(statementReviews: readonly StatementReview[]): Privilege[] {
  return statementReviews
    .filter(({ sketchStatement }) => ["CREATE", "DROP"].includes(sketchStatement?.statement.verb ?? ""))
    .flatMap(({ requirements }) => requirements.filter(({ on, action }) => on === "table" && action !== "SELECT"));
}

/** Escapes a database name. An unescaped `_` is a wildcard, which would grant too much and rank below an exact row. */
function toDatabasePattern({ settings }: AccountPrivileges, { on, database = "" }: Privilege): string {
  return on === "database" && settings.hasPatterns ? database.replace(/[\\%_]/g, "\\$&") : database;
}

function toHeldGrant(privileges: AccountPrivileges, requirement: Privilege): HeldGrant {
  const isMerged = privileges.grants.some(({ source }) => source === "merged");
  return {
    ...requirement,
    database: toDatabasePattern(privileges, requirement),
    columns: undefined,
    revoked: false,
    holder: privileges.account,
    source: isMerged ? "merged" : "account",
  };
}
