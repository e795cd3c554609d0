// The format in which a sketch stores its server's RSA public key in flash.

const FORMAT_VERSION = 1;

/** What MySQL Direct's `set_server_key()` takes. `modulus` is big-endian, as in a certificate. */
export function encodeStoredKey(modulus: Uint8Array): number[] {
  return [FORMAT_VERSION, modulus.length & 0xff, modulus.length >> 8, ...[...modulus].reverse()];
}

/** The inverse of `encodeStoredKey`. Undefined unless `bytes` is a complete key in this format. */
export function readStoredModulus(bytes: readonly number[]): Uint8Array | undefined {
  const modulus = Uint8Array.from(bytes.slice(3).reverse());
  return modulus.length > 0 && String(encodeStoredKey(modulus)) === String(bytes) ? modulus : undefined;
}
