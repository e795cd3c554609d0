import { randomBytes } from "node:crypto";
import { InputError } from "../base/input-error";
import type { ServerKey } from "../protocol/authentication";
import { CACHING_SHA2 } from "../protocol/handshake";
import { formatAddress } from "./address";
import { describeLoginOutcome, describeUnresolved } from "./login-messages";
import type { ConnectionOptions } from "./target";
import { resolveServer } from "./verify-login";
import { type LoginAttempt, tryLogin } from "./wire/login";
import { FULL_PROFILE } from "./wire/profiles";

/**
 * MySQL assigns each unknown user a random plugin. mysql_native_password has no key, and the key of sha256_password is
 * the same as that of caching_sha2_password only by default.
 */
const MAX_ATTEMPTS = 3;

/**
 * Reads the server's RSA key from the handshake of a login that is refused, so no account is needed. Undefined if the
 * server's default plugin uses no key. Throws an InputError if the key cannot be read, or is not the remembered one.
 */
export async function fetchServerKey(
  server: Omit<ConnectionOptions, "login">,
  signal: AbortSignal,
): Promise<ServerKey | undefined> {
  const { address, network, keys } = server;
  const name = formatAddress(address);
  const [ip] = await resolveServer({ ...server, login: { user: "", password: "" } }, signal);
  if (ip === undefined) throw new InputError(describeUnresolved(address));
  const attempts: LoginAttempt[] = [];
  const hasDefaultPluginKey = ({ plugin, key }: LoginAttempt): boolean => plugin === CACHING_SHA2 && key !== undefined;
  while (attempts.length < MAX_ATTEMPTS && !attempts.some(hasDefaultPluginKey)) {
    const attempt = await tryLogin({
      user: `arduino-mysql-probe-${randomBytes(2).toString("hex")}`,
      password: randomBytes(8).toString("hex"),
      endpoint: { ip, port: address.port, network },
      profile: FULL_PROFILE,
      requestsSha256Key: true,
      signal,
    });
    if (!attempt.greeting) throw new InputError(describeLoginOutcome(attempt, name));
    if (attempt.greeting.plugin !== CACHING_SHA2) return undefined;
    attempts.push(attempt);
  }
  const { key } = attempts.findLast((attempt) => attempt.key) ?? {};
  if (!key) throw new InputError(`${name} did not send it.`);
  const rememberedKey = await keys.get(name);
  if (rememberedKey === undefined) await keys.set(name, key.fingerprint);
  else if (rememberedKey !== key.fingerprint)
    throw new InputError(describeLoginOutcome({ key, outcome: { kind: "key-changed" } }, name));
  return key;
}
