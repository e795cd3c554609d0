// Memory offsets in the pinned build. Its JSON interface has one connection, and drops insert ids, warnings, column
// lengths and bytes that are not UTF-8, so the embedded library's structures are read directly.
// test/sandbox/differential.server.test.ts fails if an offset is wrong.

/** The two variables of the package's C wrapper, which `l4m_open` and `l4m_close` act on. */
export const WRAPPER = { isOpen: 9_608_768, connection: 9_608_772 } as const;

/** MYSQL, and MYSQL_METHODS. */
export const CONNECTION = { methods: 944, thread: 948 } as const;
export const METHODS = { advancedCommand: 4 } as const;

/** THD. */
export const THREAD = { firstResult: 556, capabilities: 7264, killed: 10_492 } as const;

/** MYSQL_DATA, MYSQL_ROWS and embedded_query_result. */
export const RESULT = { firstRow: 0, details: 4, rowCount: 48, columnCount: 56 } as const;
export const ROW = { next: 0, values: 4 } as const;
export const DETAILS = {
  warnings: 4,
  status: 8,
  next: 12,
  affectedRows: 16,
  insertId: 24,
  info: 32,
  columns: 544,
  errno: 548,
  sqlState: 552,
} as const;

/** MYSQL_FIELD. */
export const COLUMN = {
  name: 0,
  originalName: 4,
  table: 8,
  originalTable: 12,
  database: 16,
  length: 28,
  flags: 64,
  decimals: 68,
  charset: 72,
  type: 76,
  size: 84,
} as const;
