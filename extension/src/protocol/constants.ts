// The flags and codes of the MySQL client/server protocol.

/** COM_*: the first byte of a client's request. */
export const COMMAND = {
  quit: 0x01,
  initDb: 0x02,
  query: 0x03,
  ping: 0x0e,
  prepare: 0x16,
  closeStatement: 0x19,
} as const;

/** CLIENT_*: the capability flags of the handshake. */
export const CAPABILITY = {
  longPassword: 0x1,
  foundRows: 0x2,
  longFlag: 0x4,
  connectWithDb: 0x8,
  ignoreSpace: 0x100,
  protocol41: 0x200,
  interactive: 0x400,
  ssl: 0x800,
  transactions: 0x2000,
  secureConnection: 0x8000,
  multiStatements: 0x1_0000,
  multiResults: 0x2_0000,
  pluginAuth: 0x8_0000,
  deprecateEof: 0x100_0000,
  optionalMetadata: 0x200_0000,
} as const;

/** SERVER_STATUS_*: the status flags of OK and EOF packets. */
export const SERVER_STATUS = { inTransaction: 0x1, autocommit: 0x2, moreResults: 0x8 } as const;

/** The first byte of a server's packet. `switchPlugin` occurs only during a login, `eof` only after it. */
export const MARKER = {
  ok: 0x00,
  moreData: 0x01,
  greeting: 0x0a,
  localInfile: 0xfb,
  switchPlugin: 0xfe,
  eof: 0xfe,
  error: 0xff,
} as const;

export const COLLATION = { latin1SwedishCi: 8, utf8mb4GeneralCi: 45, binary: 63, utf8mb4_0900AiCi: 255 } as const;

/** The one-byte messages of caching_sha2_password. */
export const SHA2_MESSAGE = { requestKey: 2, fastAuthSuccess: 3, fullAuthentication: 4 } as const;
