// A server's side of the protocol as bytes, for replies that no real server can be made to send.
import { createHash, createPublicKey } from "node:crypto";
import { encodeStoredKey as encodeStoredModulus } from "../../extension/src/targets/stored-key";

type PayloadPart = string | number[] | Buffer;

export const NONCE = Buffer.from("0123456789abcdefghij");
export const NATIVE_PLUGIN = "mysql_native_password";
export const SHA2_PLUGIN = "caching_sha2_password";
export const OK: PayloadPart = [0, 0, 0, 2, 0, 0, 0];
export const EOF: PayloadPart = [0xfe, 0, 0, 2, 0];

export function concatBytes(...parts: PayloadPart[]): Buffer {
  return Buffer.concat(parts.map((part) => Buffer.from(part as string)));
}

/** One turn of the server: packets numbered from `first`. */
export function encodePackets(first: number, ...payloads: PayloadPart[]): Buffer {
  return concatBytes(
    ...payloads.map((payload, index) => {
      const header = Buffer.of(0, 0, 0, first + index);
      header.writeUIntLE(concatBytes(payload).length, 0, 3);
      return concatBytes(header, payload);
    }),
  );
}

export function encodeGreeting(plugin: string): Buffer {
  const capabilities = [0xff, 0xff, 45, 2, 0, 0xff, 0xdf, 21, ...Array(10).fill(0)];
  const nonce = [NONCE.subarray(0, 8), [0], capabilities, NONCE.subarray(8), [0]];
  return encodePackets(0, concatBytes([10], "9.0.0\0", [7, 0, 0, 0], ...nonce, `${plugin}\0`));
}

export function encodeError(number: number, text: string): Buffer {
  return concatBytes([0xff, number & 0xff, number >> 8], "#HY000", text);
}

export function encodeRow(...values: (string | null)[]): Buffer {
  const encodeLength = (text: string) =>
    text.length < 251 ? [text.length] : [0xfc, text.length & 0xff, text.length >> 8];
  return concatBytes(...values.flatMap((value) => (value === null ? [[0xfb]] : [encodeLength(value), value])));
}

export function encodeColumn(name: string): Buffer {
  return concatBytes(encodeRow("def", "db", "t", "t", name, name), [12, 45, 0, 80, 0, 0, 0, 253, 0, 0, 0, 0, 0]);
}

export const NATIVE_LOGIN = [encodeGreeting(NATIVE_PLUGIN), encodePackets(2, OK)];

export function encodeRsaLogin(publicKey: string): Buffer[] {
  return [
    encodeGreeting(SHA2_PLUGIN),
    encodePackets(2, [1, 4]),
    encodePackets(4, concatBytes([1], publicKey)),
    encodePackets(6, OK),
  ];
}

/** For the driver's `script`: an empty piece ends a turn. `split` cuts a turn into the pieces that arrive apart. */
export function toScriptArguments(turns: Buffer[], split = (turn: Buffer, _index: number) => [turn]): Buffer[] {
  const pieces = turns.map((turn, index) => split(turn, index).filter((piece) => piece.length));
  return pieces.flatMap((turn, index) => (index ? [Buffer.of(), ...turn] : turn));
}

export function computeFingerprint(publicKey: string): string {
  return createHash("sha256")
    .update(createPublicKey(publicKey).export({ type: "spki", format: "der" }))
    .digest("hex");
}

export function encodeStoredKey(publicKey: string): Buffer {
  const { n = "" } = createPublicKey(publicKey).export({ format: "jwk" });
  return Buffer.from(encodeStoredModulus(Buffer.from(n, "base64url")));
}
