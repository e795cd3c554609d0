// Finds a way to log in to a server: the sketch's method first, then every plugin and TLS.

import { isIP } from "node:net";
import { InputError } from "../base/input-error";
import { CAPABILITY } from "../protocol/constants";
import { type ErrnoName, isErrno } from "../protocol/errno";
import { NATIVE_PASSWORD } from "../protocol/handshake";
import { formatAddress } from "./address";
import { describeLoginOutcome, describeUnresolved } from "./login-messages";
import type { VerifiedLogin } from "./session";
import type { ConnectionOptions } from "./target";
import { type LoginAttempt, type LoginRequest, tryLogin } from "./wire/login";
import { FULL_PROFILE } from "./wire/profiles";

/** The result of logging in with every plugin, and with TLS if needed. */
export interface BestAttempt extends LoginAttempt {
  readonly tls: boolean;
  /** Undefined unless the server accepted the login. */
  readonly verifiedLogin: VerifiedLogin | undefined;
}

/** The server's IP addresses; none when its name does not resolve. */
export async function resolveServer({ address, network }: ConnectionOptions, signal: AbortSignal): Promise<string[]> {
  if (isIP(address.host)) return [address.host];
  // A DNS lookup cannot be canceled, only abandoned.
  const deadline = AbortSignal.any([signal, AbortSignal.timeout(network.timeoutMs)]);
  const timeout = new Promise<string[]>((resolve) => deadline.addEventListener("abort", () => resolve([])));
  const found = await Promise.race([network.resolve(address.host).catch(() => []), timeout]);
  signal.throwIfAborted();
  return found;
}

export function wasRefused({ outcome }: LoginAttempt, ...errors: ErrnoName[]): boolean {
  return outcome.kind === "refused" && isErrno(outcome, ...errors);
}

export function lacksPlugin(attempt: LoginAttempt): boolean {
  return attempt.outcome.kind === "plugin" || wasRefused(attempt, "clientLacksPlugin");
}

/** The server checks the database only after it has authenticated the user. */
function isAuthenticated(attempt: LoginAttempt): boolean {
  return attempt.outcome.kind === "accepted" || wasRefused(attempt, "databaseDenied", "unknownDatabase");
}

/** Logs in with `request.profile` and, if that fails, with the full profile. */
export async function attemptLogin(
  request: LoginRequest,
): Promise<{ libraryAttempt: LoginAttempt; bestAttempt: BestAttempt }> {
  if (request.profile.flags & CAPABILITY.pluginAuth) {
    const libraryAttempt = await tryLogin(request);
    return { libraryAttempt, bestAttempt: await retryWithFullProfile(request, libraryAttempt) };
  }
  // A client without `pluginAuth` is rejected by any account but a native one, and the server counts that as an aborted
  // handshake, towards blocking the host. So the account's plugin is probed first.
  const { libraryAttempt: probe, bestAttempt } = await attemptLogin({ ...request, profile: FULL_PROFILE });
  if (probe.greeting && (probe.plugin !== NATIVE_PASSWORD || wasRefused(probe, "socketOnly"))) {
    return { libraryAttempt: { ...probe, outcome: { kind: "plugin" } }, bestAttempt };
  }
  return { libraryAttempt: isAuthenticated(probe) ? await tryLogin(request) : probe, bestAttempt };
}

/** Retries `first` with every plugin if one was missing, then with TLS if that may be required. */
async function retryWithFullProfile(request: LoginRequest, first: LoginAttempt): Promise<BestAttempt> {
  let attempt = first;
  let { tls } = request.profile;
  if (request.profile !== FULL_PROFILE && (lacksPlugin(first) || first.outcome.kind === "no-tls")) {
    attempt = await tryLogin({ ...request, profile: FULL_PROFILE });
    tls = false;
  }
  // An account that requires TLS gives the same error as a wrong password.
  if (!tls && attempt.greeting?.offersTls && wasRefused(attempt, "accessDenied", "insecureTransport")) {
    const secure = await tryLogin({ ...request, profile: { ...FULL_PROFILE, tls: true } });
    const isOtherRefusal = secure.outcome.kind === "refused" && !wasRefused(secure, "accessDenied");
    tls = isAuthenticated(secure) || isOtherRefusal || secure.passwordConfirmed === true;
    if (tls) attempt = { ...secure, key: attempt.key };
  }
  const { endpoint, user, password } = request;
  const { greeting, plugin, key } = attempt;
  const verifiedLogin =
    greeting && isAuthenticated(attempt)
      ? { endpoint, login: { user, password }, greeting, plugin, key, tls }
      : undefined;
  return { ...attempt, tls, verifiedLogin };
}

/** Logs in from this computer with any supported method, or throws an InputError with the cause. */
export async function verifyServerLogin(
  connectionOptions: ConnectionOptions,
  signal: AbortSignal,
): Promise<VerifiedLogin> {
  const name = formatAddress(connectionOptions.address);
  const [ip] = await resolveServer(connectionOptions, signal);
  if (ip === undefined) throw new InputError(describeUnresolved(connectionOptions.address));
  const expectedKey = await connectionOptions.keys.get(name);
  const endpoint = { ip, port: connectionOptions.address.port, network: connectionOptions.network };
  const request = { ...connectionOptions.login, endpoint, profile: FULL_PROFILE, expectedKey, signal };
  const { bestAttempt } = await attemptLogin(request);
  if (!bestAttempt.verifiedLogin) throw new LoginError(bestAttempt, name);
  if (bestAttempt.key && !expectedKey) await connectionOptions.keys.set(name, bestAttempt.key.fingerprint);
  return bestAttempt.verifiedLogin;
}

export class LoginError extends InputError {
  readonly errno: number | undefined;
  /** The message without its suggestion. */
  readonly reason: string;

  constructor(attempt: LoginAttempt, server: string) {
    const reason = describeLoginOutcome(attempt, server);
    super(`${reason} Test Connection (the doctor command) suggests a fix.`);
    this.reason = reason;
    this.errno = attempt.outcome.kind === "refused" ? attempt.outcome.errno : undefined;
  }
}
