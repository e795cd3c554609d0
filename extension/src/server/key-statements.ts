// The C++ that gives a sketch its server's RSA key.

import { createPublicKey } from "node:crypto";
import { parseServerKey, type ServerKey } from "../protocol/authentication";
import type { KeyPolicy } from "../sketch/server-identification";
import type { Board } from "../targets/boards";
import { encodeStoredKey, readStoredModulus } from "../targets/stored-key";
import { getKnownValue } from "./target";

const BYTES_A_LINE = 16;
/** The only key size that the library supports on AVR. */
export const AVR_KEY_BITS = 2048;

export function encodeServerKey({ pem }: ServerKey): number[] {
  return encodeStoredKey(Buffer.from(createPublicKey(pem).export({ format: "jwk" }).n ?? "", "base64url"));
}

/** The fingerprint of the key that a sketch pins or stores, if it has one that can be read. */
export function getKeyFingerprint(policy: KeyPolicy): string | undefined {
  if (policy.kind === "pin") return getKnownValue(policy.fingerprint)?.toLowerCase();
  const modulus = policy.kind === "stored-key" && policy.stored.bytes && readStoredModulus(policy.stored.bytes);
  if (!modulus) return undefined;
  const jwk = { kty: "RSA", n: Buffer.from(modulus).toString("base64url"), e: "AQAB" };
  const pem = createPublicKey({ key: jwk, format: "jwk" }).export({ type: "spki", format: "pem" });
  return parseServerKey(String(pem))?.fingerprint;
}

/** Formats the key as a C++ array initializer. */
export function formatStoredKey(key: ServerKey): string {
  const items = encodeServerKey(key).map((byte) => `0x${byte.toString(16).padStart(2, "0")},`);
  const lines = Array.from({ length: Math.ceil(items.length / BYTES_A_LINE) }, (_, line) =>
    items.slice(line * BYTES_A_LINE, (line + 1) * BYTES_A_LINE).join(" "),
  );
  return `{\n${lines.map((line) => `  ${line}\n`).join("")}}`;
}

/** Whether the key is better kept in flash than pinned: the login then needs 256 bytes less SRAM. */
export function prefersStoredKey(board: Board, key: ServerKey): boolean {
  return board.architecture === "avr" && key.bits === AVR_KEY_BITS;
}

/** `receiver` includes its `.` or `->`. */
export function formatPinStatement(key: ServerKey, receiver: string): string {
  return `${receiver}pin_server_key(F("${key.fingerprint}"));`;
}

/** The statements for setup(), not indented, in the form that suits `board`. */
export function formatKeyStatements(board: Board, key: ServerKey, receiver = "conn.", arrayName = "serverKey"): string {
  return prefersStoredKey(board, key)
    ? `static const uint8_t ${arrayName}[] PROGMEM = ${formatStoredKey(key)};\n${receiver}set_server_key(${arrayName});`
    : formatPinStatement(key, receiver);
}
