// Resolves the server and login to use from the sketch and the user's overrides.

import { InputError } from "../base/input-error";
import type { ConnectCall, StaticValue } from "../sketch/model";
import { isHost, isPort, parseServer, type ServerAddress, type ServerInput } from "./address";
import type { Network } from "./network";
import type { Login } from "./wire/login";

/** Stores the fingerprint of each server's RSA key, keyed by `formatAddress`. */
export interface KeyStore {
  get(address: string): Promise<string | undefined>;
  set(address: string, fingerprint: string): Promise<void>;
}

export interface TargetServer {
  readonly address: ServerAddress;
  /** Whether the user has overridden the sketch's server. */
  readonly replaced: boolean;
}

/** Everything that is needed to connect to a server. */
export interface ConnectionOptions extends TargetServer {
  readonly login: Login;
  /** The user's value for a default database that cannot be read from the sketch. */
  readonly database?: string;
  readonly network: Network;
  readonly keys: KeyStore;
}

/** The user's overrides of the sketch's values. A `mysql://` URL in `server` can contain the other two. */
export interface TargetOverrides {
  readonly server?: string;
  readonly user?: string;
  readonly password?: string;
}

/** Each value is undefined when neither the sketch nor the user has given it. */
export interface KnownTarget {
  readonly server: TargetServer | undefined;
  readonly user: string | undefined;
  readonly password: string | undefined;
  /** Set only from a URL; each query carries the sketch's own database. */
  readonly database: string | undefined;
}

export function requireServer(typed: string): ServerInput {
  const parsed = parseServer(typed);
  if ("problem" in parsed) throw new InputError(parsed.problem);
  return parsed.server;
}

export function getKnownValue<T>(setting: StaticValue<T> | undefined): T | undefined {
  return setting?.known ? setting.value : undefined;
}

/** A default database: the sketch's, or `given` where that is unknown. Undefined when there is none. */
export function getDefaultDatabase(
  setting: StaticValue<string> | undefined,
  given: string | undefined,
): string | undefined {
  return (setting && (setting.known ? setting.value : given)) || undefined;
}

export function resolveTarget(connect: ConnectCall | undefined, overrides: TargetOverrides): KnownTarget {
  const typed = overrides.server === undefined ? undefined : requireServer(overrides.server);
  return {
    server: typed ? { address: { host: typed.host, port: typed.port }, replaced: true } : getSketchServer(connect),
    user: overrides.user ?? typed?.user ?? getKnownValue(connect?.user),
    password: overrides.password ?? typed?.password ?? getKnownValue(connect?.password),
    database: typed?.database,
  };
}

function getSketchServer(connect: ConnectCall | undefined): TargetServer | undefined {
  const host = getKnownValue(connect?.host)?.toLowerCase();
  const port = getKnownValue(connect?.port);
  if (host === undefined || port === undefined || !isHost(host) || !isPort(port)) return undefined;
  return { address: { host, port }, replaced: false };
}

/** A key that is equal for calls with the same host, port and user, such as a connect and a later reconnect. */
export function getLoginKey({ host, port, user }: ConnectCall): string {
  return JSON.stringify([getKnownValue(host), getKnownValue(port), getKnownValue(user)]);
}

/** Explains why the value of `field` cannot be read from the sketch. */
export function explainUnknownValue(
  connect: ConnectCall | undefined,
  field: "server" | "user" | "password" | "database",
): string {
  if (!connect) return `There is no connect call to take the ${field} from.`;
  for (const setting of field === "server" ? [connect.host, connect.port] : [connect[field]]) {
    if (setting?.known === false) return `The sketch's ${field} is unknown: ${setting.reason.replace(/\.$/, "")}.`;
  }
  return "The sketch's server is not a host name or IP address with a port from 1 to 65535.";
}
