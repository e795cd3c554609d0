import { hashSha1, hashSha256 } from "../../protocol/authentication";
import { CACHING_SHA2, NATIVE_PASSWORD } from "../../protocol/handshake";

const BASE64 = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
/** More rounds would block the editor. MySQL's default is 5,000 or 10,000. */
const MAX_ROUNDS = 50_000;

/** Whether `stored`, an account's `authentication_string`, is the hash of `password`. Undefined if that is unknown. */
export function isStoredPassword(plugin: string, stored: Buffer, password: string): boolean | undefined {
  if (plugin !== NATIVE_PASSWORD && plugin !== CACHING_SHA2) return undefined;
  if (stored.length === 0) return password === "";
  const text = stored.toString("latin1");
  if (plugin === NATIVE_PASSWORD)
    return (
      text ===
      `*${hashSha1(hashSha1(Buffer.from(password)))
        .toString("hex")
        .toUpperCase()}`
    );
  const [, thousands = "", salt = "", digest] = /^\$A\$([\dA-F]{3})\$(.{20})(.{43})$/s.exec(text) ?? [];
  const rounds = Number.parseInt(thousands, 16) * 1000;
  if (digest === undefined || rounds > MAX_ROUNDS) return undefined;
  return digest === encodeCryptBase64(computeShaCrypt(Buffer.from(password), Buffer.from(salt, "latin1"), rounds));
}

/** The SHA-256 method of Unix crypt. MySQL's salt has 20 bytes, and the libraries for it stop at 16. */
function computeShaCrypt(password: Buffer, salt: Buffer, rounds: number): Buffer {
  const alternate = hashSha256([password, salt, password]);
  const start = [password, salt, Buffer.alloc(password.length, alternate)];
  for (let bits = password.length; bits > 0; bits >>= 1) start.push(bits & 1 ? alternate : password);
  let digest = hashSha256(start);
  const mixedPassword = Buffer.alloc(password.length, hashSha256(Array(password.length).fill(password)));
  const mixedSalt = Buffer.alloc(salt.length, hashSha256(Array(16 + digest.readUInt8(0)).fill(salt)));
  for (let round = 0; round < rounds; round++) {
    const middle = [...(round % 3 ? [mixedSalt] : []), ...(round % 7 ? [mixedPassword] : [])];
    digest = hashSha256(round % 2 ? [mixedPassword, ...middle, digest] : [digest, ...middle, mixedPassword]);
  }
  return digest;
}

/** Crypt's own base 64: the bytes in a shuffled order, the low bits first. */
function encodeCryptBase64(digest: Buffer): string {
  const groups = Array.from({ length: 10 }, (_, group) => [0, 10, 20].map((step) => (group * 21 + step) % 30));
  return [...groups, [31, 30]]
    .flatMap((indexes) => {
      const value = indexes.reduce((sum, sourceAddress) => sum * 256 + digest.readUInt8(sourceAddress), 0);
      return Array.from({ length: indexes.length + 1 }, (_, digit) => BASE64[(value >> (6 * digit)) & 63]);
    })
    .join("");
}
