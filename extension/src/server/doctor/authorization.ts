import { isErrno } from "../../protocol/errno";
import type { Flavor } from "../../protocol/handshake";
import { getPrivilegeCheckMethod } from "../../sql/privilege-checks";
import type { Statement } from "../../sql/statement";
import { isKeyword } from "../../sql/tokens";
import type { AccountPrivileges } from "../accounts/account-privileges";
import { type PrivilegeError, predictDenial } from "../accounts/denial";
import type { SketchStatement } from "../accounts/least-privilege";
import type { RequiredPrivilege } from "../accounts/required-privileges";
import type { Session } from "../session";
import { prepareStatement } from "../validate";

/** Whether the account may execute a statement. Empty if it certainly may. */
export interface AuthorizationResult {
  readonly error?: PrivilegeError;
  /** The result was derived from a list of grants that may be incomplete. */
  readonly isUncertain?: boolean;
  /** Why the privileges could not be determined. */
  readonly uncertainty?: string;
}

const UNDETERMINED = "The readable grants do not determine whether it is allowed.";
const ONLY_WHEN_RUN = "The server checks the privileges for this kind of statement only at execution.";
const ROLE_CONFLICT =
  "With an active role, MariaDB may use the global privileges of another account of this user that has the same role.";

/** `boardSession` is a session with exactly the board's privileges, if one exists. */
export async function authorizeStatement(
  privileges: AccountPrivileges,
  boardSession: Session | undefined,
  { statement, sql }: SketchStatement,
  requirements: readonly RequiredPrivilege[],
): Promise<AuthorizationResult> {
  if (boardSession) {
    const error = await prepareStatement(boardSession, sql, statement);
    if (error && !isErrno(error, "notPreparable")) return { error };
    if (isSettledByPreparing(statement, privileges.settings.flavor)) return {};
  }
  return authorizeByGrants(privileges, statement, requirements);
}

function isSettledByPreparing(statement: Statement, flavor: Flavor): boolean {
  const { kind, verb, tokens } = statement;
  const checker = getPrivilegeCheckMethod(statement);
  if (checker === "text") {
    const createsTable = verb === "CREATE" && isKeyword(tokens[1], "TABLE", "TEMPORARY");
    return createsTable || (kind === "call" && flavor === "mysql");
  }
  // MariaDB checks the ORDER BY of a DELETE only at execution.
  const isOrdered = kind === "delete" && flavor === "mariadb" && tokens.some((token) => isKeyword(token, "ORDER"));
  return checker !== "neither" && !isOrdered;
}

export function authorizeByGrants(
  privileges: AccountPrivileges,
  statement: Statement,
  requirements: readonly RequiredPrivilege[],
): AuthorizationResult {
  if (privileges.mayUseOtherGlobalGrants) return { uncertainty: ROLE_CONFLICT };
  const checker = getPrivilegeCheckMethod(statement);
  // For such a statement, only the privilege on the table that it changes is known.
  const known = checker === "neither" ? requirements.slice(0, statement.kind === "ddl" ? 1 : 0) : requirements;
  const denial = predictDenial(privileges, statement, known);
  // A privilege other than SELECT may be sufficient to describe a table.
  if (denial === "unknown" || (denial && statement.kind === "show")) return { uncertainty: UNDETERMINED };
  const isUncertain = !privileges.isComplete && known.length > 0;
  if (denial) return { error: denial, isUncertain };
  if (checker === "neither") return { uncertainty: ONLY_WHEN_RUN };
  return checker === "prepare" ? { uncertainty: UNDETERMINED } : { isUncertain };
}
