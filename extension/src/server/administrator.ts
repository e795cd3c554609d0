import { isSameName } from "../sql/schema/schema";
import { isKeyword, tokenizeSql } from "../sql/tokens";
import { parseGrant, parseGrantedRoles } from "./accounts/grants";
import { Session } from "./session";
import type { ConnectionOptions } from "./target";
import { verifyServerLogin } from "./verify-login";

/** Logs in, and returns whether the account has a privilege beyond the data of single databases, or a role that may have one. */
export async function checkAdministratorPrivileges(
  connectionOptions: ConnectionOptions,
  signal: AbortSignal,
): Promise<boolean> {
  const grantRows = await Session.use(await verifyServerLogin(connectionOptions, signal), { signal }, (session) =>
    session.queryRows("SHOW GRANTS"),
  );
  return grantRows.some(([line = ""]) => {
    // A GRANT without ON grants a role, and GRANT PROXY grants another user's privileges.
    if (parseGrantedRoles(line).length > 0 || isKeyword(tokenizeSql(line)[1], "PROXY")) return true;
    return parseGrant(line).some(
      ({ on, action, database }) =>
        on === "server" || action === "GRANT OPTION" || isSameName(database, "mysql") || /^%+$/.test(database),
    );
  });
}
