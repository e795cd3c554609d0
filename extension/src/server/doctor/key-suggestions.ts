// Suggestions that add the server's RSA key or certificate fingerprint to the sketch.

import type { ServerKey } from "../../protocol/authentication";
import type { Flavor } from "../../protocol/handshake";
import { createUniqueName, getSourceText, replaceSpan } from "../../rules/support/edits";
import type { StaticValue } from "../../sketch/model";
import { formatKeyStatements, formatPinStatement, prefersStoredKey } from "../key-statements";
import type { Suggestion } from "./check";
import type { DoctorFacts } from "./facts";
import { findInsertionPoints, type InsertionPoint } from "./login-edits";

export const WRITE_KEY_BUTTON = "Write the Key into the Sketch";

const COMPARE_FINGERPRINT =
  "To rule out that someone poses as the server, run this on the server's own computer. It must give the same fingerprint:";

export const COMPARE_CERTIFICATE: Suggestion = {
  text: COMPARE_FINGERPRINT,
  code: "openssl x509 -in server-cert.pem -noout -fingerprint -sha256",
};

export function suggestCompareKey(flavor: Flavor | undefined): Suggestion {
  return { text: COMPARE_FINGERPRINT, code: formatFingerprintSql(flavor) };
}

/**
 * This is SQL because Windows has no openssl, and PowerShell's pipes corrupt binary data. The key is the text between
 * the PEM delimiters.
 */
export function formatFingerprintSql(flavor: Flavor | undefined): string {
  return `SELECT SHA2(FROM_BASE64(SUBSTRING_INDEX(SUBSTRING_INDEX(VARIABLE_VALUE, '-----', 3), '-----', -1)), 256) AS fingerprint
FROM ${flavor === "mariadb" ? "information" : "performance"}_schema.global_status WHERE VARIABLE_NAME = 'Caching_sha2_password_rsa_public_key';`;
}

/** The first suggestion suits the board best, and has the kind `add-key`. */
export function suggestAddKey({ model, connect }: DoctorFacts, key: ServerKey): Suggestion[] {
  const points = connect ? findInsertionPoints(model, connect) : [];
  const formatPin = (receiver: string): string => formatPinStatement(key, receiver);
  // Each point would need its own copy of the array.
  if (!prefersStoredKey(model.board, key) || points.length > 1) {
    return [{ ...createInsertion(points, "Pin the key. Call this before connecting:", formatPin), kind: "add-key" }];
  }
  const formatStoredKeyCall = (receiver: string): string =>
    formatKeyStatements(model.board, key, receiver, createUniqueName(model, "serverKey"));
  const stored = createInsertion(points, "Keep the key in flash. Call this before connecting:", formatStoredKeyCall);
  return [
    { ...stored, kind: "add-key", button: WRITE_KEY_BUTTON },
    createInsertion(points, "Or pin only its fingerprint. The login then needs 256 bytes more SRAM:", formatPin),
  ];
}

export function suggestPinCertificate({ model, connect }: DoctorFacts, fingerprint: string): Suggestion {
  const suggestion = createInsertion(
    connect ? findInsertionPoints(model, connect) : [],
    "Pin the certificate. Call this before connecting:",
    (receiver) => `${receiver}pin_server_certificate(F("${fingerprint}"));`,
  );
  return { ...suggestion, kind: "add-key" };
}

/** The suggestion has an edit if the pinned fingerprint is a single string literal. */
export function suggestReplacePin({ model }: DoctorFacts, pin: StaticValue<string>, fingerprint: string): Suggestion {
  const code = `"${fingerprint}"`;
  const isLiteral = pin.known && getSourceText(model, pin) === `"${pin.value}"`;
  const edits = isLiteral ? [replaceSpan(pin.span, code)] : undefined;
  return { text: "If it does, pin the new fingerprint:", code, edits, button: "Replace the Fingerprint" };
}

function createInsertion(
  points: readonly InsertionPoint[],
  text: string,
  formatCode: (receiver: string) => string,
): Suggestion {
  const edits = points.flatMap((point) => point.createEdits(formatCode(point.receiver)));
  return { text, code: formatCode(points[0]?.receiver ?? "conn."), edits: edits.length > 0 ? edits : undefined };
}
