import { hasSqlMode, type ServerInfo } from "../../sql/server-info";

/** The modes that affect a statement's result and have the same meaning on MySQL and MariaDB. */
const SHARED = `STRICT_TRANS_TABLES STRICT_ALL_TABLES NO_ZERO_DATE NO_ZERO_IN_DATE ALLOW_INVALID_DATES ANSI_QUOTES
  NO_BACKSLASH_ESCAPES PIPES_AS_CONCAT REAL_AS_FLOAT IGNORE_SPACE HIGH_NOT_PRECEDENCE NO_AUTO_VALUE_ON_ZERO
  NO_UNSIGNED_SUBTRACTION PAD_CHAR_TO_FULL_LENGTH`.split(/\s+/);
/** MariaDB's ONLY_FULL_GROUP_BY rejects many queries that MySQL's accepts. */
const MARIADB_ONLY = ["ONLY_FULL_GROUP_BY", "EMPTY_STRING_IS_NULL", "SIMULTANEOUS_ASSIGNMENT", "TIME_ROUND_FRACTIONAL"];

/**
 * The sql_mode of the user's server, as far as the schema shows it. NO_ENGINE_SUBSTITUTION is omitted, so an engine
 * that the sandbox lacks becomes InnoDB.
 */
export function formatSqlModeSetting(server: ServerInfo | undefined): string {
  const modes = [...SHARED, ...(server?.flavor === "mariadb" ? MARIADB_ONLY : [])].filter((mode) =>
    hasSqlMode(server, mode),
  );
  const refusesDivision = hasSqlMode(server, server?.sqlMode ? "ERROR_FOR_DIVISION_BY_ZERO" : "STRICT_TRANS_TABLES");
  return `sql_mode = '${[...modes, ...(refusesDivision ? ["ERROR_FOR_DIVISION_BY_ZERO"] : [])].join()}'`;
}
