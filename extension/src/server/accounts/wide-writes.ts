import type { Greeting } from "../../protocol/handshake";
import type { Statement } from "../../sql/statement";
import { type AccountPrivileges, hasPrivilege } from "./account-privileges";
import type { RequiredPrivilege } from "./required-privileges";

const NOTE =
  "When the privilege to change a table comes from a grant on its database or on the server, MySQL ignores a SELECT on just that table.";

/** The earliest version on which this behavior was observed. Earlier versions were not tested. */
const MIN_OBSERVED_VERSION = "9.7";

/**
 * MySQL ignores a table-level grant once a database-level or global grant allows the write. The columns that the write
 * reads then require SELECT on the database or, in a single-table statement, on each column.
 */
export function adjustForDatabaseWideWrites(
  requirements: readonly RequiredPrivilege[],
  { tables }: Statement,
  privileges: AccountPrivileges,
  { flavor, version }: Greeting,
): readonly RequiredPrivilege[] {
  if (flavor !== "mysql") return requirements;
  const onDatabase = (requirement: RequiredPrivilege): RequiredPrivilege => ({
    ...requirement,
    on: "database",
    name: "",
    columns: undefined,
  });
  const columnsOnly = { ...privileges, grants: privileges.grants.filter(({ columns }) => columns) };
  return requirements.map((requirement) => {
    const writes = requirements.filter(
      ({ action, database, name }) =>
        ["INSERT", "UPDATE", "DELETE"].includes(action) &&
        database === requirement.database &&
        name === requirement.name,
    );
    const isWide = writes.length > 0 && writes.every((write) => hasPrivilege(privileges, onDatabase(write)));
    if (requirement.action !== "SELECT" || !isWide || (tables.length === 1 && hasPrivilege(columnsOnly, requirement)))
      return requirement;
    const isObserved = version.localeCompare(MIN_OBSERVED_VERSION, "en", { numeric: true }) >= 0;
    if (!isObserved && hasPrivilege(privileges, requirement) === false) return requirement;
    return { ...onDatabase(requirement), isUncertain: requirement.isUncertain || !isObserved, note: NOTE };
  });
}
