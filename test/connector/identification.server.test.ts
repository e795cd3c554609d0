// The password goes only to a server that the sketch can identify, and nothing goes without TLS once it is requested.
import { generateKeyPairSync, X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { startMariaDb } from "../testbed/mariadb";
import { shouldSkipMySql, startMySql } from "../testbed/mysql";
import { createCertificate } from "./certificate";
import { useHostDriver } from "./host/host";
import {
  computeFingerprint,
  concatBytes,
  encodeGreeting,
  encodePackets,
  encodeStoredKey,
  NATIVE_PLUGIN,
  NONCE,
  OK,
  SHA2_PLUGIN,
  toScriptArguments,
} from "./protocol";
import { PASSWORD, USER, useServer } from "./servers";

const host = useHostDriver();

const OTHER_KEY = String(
  generateKeyPairSync("rsa", { modulusLength: 2048 }).publicKey.export({ type: "spki", format: "pem" }),
);
const RSA_BLOCK_BYTES = 256;
const SSL_REQUEST_BYTES = 36;

async function logIn(port: number): Promise<number> {
  await host.call("connect", port, USER, PASSWORD);
  return host.call("error_number");
}

const readSentBytes = async () => Buffer.concat(await host.bytes("writes"));

describe("a mock server with another key", () => {
  const createSwitch = (plugin: string) => concatBytes([0xfe], `${plugin}\0`, NONCE, [0]);
  const playReplies = (plugin: string, replies: Buffer[]) =>
    host.call(
      "script",
      ...toScriptArguments([
        encodeGreeting(plugin),
        ...replies.map((reply, index) => encodePackets(2 + 2 * index, reply)),
      ]),
    );

  test.each([NATIVE_PLUGIN, SHA2_PLUGIN])(
    "that greets with %s and switches to caching_sha2_password is declined",
    async (plugin) => {
      await host.call("reset", "default-settings");
      await playReplies(plugin, [
        createSwitch(SHA2_PLUGIN),
        concatBytes([1, 4]),
        concatBytes([1], OTHER_KEY),
        concatBytes(OK),
      ]);
      expect(await logIn(3306)).toBe(2906);
      expect((await host.bytes("writes")).slice(1)).toEqual([encodePackets(3, [])]);
      expect(await host.call("serial")).toMatch(/^Error: 2906 = .*Test Connection.*allow_public_key_retrieval\(\)\n$/);
    },
  );

  test("gets the password by no sequence of replies, unless retrieval is allowed and no key is pinned", async () => {
    const requests = [[1, 4], [1, 3], OK].map((reply) => concatBytes(reply));
    const switches = [NATIVE_PLUGIN, SHA2_PLUGIN, "mysql_clear_password", "sha256_password", "dialog"].map(
      createSwitch,
    );
    const keyExchange = [concatBytes([1, 4]), concatBytes([1], OTHER_KEY)];
    const step = fc.constantFrom(
      keyExchange,
      [createSwitch(SHA2_PLUGIN)],
      ...[...requests, ...switches].map((one) => [one]),
    );
    const samples = fc.sample(fc.tuple(fc.constantFrom(NATIVE_PLUGIN, SHA2_PLUGIN), fc.array(step, { maxLength: 4 })), {
      seed: 19,
      numRuns: 120,
    });
    const countLeaks = async (variant: string, pin?: string) => {
      let leakCount = 0;
      for (const [plugin, steps] of samples) {
        await host.call("reset", variant);
        if (pin) await host.call("pin_server_key", pin);
        await playReplies(plugin, steps.flat());
        await logIn(3306);
        const writes = await host.bytes("writes");
        if (writes.some((write) => write.length >= RSA_BLOCK_BYTES || write.includes(PASSWORD))) leakCount++;
      }
      return leakCount;
    };
    expect(await countLeaks("default-settings")).toBe(0);
    expect(await countLeaks("", "0".repeat(64))).toBe(0);
    expect(await countLeaks("")).toBeGreaterThan(0);
  });
});

describe.skipIf(shouldSkipMySql())("MySQL", () => {
  const server = useServer(startMySql);
  const readPublicKey = () => readFileSync(join(server().directory, "data", "public_key.pem"), "utf8");
  const runForkCalls = (...calls: string[]) => host.call("fork.calls", server().port, USER, PASSWORD, ...calls);

  test("with the password in its cache, a missing or wrong key still fails the first login", async () => {
    expect(await logIn(server().port)).toBe(0);
    await host.call("reset", "default-settings");
    expect([await logIn(server().port), await host.call("open_sockets")]).toEqual([2906, 0]);
    await host.call("pin_server_key", computeFingerprint(OTHER_KEY));
    expect([await logIn(server().port), await logIn(server().port)]).toEqual([2905, 2905]);
    await host.call("set_server_key", encodeStoredKey(OTHER_KEY));
    expect(await logIn(server().port)).toBe(1045);
  });

  test.each(["pin_server_key", "set_server_key"])("after %s, only the first login uses RSA", async (method) => {
    await host.call("reset", "default-settings");
    await host.call(
      method,
      method === "pin_server_key" ? computeFingerprint(readPublicKey()) : encodeStoredKey(readPublicKey()),
    );
    for (const usesRsa of [true, false]) {
      expect(await logIn(server().port)).toBe(0);
      expect((await readSentBytes()).length > RSA_BLOCK_BYTES).toBe(usesRsa);
    }
    expect(await runForkCalls(`pin_key=${"0".repeat(64)}`, "allow_retrieval", "connect")).toEqual([2905, false]);
  });

  test("TLS identifies the server only if the certificate is checked", async () => {
    const { certificate, key } = createCertificate();
    await server().restart([`--ssl-cert=${certificate}`, `--ssl-key=${key}`]);
    const fingerprint = new X509Certificate(readFileSync(certificate)).fingerprint256.replaceAll(":", "");
    const pinKey = `pin_key=${computeFingerprint(readPublicKey())}`;
    const useTls = `use_tls=${certificate}`;
    const cases: [calls: string[], errorNumber: number][] = [
      [["enable_tls"], 2906],
      [["enable_tls", pinKey], 2906],
      [[`pin_certificate=${"0".repeat(64)}`, "allow_retrieval"], 2905],
      [["enable_tls", "allow_retrieval"], 0],
      [["enable_tls", `pin_certificate=${fingerprint}`], 0],
      [[`pin_certificate=${fingerprint}`, "enable_tls"], 0],
      [["enable_tls", useTls], 0],
      [[useTls, "enable_tls", "disable_tls"], 0],
      [[`use_tls=${createCertificate().certificate}`, "enable_tls", "allow_retrieval"], 2026],
    ];
    for (const [calls, errorNumber] of cases) {
      await server().query("FLUSH PRIVILEGES");
      expect(await runForkCalls(...calls, "connect"), calls.join()).toEqual([errorNumber, errorNumber === 0]);
      expect((await readSentBytes()).includes(PASSWORD), calls.join()).toBe(errorNumber === 0);
      expect(await host.call("plain_byte_count"), calls.join()).toBe(SSL_REQUEST_BYTES);
    }
  });
});

describe("MariaDB, after enable_tls()", () => {
  const server = useServer(startMariaDb);
  const runForkCalls = (...calls: string[]) => host.call("fork.calls", server().port, USER, PASSWORD, ...calls);
  const LOGINS = ["connect", "connect_base", "queue"];

  test("a server without TLS gets no byte from any interface, and an open plain connection is closed", async () => {
    await server().restart(["--skip-ssl"]);
    expect(await runForkCalls("enable_tls", ...LOGINS)).toEqual([2026, 2026, 2026, false]);
    expect(await host.call("plain_byte_count")).toBe(0);
    for (const request of ["enable_tls", "use_tls=none"]) {
      expect(await runForkCalls("connect", request, "ping")).toEqual([0, 2006, false]);
    }
    expect(await runForkCalls("enable_tls", "disable_tls", "connect")).toEqual([0, false]);
  });

  test("every interface logs in over TLS, each time", async () => {
    const { certificate, key } = createCertificate();
    await server().restart([`--ssl-cert=${certificate}`, `--ssl-key=${key}`]);
    await server().query("CREATE TABLE garden.readings (id BIGINT PRIMARY KEY, at DATETIME(3), value INT)");
    for (const login of LOGINS) {
      expect(await runForkCalls("enable_tls", login, "connect")).toEqual([0, 0, true]);
      expect(await host.call("plain_byte_count")).toBe(2 * SSL_REQUEST_BYTES);
    }
    expect(await server().query("SELECT value FROM garden.readings")).toEqual([{ value: 1 }]);
  });
});
