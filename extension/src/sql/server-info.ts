/** The properties of the server that a schema file came from. */
export interface ServerInfo {
  readonly flavor: "mysql" | "mariadb";
  /** Such as `10.11.19`. */
  readonly version: string;
  /** The flags of sql_mode. Undefined if the file lacks them; the server's default is then assumed. */
  readonly sqlMode?: readonly string[];
  /** Whether `Log` and `log` are different tables, as on Linux. Undefined if unknown. */
  readonly isCaseSensitive?: boolean;
}

export const FLAVOR_NAMES = { mysql: "MySQL", mariadb: "MariaDB" } as const;

const DEFAULT_MODES = {
  mysql: ["STRICT_TRANS_TABLES", "ONLY_FULL_GROUP_BY", "NO_ZERO_IN_DATE", "NO_ZERO_DATE"],
  mariadb: ["STRICT_TRANS_TABLES"],
};

export function isVersionAtLeast({ version }: ServerInfo, minVersion: string): boolean {
  return version.localeCompare(minVersion, "en", { numeric: true }) >= 0;
}

export function isMysqlSince(server: ServerInfo | undefined, minVersion: string): boolean {
  return server?.flavor === "mysql" && isVersionAtLeast(server, minVersion);
}

/** Whether any of `modes` is set. For an unknown server, only the defaults that both flavors share are assumed. */
export function hasSqlMode(server: ServerInfo | undefined, ...modes: string[]): boolean {
  const isOld = server && !isVersionAtLeast(server, server.flavor === "mysql" ? "5.7" : "10.2.4");
  const activeModes = server?.sqlMode ?? (isOld ? [] : DEFAULT_MODES[server?.flavor ?? "mariadb"]);
  return modes.some((mode) => activeModes.includes(mode));
}
