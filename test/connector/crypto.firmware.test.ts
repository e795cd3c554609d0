import { constants, createCipheriv, createHash, generateKeyPairSync, privateDecrypt } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { runSketch } from "../testbed/firmware";
import { useHostDriver } from "./host/host";
import {
  concatBytes,
  encodeGreeting,
  encodePackets,
  encodeRsaLogin,
  encodeStoredKey,
  NATIVE_PLUGIN,
  NONCE,
  OK,
  SHA2_PLUGIN,
  toScriptArguments,
} from "./protocol";

const host = useHostDriver();

const computeDigest = (algorithm: string, ...parts: (string | Uint8Array)[]) =>
  parts.reduce((hash, part) => hash.update(part), createHash(algorithm)).digest();
const xorWithKey = (data: Buffer, key: Buffer) =>
  Buffer.from(data.map((byte, index) => byte ^ (key[index % key.length] ?? 0)));

function generateRsaKey(modulusLength: number, publicExponent = 65537) {
  const { publicKey, privateKey } = generateKeyPairSync("rsa", { modulusLength, publicExponent });
  return { pem: String(publicKey.export({ type: "spki", format: "pem" })), privateKey };
}

const SAMPLE_PUBLIC_KEY = generateRsaKey(2048).pem;

async function logIn(turns: Buffer[], password = "secret"): Promise<number> {
  await host.call("script", ...toScriptArguments(turns));
  await host.call("connect", 3306, "user", password);
  return host.call("error_number");
}

test.each([
  ["sha1", "a9993e364706816aba3e25717850c26c9cd0d89d"],
  ["sha256", "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"],
])("%s gives FIPS 180's digest of abc, and Node's for every length to 200", async (algorithm, published) => {
  expect((await host.bytes("hash", algorithm, "abc"))[0]?.toString("hex")).toBe(published);
  const [data = Buffer.of()] = fc.sample(fc.uint8Array({ minLength: 200, maxLength: 200 }), { seed: 4, numRuns: 1 });
  for (let length = 0; length <= data.length; length++) {
    const message = data.subarray(0, length);
    expect(await host.bytes("hash", algorithm, message)).toEqual([computeDigest(algorithm, message)]);
  }
});

test.each([2048, 2056, 2052, 3072, 4096])("Node decrypts a password sent to a key of %i bits", async (bits) => {
  const { pem, privateKey } = generateRsaKey(bits);
  const size = Math.ceil(bits / 8);
  for (const password of ["a", "twenty letters long.", "z".repeat(size - 43)]) {
    expect(await logIn(encodeRsaLogin(pem), password)).toBe(0);
    const encrypted = Buffer.concat(await host.bytes("writes")).subarray(-size);
    const plain = privateDecrypt({ key: privateKey, padding: constants.RSA_PKCS1_OAEP_PADDING }, encrypted);
    expect(String(xorWithKey(plain, NONCE))).toBe(`${password}\0`);
  }
});

test.each([0, 15, 16, 70])("the helpers of ESP32_MySQL equal Node's for %i bytes", async (length) => {
  const [key, text] = [computeDigest("sha256", "key"), Buffer.alloc(length, "some text")];
  const aes = createCipheriv("aes-256-ecb", key, null);
  const hex = Buffer.concat([aes.update(text), aes.final()]).toString("hex");
  expect(await host.bytes("fork.crypto", key, text)).toEqual([Buffer.from(hex), computeDigest("sha256", text)]);
});

test("the same password and nonce are padded differently each time", async () => {
  const turns = encodeRsaLogin(generateRsaKey(2048).pem);
  await logIn(turns);
  const first = (await host.bytes("writes")).at(-1);
  await logIn(turns);
  expect((await host.bytes("writes")).at(-1)).not.toEqual(first);
});

test.each([
  ["short", () => generateRsaKey(1024).pem],
  ["of exponent 3", () => generateRsaKey(2048, 3).pem],
  ["not RSA", () => String(generateKeyPairSync("ed25519").publicKey.export({ type: "spki", format: "pem" }))],
  ["cut off", () => generateRsaKey(2048).pem.slice(0, 200)],
  ["empty", () => ""],
])("a key that is %s gets no password", async (_, makeKey) => {
  expect(await logIn(encodeRsaLogin(makeKey()))).toBe(2061);
  expect(await host.call("writes")).toHaveLength(2);
});

test.each(["", "native-only"])("a switch to the native plugin is answered with its new nonce (%s)", async (variant) => {
  await host.call("reset", variant);
  const nonce = Buffer.from("ABCDEFGHIJKLMNOPQRST");
  expect(
    await logIn([
      encodeGreeting(SHA2_PLUGIN),
      encodePackets(2, concatBytes([0xfe], `${NATIVE_PLUGIN}\0`, nonce, [0])),
      encodePackets(4, OK),
    ]),
  ).toBe(0);
  const once = computeDigest("sha1", "secret");
  expect((await host.bytes("writes"))[1]).toEqual(
    encodePackets(3, xorWithKey(once, computeDigest("sha1", nonce, computeDigest("sha1", once)))),
  );
});

test("a switch to caching_sha2_password is answered with its new nonce", async () => {
  const nonce = Buffer.from("ABCDEFGHIJKLMNOPQRST");
  const request = encodePackets(2, concatBytes([0xfe], `${SHA2_PLUGIN}\0`, nonce, [0]));
  expect(await logIn([encodeGreeting(NATIVE_PLUGIN), request, encodePackets(4, [1, 3], OK)])).toBe(0);
  const once = computeDigest("sha256", "secret");
  const proof = xorWithKey(once, computeDigest("sha256", computeDigest("sha256", once), nonce));
  expect((await host.bytes("writes"))[1]).toEqual(encodePackets(3, proof));
});

const encodeAuthSwitch = (plugin: string, sequence: number, nonce = NONCE) =>
  encodePackets(sequence, concatBytes([0xfe], `${plugin}\0`, nonce, [0]));

test.each(["mysql_clear_password", "mysql_old_password", `${NATIVE_PLUGIN}2`])(
  "%s gets an empty answer",
  async (plugin) => {
    expect(await logIn([encodeGreeting(SHA2_PLUGIN), encodeAuthSwitch(plugin, 2), encodePackets(4, OK)])).toBe(2059);
    expect((await host.bytes("writes")).slice(1)).toEqual([encodePackets(3, [])]);
  },
);

test.each([
  ["", [SHA2_PLUGIN, "client_ed25519", NATIVE_PLUGIN]],
  ["native-only", [NATIVE_PLUGIN, NATIVE_PLUGIN, NATIVE_PLUGIN]],
])("several switches are followed (%s)", async (variant, plugins) => {
  await host.call("reset", variant);
  const nonce = Buffer.from("ABCDEFGHIJKLMNOPQRST");
  const requests = plugins.map((plugin, index) => encodeAuthSwitch(plugin, 2 + 2 * index, index === 2 ? nonce : NONCE));
  expect(await logIn([encodeGreeting(NATIVE_PLUGIN), ...requests, encodePackets(8, OK)])).toBe(0);
  const once = computeDigest("sha1", "secret");
  expect((await host.bytes("writes"))[3]).toEqual(
    encodePackets(7, xorWithKey(once, computeDigest("sha1", nonce, computeDigest("sha1", once)))),
  );
});

test.each([2048, 2052])("a stored key of %i bits gets the password, and none is asked for", async (bits) => {
  const { pem, privateKey } = generateRsaKey(bits);
  await host.call("set_server_key", encodeStoredKey(pem));
  expect(await logIn([encodeGreeting(SHA2_PLUGIN), encodePackets(2, [1, 4]), encodePackets(4, OK)])).toBe(0);
  const encrypted = Buffer.concat((await host.bytes("writes")).slice(1)).subarray(4);
  expect(String(xorWithKey(privateDecrypt(privateKey, encrypted), NONCE))).toBe("secret\0");
});

test.each([
  ["of a later format", 0, 2],
  ["of no size", 2, 0],
  ["too large", 2, 3],
  ["even", 3, 2],
  ["cut short", 258, 0],
])("a stored key that is %s gets no password", async (_, at, value) => {
  await host.call("set_server_key", encodeStoredKey(SAMPLE_PUBLIC_KEY).fill(value, at, at + 1));
  expect(await logIn([encodeGreeting(SHA2_PLUGIN), encodePackets(2, [1, 4])])).toBe(2061);
  expect(await host.call("writes")).toHaveLength(1);
});

test("the AVR's assembly, the portable code and BigInt agree, also where every carry is at its greatest", async () => {
  const toNumber = (digits: Uint8Array) => BigInt(`0x${Buffer.from(digits).reverse().toString("hex")}`);
  const toDigits = (number: bigint) => Buffer.from(number.toString(16).padStart(512, "0"), "hex").reverse();
  const [a = 0n, b = 0n] = fc
    .sample(fc.uint8Array({ minLength: 256, maxLength: 256 }), { seed: 9, numRuns: 2 })
    .map(toNumber);
  const top = 2n ** 2048n;
  const cases = [
    { n: top - 1n, m: top - 2n, inFlash: false },
    { n: a | 1n | (top / 2n), m: b / 256n, inFlash: true },
    { n: top / 128n + 1n, m: b / 256n, inFlash: false },
  ];
  const arrays = cases.map(({ n, m }) => `{{${[...toDigits(n)]}}, {${[...toDigits(m)]}}}`);
  const calls = cases.map(({ inFlash }, index) => `run<${inFlash}>(cases[${index}]);`).join("");
  const sketch = `#define CASES ${arrays}\n#define CALLS ${calls}\n${readFileSync(join(__dirname, "fixtures", "rsa.ino"), "utf8")}`;
  const { lines } = await runSketch(sketch, { until: "done" });
  for (const [index, { n, m }] of cases.entries()) {
    let power = m;
    for (let step = 0; step < 16; step++) power = (power * power) % n;
    const [portable] = await host.bytes("rsa", toDigits(n), toDigits(m));
    expect(portable).toEqual(toDigits((power * m) % n));
    expect(lines[index]).toBe(`${portable?.join(" ")} `);
  }
});
