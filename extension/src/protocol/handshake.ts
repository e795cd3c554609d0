// The payloads of the connection phase, in both directions: greeting, login and plugin switch.

import { CAPABILITY, COLLATION, MARKER, SERVER_STATUS } from "./constants";
import { decodeProtocolText, encodeInt, FieldReader } from "./fields";

export const NATIVE_PASSWORD = "mysql_native_password";
export const CACHING_SHA2 = "caching_sha2_password";

const NONCE_BYTES = 20;
/** The length of the fixed part of a login packet. The user name follows it. */
export const LOGIN_HEADER_BYTES = 32;

export type Flavor = "mysql" | "mariadb";

export interface Greeting {
  readonly flavor: Flavor;
  /** `10.11.6`, without a distribution's suffix. */
  readonly version: string;
  readonly connectionId: number;
  readonly offersTls: boolean;
  readonly plugin: string;
  readonly nonce: Buffer;
  /** The collation that the bundled library requests from this server. */
  readonly utf8mb4Collation: number;
}

/** What a server states about itself in its greeting. */
export interface ServerIdentity {
  readonly version: string;
  readonly plugin: string;
  readonly flags: number;
  readonly collation: number;
}

export interface LoginFields {
  readonly flags: number;
  readonly collation: number;
  readonly user: string;
  readonly authResponse: Buffer;
  /** Empty without the flag `connectWithDb`. */
  readonly database: Buffer;
  /** Undefined without the flag `pluginAuth`. */
  readonly plugin: string | undefined;
}

export function encodeGreeting(identity: ServerIdentity, connectionId: number, nonce: Buffer): Buffer {
  const { version, plugin, flags, collation } = identity;
  return Buffer.concat([
    Buffer.of(MARKER.greeting),
    Buffer.from(`${version}\0`),
    encodeInt(connectionId, 4),
    nonce.subarray(0, 8),
    Buffer.of(0),
    encodeInt(flags & 0xffff, 2),
    Buffer.of(collation),
    encodeInt(SERVER_STATUS.autocommit, 2),
    encodeInt(flags >>> 16, 2),
    Buffer.of(nonce.length + 1),
    Buffer.alloc(10),
    nonce.subarray(8),
    Buffer.from(`\0${plugin}\0`),
  ]);
}

/** Returns undefined for anything but protocol 10 with the 4.1 login. */
export function decodeGreeting(payload: Buffer): Greeting | undefined {
  const reader = new FieldReader(payload, 1);
  const versionText = String(reader.readNulString());
  const connectionId = reader.readInt(4);
  const nonceStart = reader.readBytes(8);
  reader.readBytes(1); // Filler
  const lowFlags = reader.readInt(2);
  const collation = reader.readInt(1);
  reader.readBytes(2); // Status
  const flags = lowFlags | (reader.readInt(2) << 16);
  const nonceLength = reader.readInt(1);
  reader.readBytes(10); // Reserved
  const nonceEnd = reader.readBytes(Math.max(13, nonceLength - 8));
  const nonce = Buffer.concat([nonceStart, nonceEnd]).subarray(0, NONCE_BYTES);
  if (payload[0] !== MARKER.greeting || nonce.length < NONCE_BYTES || !(flags & CAPABILITY.protocol41)) {
    return undefined;
  }
  return {
    flavor: /mariadb/i.test(versionText) ? "mariadb" : "mysql",
    // MariaDB 10 puts 5.5.5- before its version, for old replicas.
    version: /^(?:5\.5\.5-(?=\d+\.))?([\d.]+)/.exec(versionText)?.[1] ?? "",
    connectionId,
    offersTls: (flags & CAPABILITY.ssl) !== 0,
    plugin: String(reader.readNulString()) || NATIVE_PASSWORD,
    nonce,
    utf8mb4Collation: chooseUtf8mb4Collation(collation, flags),
  };
}

/** The server's collation if it belongs to utf8mb4; otherwise the default. Only MySQL 8+ sets `optionalMetadata`. */
function chooseUtf8mb4Collation(collation: number, flags: number): number {
  if (collation === 45 || collation === 46 || (collation >= 224 && collation <= 247)) return collation;
  return flags & CAPABILITY.optionalMetadata ? COLLATION.utf8mb4_0900AiCi : COLLATION.utf8mb4GeneralCi;
}

/** The fixed part of the login packet. Sent alone, with the `ssl` flag, it requests TLS. */
export function encodeLoginHeader(flags: number, collation: number): Buffer {
  const header = Buffer.alloc(LOGIN_HEADER_BYTES);
  header.writeUInt32LE(flags, 0);
  header.writeUInt32LE(2 ** 24, 4);
  header.writeUInt8(collation, 8);
  return header;
}

export function encodeLogin({ flags, collation, user, authResponse, database, plugin = "" }: LoginFields): Buffer {
  return Buffer.concat([
    encodeLoginHeader(flags, collation),
    Buffer.from(`${user}\0`),
    Buffer.from([authResponse.length]),
    authResponse,
    ...(flags & CAPABILITY.connectWithDb ? [database, Buffer.of(0)] : []),
    Buffer.from(flags & CAPABILITY.pluginAuth ? `${plugin}\0` : ""),
  ]);
}

/** Returns undefined for anything but a 4.1 login. */
export function decodeLogin(payload: Buffer): LoginFields | undefined {
  const flags = new FieldReader(payload).readInt(4);
  const reader = new FieldReader(payload, LOGIN_HEADER_BYTES);
  const user = decodeProtocolText(reader.readNulString());
  if (!(flags & CAPABILITY.protocol41) || reader.isAtEnd) return undefined;
  const authResponse = reader.readBytes(reader.readInt(1));
  const database = flags & CAPABILITY.connectWithDb ? reader.readNulString() : Buffer.alloc(0);
  const plugin = flags & CAPABILITY.pluginAuth ? String(reader.readNulString()) : undefined;
  return { flags, collation: payload.readUInt8(8), user, authResponse, database, plugin };
}

export function encodePluginSwitch(plugin: string, nonce: Buffer): Buffer {
  return Buffer.concat([Buffer.of(MARKER.switchPlugin), Buffer.from(`${plugin}\0`), nonce, Buffer.of(0)]);
}

export function decodePluginSwitch(payload: Buffer): { plugin: string; nonce: Buffer } {
  const reader = new FieldReader(payload, 1);
  return { plugin: String(reader.readNulString()) || "mysql_old_password", nonce: reader.readBytes(NONCE_BYTES) };
}
