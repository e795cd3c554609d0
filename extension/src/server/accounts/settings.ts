import type { Session } from "../session";
import type { MatchRules } from "./hosts";

const VARIABLE_NAMES = `bind_address hostname skip_name_resolve require_secure_transport offline_mode init_connect
  default_password_lifetime max_password_errors max_user_connections lower_case_table_names partial_revokes
  mandatory_roles activate_all_roles_on_login activate_mandatory_roles
  read_only super_read_only innodb_read_only transaction_read_only tx_read_only`.split(/\s+/);

/** The server variables that affect logins and privileges. A variable that this server lacks is absent. */
export interface ServerSettings extends MatchRules {
  readonly variables: Readonly<Record<string, string>>;
  /** Whether database and table names are case-insensitive, as on Windows and macOS. */
  readonly foldsCase: boolean;
  /** Whether `%` and `_` are wildcards in the database of a grant. MySQL's partial revokes turn that off. */
  readonly hasPatterns: boolean;
}

export async function readServerSettings(session: Session): Promise<ServerSettings> {
  const sql = `SHOW GLOBAL VARIABLES WHERE Variable_name IN (${VARIABLE_NAMES.map(() => "?").join(", ")})`;
  const variables: Record<string, string> = Object.fromEntries(await session.queryRows(sql, VARIABLE_NAMES));
  return {
    flavor: session.verifiedLogin.greeting.flavor,
    resolvesNames: variables.skip_name_resolve !== "ON",
    variables,
    foldsCase: variables.lower_case_table_names !== "0",
    hasPatterns: variables.partial_revokes !== "ON",
  };
}
