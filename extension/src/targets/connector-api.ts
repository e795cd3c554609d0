import type { LibraryId } from "./libraries";

export interface ConnectorClass {
  readonly methods: readonly string[];
  /** The header that declares the class, if the library has several. */
  readonly header?: string;
}

/** A connector's classes, accepted argument types and destructor behavior. */
export interface ConnectorApi {
  readonly classes: Readonly<Record<string, ConnectorClass>>;
  readonly takesHostName: boolean;
  readonly takesDatabase: boolean;
  /** Whether the user, the password and the database are `const char *`, and not `char *`. */
  readonly takesConstLogin: boolean;
  /** The sending methods that accept a `String`. */
  readonly takesString: readonly string[];
  /** Whether a connection's destructor closes its socket and frees its memory. */
  readonly cleansUp: boolean;
}

const CONNECTION = ["connect", "connected", "close", "version"];
const READING = ["get_columns", "get_next_row", "show_results"];
const CURSOR = ["execute", "close", "get_rows_affected", "get_last_insert_id", ...READING];
const CONNECTOR = [
  ...["mysql_connect", "is_connected", "disconnect", "version", "cmd_query", "cmd_query_P"],
  ...["free_row_buffer", "free_columns_buffer", "clear_ok_packet", ...READING],
];
const FORK_CONNECTION = [...CONNECTION, "connectNonBlocking"];
const DIRECT = [
  ...FORK_CONNECTION,
  ...["ping", "query", "query_P", "rows_affected", "insert_id", "column_count", "next_row", "next_result", "read"],
  ...["is_null", "error_number", "print_error", "error_text", "set_timeout", "set_charset", "use_tls"],
  ...["pin_server_key", "set_server_key", "allow_public_key_retrieval"],
];
const STOCK = { takesHostName: false, takesDatabase: true, takesConstLogin: false, takesString: [], cleansUp: false };
const FORK = { ...STOCK, takesHostName: true, cleansUp: true };

export const CONNECTOR_APIS: Readonly<Record<LibraryId, ConnectorApi>> = {
  bundled: {
    classes: {
      MySQL_Connection: { methods: DIRECT },
      MySQL_Cursor: { methods: [...CURSOR, "is_null"], header: "MySQL_Cursor.h" },
      Connector: { methods: [...CONNECTOR, ...DIRECT] },
      MySQL_Query: { methods: [...CURSOR, "is_null"] },
      ESP32_MySQL_Connection: { methods: [...DIRECT, "enable_tls", "pin_server_certificate"] },
      ESP32_MySQL_Query: { methods: [...CURSOR, "is_null"] },
    },
    takesHostName: true,
    takesDatabase: true,
    takesConstLogin: true,
    takesString: ["query", "execute"],
    cleansUp: true,
  },
  "1.0": { ...STOCK, classes: { Connector: { methods: CONNECTOR } }, takesDatabase: false },
  "1.2": {
    ...STOCK,
    classes: {
      MySQL_Connection: { methods: CONNECTION },
      MySQL_Cursor: { methods: CURSOR, header: "MySQL_Cursor.h" },
    },
  },
  generic: { ...FORK, classes: { MySQL_Connection: { methods: FORK_CONNECTION }, MySQL_Query: { methods: CURSOR } } },
  esp32: {
    ...FORK,
    classes: {
      ESP32_MySQL_Connection: { methods: [...FORK_CONNECTION, "enable_tls"] },
      ESP32_MySQL_Query: { methods: CURSOR },
    },
  },
};

/** A name outside this set may come from an unknown release, so only these are checked. */
export const KNOWN_METHODS: ReadonlySet<string> = new Set(
  Object.values(CONNECTOR_APIS).flatMap(({ classes }) => Object.values(classes).flatMap(({ methods }) => methods)),
);

/** Methods that do the same under another name. */
export const METHOD_ALIASES: readonly (readonly string[])[] = [
  ["connect", "mysql_connect"],
  ["connected", "is_connected"],
  ["close", "disconnect"],
  ["rows_affected", "get_rows_affected"],
  ["insert_id", "get_last_insert_id"],
];
