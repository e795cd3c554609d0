import { ERRNO } from "../../protocol/errno";
import type { ServerError } from "../../protocol/packets";
import { setsGlobalVariable } from "../../sql/privilege-checks";
import type { Statement } from "../../sql/statement";
import { type AccountPrivileges, hasGlobalPrivilege, hasPrivilege } from "./account-privileges";
import { describePrivilege } from "./grants";
import type { RequiredPrivilege } from "./required-privileges";

export interface PrivilegeError extends ServerError {
  /** Set when the error was predicted from the grants, and is due to this privilege. */
  readonly missingPrivilege?: RequiredPrivilege;
}

/** The privilege that SET GLOBAL requires. MySQL also accepts SUPER. */
export function getSetGlobalPrivilege({ settings }: AccountPrivileges): string {
  return settings.flavor === "mysql" ? "SYSTEM_VARIABLES_ADMIN" : "SUPER";
}

/** The error that the server returns to a login with `privileges`, or `unknown` if they do not determine it. */
export function predictDenial(
  privileges: AccountPrivileges,
  statement: Statement,
  requirements: readonly RequiredPrivilege[],
): PrivilegeError | "unknown" | undefined {
  if (setsGlobalVariable(statement) && !hasGlobalPrivilege(privileges, ["SUPER", getSetGlobalPrivilege(privileges)])) {
    // MariaDB has narrower privileges for some variables.
    if (privileges.grants.some(({ action }) => /^(CONNECTION|BINLOG|REPLICATION \w+) ADMIN$/.test(action)))
      return "unknown";
    const message = `SET GLOBAL requires the privilege ${getSetGlobalPrivilege(privileges)}`;
    return { errno: ERRNO.privilegeNeeded, message };
  }
  const open = requirements.filter(
    (requirement) => requirement.database !== undefined && hasPrivilege(privileges, requirement) !== true,
  );
  const denied = open.find(
    (requirement) => !requirement.isUncertain && hasPrivilege(privileges, requirement) === false,
  );
  if (!denied) return open.length > 0 ? "unknown" : undefined;
  return {
    errno: getDenialErrno(denied),
    message: `The account lacks ${describePrivilege(denied)}`,
    missingPrivilege: denied,
  };
}

function getDenialErrno({ on, action }: RequiredPrivilege): number {
  if (on === "database") return action === "SELECT" ? ERRNO.columnDenied : ERRNO.databaseDenied;
  return on === "table" ? ERRNO.tableDenied : ERRNO.routineDenied;
}
