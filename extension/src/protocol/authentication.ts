// The cryptography of mysql_native_password and caching_sha2_password.

import { constants, createHash, createPublicKey, publicEncrypt } from "node:crypto";

export interface ServerKey {
  readonly pem: string;
  /** SHA-256 of the key in DER, as `pin_server_key` takes it. */
  readonly fingerprint: string;
  readonly bits: number;
}

export function hashSha1(...parts: Buffer[]): Buffer {
  return createHash("sha1").update(Buffer.concat(parts)).digest();
}

export function hashSha256(parts: readonly Buffer[]): Buffer {
  return createHash("sha256").update(Buffer.concat(parts)).digest();
}

/** `mask` is repeated to the length of `bytes`. */
function applyXorMask(bytes: Buffer, mask: Buffer): Buffer {
  return Buffer.from(bytes.map((byte, index) => byte ^ (mask[index % mask.length] ?? 0)));
}

export function computeNativeAuthResponse(password: string, nonce: Buffer): Buffer {
  if (password === "") return Buffer.alloc(0);
  const once = hashSha1(Buffer.from(password));
  return applyXorMask(once, hashSha1(nonce, hashSha1(once)));
}

/** The fast authentication response of caching_sha2_password, valid once the server has cached the password. */
export function computeSha2AuthResponse(password: string, nonce: Buffer): Buffer {
  const once = hashSha256([Buffer.from(password)]);
  return applyXorMask(once, hashSha256([hashSha256([once]), nonce]));
}

/** Returns undefined if `pem` is not an RSA public key. */
export function parseServerKey(pem: string): ServerKey | undefined {
  try {
    const key = createPublicKey(pem);
    const fingerprint = createHash("sha256")
      .update(key.export({ type: "spki", format: "der" }))
      .digest("hex");
    const bits = key.asymmetricKeyDetails?.modulusLength;
    return key.asymmetricKeyType === "rsa" && bits ? { pem, fingerprint, bits } : undefined;
  } catch {
    return undefined;
  }
}

/** The ESP32's `verify()` ignores case, and the colons or spaces between the bytes. */
export function normalizeCertificatePin(fingerprint: string): string {
  return fingerprint.replace(/[: ]/g, "").toLowerCase();
}

/** OAEP with SHA-1 takes 42 bytes of the block, and the password ends in a NUL. */
export function fitsKey(password: string, key: ServerKey): boolean {
  return Buffer.byteLength(password) + 43 <= key.bits / 8;
}

export function encryptPassword(password: string, nonce: Buffer, key: ServerKey): Buffer {
  const options = { key: key.pem, padding: constants.RSA_PKCS1_OAEP_PADDING, oaepHash: "sha1" };
  return publicEncrypt(options, applyXorMask(Buffer.from(`${password}\0`), nonce));
}
