// The server side of the handshake. Any password is accepted, so none is ever decoded.

import { CAPABILITY, COLLATION, MARKER, SHA2_MESSAGE } from "../../protocol/constants";
import { ERRNO } from "../../protocol/errno";
import {
  CACHING_SHA2,
  decodeLogin,
  encodeGreeting,
  encodePluginSwitch,
  type LoginFields,
  NATIVE_PASSWORD,
  type ServerIdentity,
} from "../../protocol/handshake";
import { encodeError } from "../../protocol/packets";
import type { PacketStream } from "./packet-stream";

const MIN_CIPHERTEXT_BYTES = 256;
const SERVER_CAPABILITIES =
  CAPABILITY.longPassword |
  CAPABILITY.foundRows |
  CAPABILITY.longFlag |
  CAPABILITY.connectWithDb |
  CAPABILITY.ignoreSpace |
  CAPABILITY.protocol41 |
  CAPABILITY.interactive |
  CAPABILITY.transactions |
  CAPABILITY.secureConnection |
  CAPABILITY.multiStatements |
  CAPABILITY.multiResults |
  CAPABILITY.pluginAuth |
  CAPABILITY.optionalMetadata;
/** The nonce is constant, so that runs are reproducible. */
export const NONCE = Buffer.from("sandbox:same-nonce:1");
/** Nothing that is encrypted with this key is ever decrypted, and its private key was discarded. */
export const PUBLIC_KEY = `-----BEGIN PUBLIC KEY-----
MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAtX7ZrwhakM4+IN2yT2G6
qkIyARgGHo8Yv5iG9YWky8NACSpTr8TlMJWA0LUOqcZy6UBLA5bJGAZGjVfwV+SX
Qq1dGbVHNzQ7zxJKUZEUGjxrhmZTmthBV5CkHCHgVYLMHLBlJSXKhf/0ConHebYT
wcxM3oRxVnG03lzk3ABkFSYgQdWPVzSb91smgA123OEI9I1pPaRjaF8/mvHK07ad
v5LqhWyMqQ8jbjme02Xm0rATPlP3MGmw5yReKrC30i0cJHVCwU2j5O5ZlDVs5RSv
aXq+miF6xaAQ89McDeO5c4Tt1OCjvYPhXPUALSeUt+8oZQu4N/zJ5bnxm7pC48RE
6wIDAQAB
-----END PUBLIC KEY-----
`;

export const MYSQL_9_IDENTITY: ServerIdentity = {
  version: "9.4.0",
  plugin: CACHING_SHA2,
  flags: SERVER_CAPABILITIES,
  collation: COLLATION.utf8mb4_0900AiCi,
};

export function createMariaDbIdentity(version: string): ServerIdentity {
  return {
    version: `${version.startsWith("10.") ? "5.5.5-" : ""}${version}-MariaDB`,
    plugin: NATIVE_PASSWORD,
    // MariaDB identifies itself by clearing `longPassword`.
    flags: SERVER_CAPABILITIES & ~CAPABILITY.longPassword & ~CAPABILITY.optionalMetadata,
    collation: COLLATION.utf8mb4GeneralCi,
  };
}

/** The users who have completed caching_sha2_password's full authentication. */
export interface LoginCache {
  has(user: string): boolean;
  add(user: string): void;
}

/** Performs the handshake up to the final OK. Returns undefined if the client disconnected or was rejected. */
export async function acceptLogin(
  stream: PacketStream,
  identity: ServerIdentity,
  id: number,
  cache: LoginCache,
): Promise<LoginFields | undefined> {
  const refuse = (errno: number, message: string, sqlState: string): undefined =>
    void stream.write([encodeError(errno, message, sqlState)]);
  stream.write([encodeGreeting(identity, id, NONCE)]);
  const packet = await stream.read();
  if (!packet) return undefined;
  const request = decodeLogin(packet);
  if (!request) return refuse(ERRNO.badHandshake, "Bad handshake", "08S01");
  // MariaDB lacks MySQL's default collation.
  const isMySqlCollation = request.collation === COLLATION.utf8mb4_0900AiCi;
  const login = isMySqlCollation ? { ...request, collation: COLLATION.utf8mb4GeneralCi } : request;
  let authResponse: Buffer | undefined = login.authResponse;
  if ((login.plugin ?? NATIVE_PASSWORD) !== identity.plugin) {
    if (login.plugin === undefined) {
      return refuse(
        ERRNO.clientLacksPlugin,
        "Client does not support authentication protocol requested by server; consider upgrading MySQL client",
        "08004",
      );
    }
    stream.write([encodePluginSwitch(identity.plugin, NONCE)]);
    authResponse = await stream.read();
    if (!authResponse) return undefined;
  }
  const hasPassword = authResponse.length > 1;
  if (identity.plugin !== CACHING_SHA2 || !hasPassword) return { ...login, authResponse };
  const denied = `Access denied for user '${login.user}'@'localhost' (using password: YES)`;
  if (authResponse.length !== 32) return refuse(ERRNO.accessDenied, denied, "28000");
  stream.write([
    Buffer.of(MARKER.moreData, cache.has(login.user) ? SHA2_MESSAGE.fastAuthSuccess : SHA2_MESSAGE.fullAuthentication),
  ]);
  if (cache.has(login.user)) return login;
  let secret = await stream.read();
  if (secret?.length === 1 && secret[0] === SHA2_MESSAGE.requestKey) {
    stream.write([Buffer.concat([Buffer.of(MARKER.moreData), Buffer.from(PUBLIC_KEY)])]);
    secret = await stream.read();
  }
  if (!secret) return undefined;
  // A key in flash can be longer than PUBLIC_KEY.
  if (secret.length < MIN_CIPHERTEXT_BYTES) return refuse(ERRNO.accessDenied, denied, "28000");
  cache.add(login.user);
  return login;
}
