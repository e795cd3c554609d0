// Whether the sketch identifies this server, by its RSA key or its certificate, as its library requires.

import { normalizeCertificatePin, type ServerKey } from "../../protocol/authentication";
import { CACHING_SHA2 } from "../../protocol/handshake";
import type { StaticValue } from "../../sketch/model";
import { allowsCachingSha2, type ServerIdentification } from "../../sketch/server-identification";
import { AVR_KEY_BITS, encodeServerKey, formatStoredKey } from "../key-statements";
import { getKnownValue } from "../target";
import { type CheckResult, fail, markUncertain, pass, type Suggestion, warn, warnIncomplete } from "./check";
import type { DoctorFacts, LoginProbe } from "./facts";
import {
  COMPARE_CERTIFICATE,
  formatFingerprintSql,
  suggestAddKey,
  suggestCompareKey,
  suggestPinCertificate,
  suggestReplacePin,
  WRITE_KEY_BUTTON,
} from "./key-suggestions";

const MAX_KEY_BITS = 4096;

const ALLOW_RETRIEVAL: Suggestion = {
  text: "Or, only on a network that you trust, call allow_public_key_retrieval() before connecting. Anyone who poses as the server then gets the password.",
};

/** Returns undefined if the login involves neither a key nor a certificate. */
export function checkKey(facts: DoctorFacts, plugin: string, probe: LoginProbe): CheckResult | undefined {
  const { identification } = facts.profile;
  if (identification?.key.kind === "pin" && plugin !== CACHING_SHA2) {
    const message = `The sketch pins a key, so it refuses ${plugin}, which uses none (error 2905).`;
    return { ...fail(message, { text: "Remove the call of pin_server_key()." }), span: identification.key.call };
  }
  const result =
    identification && facts.profile.tls
      ? checkCertificate(facts, identification, plugin, probe)
      : checkRsaKey(facts, plugin, probe);
  if (result?.status === "fail" || !identification || plugin !== CACHING_SHA2) return result;
  if (allowsCachingSha2(identification) !== undefined) return result;
  return warnIncomplete(
    `The account uses ${plugin}, so the sketch must identify the server (else error 2906). It could not be determined which key or TLS call is in effect at this login.`,
    { text: "Call pin_server_key(), set_server_key() or use_tls() unconditionally, at the start of setup()." },
  );
}

function checkCertificate(
  facts: DoctorFacts,
  identification: ServerIdentification,
  plugin: string,
  { libraryAttempt: { certificateFingerprint } }: LoginProbe,
): CheckResult | undefined {
  const { tls } = identification;
  if (!certificateFingerprint) return undefined;
  const supported = describeSupport(facts, plugin);
  if (tls.kind === "pinned-certificate") {
    const pinned = getKnownValue(tls.fingerprint);
    if (pinned === undefined) return describeUnreadPin(supported, tls.fingerprint, certificateFingerprint);
    if (normalizeCertificatePin(pinned) === certificateFingerprint) {
      return pass(`${supported} The server's certificate is the pinned one.`);
    }
    const message = `The server's certificate is not the pinned one, so the board will refuse to log in (error 2905). Its fingerprint is ${certificateFingerprint}.`;
    const suggestion = suggestReplacePin(facts, tls.fingerprint, certificateFingerprint);
    return { ...fail(message, COMPARE_CERTIFICATE, suggestion), span: tls.call };
  }
  if (tls.kind === "custom") {
    return markUncertain(pass(supported), "The certificate check in the sketch's use_tls() function was not run.");
  }
  if (tls.kind !== "unverified" || plugin !== CACHING_SHA2) return undefined;
  const suggestions = [suggestPinCertificate(facts, certificateFingerprint), COMPARE_CERTIFICATE];
  const cause = "enable_tls() accepts any certificate";
  const fingerprint = `The certificate's fingerprint is ${certificateFingerprint}.`;
  if (allowsCachingSha2(identification) !== false) {
    return pass(
      `${supported} ${cause}, so anyone who poses as the server gets the password. ${fingerprint}`,
      ...suggestions,
    );
  }
  const message = `The account uses ${plugin}, and ${cause}, so the board will not send its password (error 2906). ${fingerprint}`;
  const consent = identification.key.kind === "none" ? [ALLOW_RETRIEVAL] : [];
  return { ...fail(message, ...suggestions, ...consent), span: tls.call };
}

function checkRsaKey(facts: DoctorFacts, plugin: string, probe: LoginProbe): CheckResult | undefined {
  const { bestAttempt, rememberedKey } = probe;
  const { identification } = facts.profile;
  const policy = identification?.key;
  const key = bestAttempt.key ?? (plugin === CACHING_SHA2 ? facts.adminKey : undefined);
  const isMissing = plugin === CACHING_SHA2 && policy?.kind === "none";
  const missing = `The account uses ${plugin}, and the sketch lacks the server's RSA key, so the board will not send its password (error 2906).`;
  if (!key) {
    const text = 'Run this on the server, and call conn.pin_server_key(F("the fingerprint")) before connecting:';
    const suggestion = { text, code: formatFingerprintSql(bestAttempt.greeting?.flavor) };
    return isMissing ? { ...fail(missing, suggestion, ALLOW_RETRIEVAL), span: facts.connect?.span } : undefined;
  }
  const compare = suggestCompareKey(bestAttempt.greeting?.flavor);
  const mismatch = checkSketchKey(facts, key, compare);
  if (mismatch) return mismatch;
  if (bestAttempt.outcome.kind === "key-changed") {
    const message = `The server's RSA key has changed, so the password was not sent. Its fingerprint was ${rememberedKey} and is now ${key.fingerprint}.`;
    return warn(message, compare, { text: "If it does, trust the new key.", action: "trust-key" });
  }
  const maxBits = facts.model.board.pointerBytes === 2 ? AVR_KEY_BITS : MAX_KEY_BITS;
  if (identification && (key.bits > maxBits || key.bits < AVR_KEY_BITS)) {
    const excess = key.bits > maxBits ? "many" : "few";
    const message = `The server's RSA key has ${key.bits} bits, too ${excess} for ${facts.model.library.name} on the ${facts.model.board.name} (error 2061).`;
    return fail(message, { text: "Give the server a key of 2048 bits." });
  }
  const supported = describeSupport(facts, plugin);
  const describeKey = (state: string): string =>
    `The server's RSA key ${state}. Its fingerprint is ${key.fingerprint}.`;
  if (policy?.kind === "pin") {
    return policy.fingerprint.known
      ? pass(`${supported} ${describeKey("is the pinned one")}`)
      : describeUnreadPin(supported, policy.fingerprint, key.fingerprint);
  }
  if (policy?.kind === "stored-key") {
    return policy.stored.bytes
      ? pass(`${supported} ${describeKey("is the one in the sketch")}`)
      : warnIncomplete(
          `${supported} The sketch's key is not a list of number literals, so it was not compared with the server's.`,
        );
  }
  const seen = describeKey(rememberedKey ? "is the same as last time" : "is new here, and is now remembered");
  if (!policy) return pass(`${supported} ${seen}`);
  const suggestions = [...suggestAddKey(facts, key), compare];
  if (isMissing) return { ...fail(`${missing} ${seen}`, ...suggestions, ALLOW_RETRIEVAL), span: facts.connect?.span };
  const risk = "With allow_public_key_retrieval(), anyone who poses as the server gets the password.";
  return pass(`${supported} ${seen} ${risk}`, ...suggestions);
}

/** The failure for a pinned or stored key that is not the server's `key`. */
function checkSketchKey(facts: DoctorFacts, key: ServerKey, compare: Suggestion): CheckResult | undefined {
  const policy = facts.profile.identification?.key;
  if (policy?.kind === "pin") {
    const pin = policy.fingerprint;
    if (!pin.known || pin.value.toLowerCase() === key.fingerprint) return undefined;
    const message = `The server's RSA key is not the pinned one, so the board will refuse to log in (error 2905). Its fingerprint is ${key.fingerprint}.`;
    return { ...fail(message, compare, suggestReplacePin(facts, pin, key.fingerprint)), span: pin.span };
  }
  if (policy?.kind !== "stored-key") return undefined;
  const { bytes, span } = policy.stored;
  if (!bytes || String(bytes) === String(encodeServerKey(key))) return undefined;
  const code = formatStoredKey(key);
  const message = `The server's RSA key is not the one in the sketch, so the server will refuse the board's password (error 1045). Its fingerprint is ${key.fingerprint}.`;
  const edits = [{ span, text: code }];
  const suggestion = { text: "If it does, put in the new key:", code, edits, button: WRITE_KEY_BUTTON };
  return { ...fail(message, compare, suggestion), span };
}

function describeSupport({ model }: DoctorFacts, plugin: string): string {
  return `The account uses ${plugin}, which ${model.library.name} supports.`;
}

function describeUnreadPin(supported: string, pin: StaticValue<string>, fingerprint: string): CheckResult {
  const reason = pin.known ? "" : ` (${pin.reason})`;
  return warnIncomplete(`${supported} The pinned fingerprint is unknown${reason}. It must be ${fingerprint}.`);
}
