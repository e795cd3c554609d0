/** The server's error numbers that change what we say or do. Those from 4000 on are MariaDB's. */
export const ERRNO = {
  readOnlyTable: 1036,
  tooManyConnections: 1040,
  databaseDenied: 1044,
  accessDenied: 1045,
  noDatabase: 1046,
  unknownDatabase: 1049,
  unknownColumn: 1054,
  duplicateKey: 1062,
  syntax: 1064,
  hostBlocked: 1129,
  hostNotAllowed: 1130,
  tableDenied: 1142,
  columnDenied: 1143,
  unknownTable: 1146,
  tooManyUserConnections: 1203,
  userLimitReached: 1226,
  privilegeNeeded: 1227,
  clientLacksPlugin: 1251,
  outOfRange: 1264,
  readOnlyServer: 1290,
  notPreparable: 1295,
  unknownRoutine: 1305,
  routineDenied: 1370,
  tooLong: 1406,
  missingParent: 1452,
  pluginNotLoaded: 1524,
  socketOnly: 1698,
  readOnlyTransaction: 1792,
  mustChangePassword: 1820,
  passwordExpired: 1862,
  offline: 3032,
  accountLocked: 3118,
  insecureTransport: 3159,
  lockedAfterFailures: 3955,
  blockedAfterFailures: 4150,
  accountLockedMariaDb: 4151,
} as const;

export function isErrno(
  error: { readonly errno: number | null } | undefined,
  ...names: (keyof typeof ERRNO)[]
): boolean {
  return names.some((name) => ERRNO[name] === error?.errno);
}
