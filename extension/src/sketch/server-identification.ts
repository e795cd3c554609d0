// How a login of the bundled library identifies its server before it sends the password.
import { getClassRole } from "../targets/classes";
import { LOGIN_SETTING_METHODS, type LoginSettingSlot, type SettingCall } from "./flow/connection-facts";
import type { Facts, Login } from "./flow/facts";
import type { Value } from "./flow/values";
import type { StaticValue } from "./model";
import type { SketchSources, Span } from "./source";
import { readStoredKey, type StoredKey } from "./stored-key";
import type { Call, Variable } from "./syntax/ast";
import type { ProgramIndex } from "./syntax/program-index";
import { getCalleeName } from "./syntax/walk";

/** A call that is in effect at a login. */
interface Configured {
  readonly call: Span;
  /** Whether some paths reach the login without the call. */
  readonly isConditional: boolean;
}

/** `unknown`: the sketch has such calls, and it is not known which is in effect. */
type Unconfigured = { readonly kind: "none" } | { readonly kind: "unknown" };

/** Which RSA key gets the password. A known `fingerprint` has the span of its string literal. */
export type KeyPolicy =
  | Unconfigured
  | (Configured & { readonly kind: "pin"; readonly fingerprint: StaticValue<string> })
  | (Configured & { readonly kind: "stored-key"; readonly stored: StoredKey })
  | (Configured & { readonly kind: "retrieval-allowed" });

/** `custom` is use_tls(), whose function must verify the certificate. `unverified` is enable_tls(). */
export type TlsPolicy =
  | Unconfigured
  | (Configured & { readonly kind: "custom" | "unverified" })
  | (Configured & { readonly kind: "pinned-certificate"; readonly fingerprint: StaticValue<string> });

export interface ServerIdentification {
  readonly key: KeyPolicy;
  readonly tls: TlsPolicy;
}

/** Whether `text` is a SHA-256 fingerprint in the form that the connector compares: 64 hex digits. */
export function isValidFingerprint(text: string): boolean {
  return /^[\da-f]{64}$/i.test(text);
}

/** Whether the call is in effect on every path to the login. */
export function isAlwaysInEffect(policy: KeyPolicy | TlsPolicy): boolean {
  return "isConditional" in policy && !policy.isConditional;
}

/** Whether the bundled library takes part in a `caching_sha2_password` login. Undefined when that is not known. */
export function allowsCachingSha2({ key, tls }: ServerIdentification): boolean | undefined {
  const isCertain = (policy: KeyPolicy | TlsPolicy): boolean => policy.kind === "none" || isAlwaysInEffect(policy);
  const hasVerifiedTls = tls.kind === "custom" || tls.kind === "pinned-certificate";
  if (hasVerifiedTls && isCertain(tls)) return true;
  if (key.kind === "none" && (tls.kind === "none" || tls.kind === "unverified")) return false;
  if (!isCertain(key)) return undefined;
  if (key.kind === "retrieval-allowed") return true;
  // Within TLS the password is sent unencrypted, so a key does not make up for an unverified certificate.
  return isCertain(tls) ? tls.kind === "none" : undefined;
}

export interface IdentificationInput {
  readonly sources: SketchSources;
  readonly index: ProgramIndex;
  readonly facts: Facts;
  readonly toSetting: (text: Value | undefined, argument: Span) => StaticValue<string>;
}

export function resolveIdentification(input: IdentificationInput, { call, connection }: Login): ServerIdentification {
  const ownKey = resolveSlot(input, call, "key");
  // A key overrides allow_public_key_retrieval().
  const key = ownKey.kind === "none" ? resolveSlot(input, call, "retrieval") : ownKey;
  const mayGetKeyElsewhere = key.kind === "none" && isPassedToLibrary(input.index, connection.origin.variable);
  return {
    key: mayGetKeyElsewhere ? { kind: "unknown" } : toKeyPolicy(input, key),
    tls: toTlsPolicy(input, resolveSlot(input, call, "tls")),
  };
}

/** Whether the connection is an argument of a function that neither the sketch nor the connector defines. */
function isPassedToLibrary(index: ProgramIndex, connection: Variable | undefined): boolean {
  return (connection ? index.getUses(connection) : []).some((use) => {
    const user = index.getAncestors(use).find((node) => node !== use && node.kind !== "unary" && node.kind !== "cast");
    const name = user?.kind === "call" ? getCalleeName(user) : undefined;
    return name !== undefined && index.getFunctions(name).length === 0 && !getClassRole(name);
  });
}

type ResolvedSlot = Unconfigured | (SettingCall & { readonly isConditional: boolean });

function resolveSlot({ index, facts }: IdentificationInput, login: Call, slot: LoginSettingSlot): ResolvedSlot {
  const calls = index.getCalls(...LOGIN_SETTING_METHODS[slot]);
  if (calls.length === 0) return { kind: "none" };
  const settings = [...(facts.connections.settingsAtLogin.get(login)?.[slot] ?? [])];
  const [setting, ...others] = settings.filter((each) => each.kind === "call");
  if (setting) {
    const isUnique = others.every((other) => isSameSetting(setting, other));
    const isConditional = settings.some(({ kind }) => kind !== "call");
    return isUnique ? { ...setting, isConditional } : { kind: "unknown" };
  }
  // A call on a connection variable that no path reached is dead code. Any other may be on this connection.
  const isAccountedFor = (call: Call): boolean =>
    facts.connections.settingCalls.has(call) || hasConnectionReceiver(call);
  const isUnset = settings.length > 0 && settings.every(({ kind }) => kind === "unset") && calls.every(isAccountedFor);
  return { kind: isUnset ? "none" : "unknown" };
}

function isSameSetting(first: SettingCall, second: SettingCall): boolean {
  const identifyArgument = ({ call: { args } }: SettingCall): unknown =>
    args[0]?.kind === "name" ? (args[0].variable ?? args[0].name) : args[0];
  return first.method === second.method && identifyArgument(first) === identifyArgument(second);
}

function hasConnectionReceiver({ callee }: Call): boolean {
  const type = callee.kind === "member" && callee.object.kind === "name" ? callee.object.variable?.type : undefined;
  return type?.kind === "name" && getClassRole(type.name) === "connection";
}

function toKeyPolicy({ sources, toSetting }: IdentificationInput, setting: ResolvedSlot): KeyPolicy {
  if (setting.kind !== "call") return setting;
  const { method, call, text, isConditional } = setting;
  const configured = { call: call.span, isConditional };
  if (method === "pin_server_key") return { ...configured, kind: "pin", fingerprint: toSetting(text, call.span) };
  if (method === "set_server_key") return { ...configured, kind: "stored-key", stored: readStoredKey(sources, call) };
  return { ...configured, kind: "retrieval-allowed" };
}

function toTlsPolicy({ toSetting }: IdentificationInput, setting: ResolvedSlot): TlsPolicy {
  if (setting.kind !== "call") return setting;
  const { method, call, text, isConditional } = setting;
  const configured = { call: call.span, isConditional };
  return method === "pin_server_certificate"
    ? { ...configured, kind: "pinned-certificate", fingerprint: toSetting(text, call.span) }
    : { ...configured, kind: method === "use_tls" ? "custom" : "unverified" };
}
