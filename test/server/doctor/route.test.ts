import { Socket } from "node:net";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { diagnose } from "../../../extension/src/server/doctor/doctor";
import { explainUnknownValue } from "../../../extension/src/server/target";
import { tryLogin } from "../../../extension/src/server/wire/login";
import { FULL_PROFILE } from "../../../extension/src/server/wire/profiles";
import { findFreePort } from "../../testbed/database-server";
import { createLoopbackNetwork, listen } from "../loopback";
import { buildSketchText, loadTestSketch } from "../sketches";
import { getFirstCode, matchResult, runDoctor } from "./run-doctor";

const LAN = [{ address: "192.0.2.23", netmask: "255.255.255.0" }];

describe("address", () => {
  it.each(["127.0.0.1", "localhost"])("offers this computer's address in place of %s", async (host) => {
    const lan = { interfaces: LAN, names: { localhost: "127.0.0.1" } };
    const { address, ok } = await runDoctor({ host, port: await findFreePort(), lan });
    expect(address).toMatchObject(matchResult("fail", /means the board itself/));
    expect(getFirstCode(address)).toBe("IPAddress(192, 0, 2, 23)");
    expect(ok).toBe(false);
  });

  it("names a host that does not resolve, and skips the rest", async () => {
    const { checks } = await runDoctor({ host: "db.example", port: 3306 });
    expect(checks[0]).toMatchObject(matchResult("fail", /db.example does not resolve/));
    expect(checks.slice(1).map(({ status }) => status)).toEqual(Array(7).fill("skip"));
  });

  it.each([
    ["db.example", "pass"],
    ["raspberrypi.local", "warn"],
    ["raspberrypi", "warn"],
  ])("checks whether a board can resolve %s", async (host, status) => {
    const { address } = await runDoctor({ host, port: await findFreePort(), lan: { names: { [host]: "192.0.2.10" } } });
    expect(address.status).toBe(status);
  });

  it.each(["127.0.0.1:PORT", " mysql://127.0.0.1:PORT/garden ", "db.example : PORT"])(
    "connects to %j in place of the sketch's",
    async (form) => {
      const port = await findFreePort();
      const lan = { routes: {}, names: { "db.example": "127.0.0.1" } };
      const { address, network } = await runDoctor({ port: 3306, server: form.replace("PORT", `${port}`), lan });
      expect(address).toMatchObject(matchResult("pass", /in place of the sketch's 192.0.2.10/));
      expect(network.message).toContain(`:${port} refused`);
    },
  );
});

it("derives the host of accountSql from the sketch's server, unless that is still the placeholder", async () => {
  const port = await findFreePort();
  const getHosts = async (options) =>
    (await runDoctor({ port, ...options })).accountSql.match(/(?<=CREATE USER 'logger'@)\S+/g);
  const server = `127.0.0.1:${port}`;
  expect(await getHosts({})).toEqual(["'%'"]);
  expect(await getHosts({ server })).toEqual(["'%'"]);
  expect(await getHosts({ server, board: "192.0.2.77" })).toEqual(["'192.0.2.77'"]);
  expect(await getHosts({ server, host: "192.0.2.7" })).toEqual(["'192.0.2.0/255.255.255.0'"]);
});

describe("the sketch's client", () => {
  it("fails one that starts TLS at once, whatever this computer's socket finds", async () => {
    const sketchOptions = { port: await findFreePort() };
    const { handshake } = await runDoctor(
      sketchOptions,
      buildSketchText(sketchOptions).replace("EthernetClient", "WiFiClientSecure"),
    );
    expect(handshake).toMatchObject(matchResult("fail", /WiFiClientSecure starts TLS as soon as it connects/));
  });

  it("says that a database in a single char lacks its []", async () => {
    const sketchOptions = { port: 3306, database: "shed", top: 'char name = "shed";' };
    const { connect } = await loadTestSketch(
      sketchOptions,
      buildSketchText(sketchOptions).replace(', "shed")', ", name)"),
    );
    expect(explainUnknownValue(connect, "database")).toContain("name is a single char, since its declaration lacks []");
  });
});

describe("the Local Network permission", () => {
  /** The socket is never connected: it only reports the error. */
  async function collectSuggestions(platform: NodeJS.Platform, host: string, code: string): Promise<string[]> {
    const request = await loadTestSketch({ host, port: 3306, lan: { interfaces: LAN } });
    const connect = () => {
      const socket = new Socket();
      setImmediate(() => socket.destroy(Object.assign(new Error(code), { code })));
      return socket;
    };
    const network = { ...request.connectionOptions.network, platform, connect };
    const { checks } = await diagnose({ ...request, connectionOptions: { ...request.connectionOptions, network } });
    return checks.find(({ status }) => status === "fail").suggestions.map(({ text }) => text);
  }

  it.each([
    ["darwin", "192.0.2.10", "EHOSTUNREACH", 0],
    ["darwin", "192.0.2.10", "ETIMEDOUT", 2],
    ["darwin", "raspberrypi.local", "", 1],
    ["darwin", "192.0.2.10", "ECONNREFUSED", -1],
    ["darwin", "192.0.2.23", "ETIMEDOUT", -1],
    ["darwin", "198.51.100.10", "EHOSTUNREACH", -1],
    ["darwin", "db.example", "", -1],
    ["win32", "192.0.2.10", "EHOSTUNREACH", -1],
  ] as const)("on %s, for %s with %j, is suggestion %i", async (platform, host, code, expected) => {
    const suggestions = await collectSuggestions(platform, host, code);
    expect(suggestions.findIndex((text) => text.includes("Privacy & Security > Local Network"))).toBe(expected);
  });
});

describe("what is on the port", () => {
  it("tells a refusal from a time-out", async () => {
    expect((await runDoctor({ port: await findFreePort() })).network).toMatchObject(
      matchResult("fail", /refused the connection/),
    );
    const request = await loadTestSketch({ port: 3306, lan: { timeoutMs: 50 } });
    // A socket that never connects is what a firewall that drops packets looks like.
    const network = { ...request.connectionOptions.network, connect: () => new Socket() };
    const { checks } = await diagnose({ ...request, connectionOptions: { ...request.connectionOptions, network } });
    expect(checks[1]).toMatchObject(matchResult("fail", /timed out/));
  });

  it("recognises a web server", async () => {
    const port = await listen((socket) => socket.on("data", () => socket.end("HTTP/1.1 200 OK\r\n\r\n")));
    expect((await runDoctor({ port, lan: { timeoutMs: 1000 } })).network).toMatchObject(
      matchResult("fail", /web server/),
    );
  });

  it("recognises SSH", async () => {
    const port = await listen((socket) => socket.write("SSH-2.0-Test\r\n"));
    expect((await runDoctor({ port })).network).toMatchObject(matchResult("fail", /SSH/));
  });

  it("times out on a silent server, and reports a closed connection", async () => {
    const silent = await runDoctor({ port: await listen(() => {}), lan: { timeoutMs: 1000 } });
    expect(silent.handshake).toMatchObject(matchResult("fail", /stayed silent/));
    const closed = await runDoctor({ port: await listen((socket) => socket.end()) });
    expect(closed.handshake).toMatchObject(matchResult("fail", /closed it/));
  });

  it("stops at once when cancelled", async () => {
    const controller = new AbortController();
    const request = await loadTestSketch({ port: await listen(() => controller.abort()), lan: { timeoutMs: 600_000 } });
    await expect(diagnose({ ...request, signal: controller.signal })).rejects.toMatchObject({ name: "AbortError" });
  });

  it("ends with an outcome whatever bytes come", async () => {
    let reply: Buffer;
    const port = await listen((socket) => socket.resume().end(reply));
    const packet = (payload: Buffer) => Buffer.concat([Buffer.from([payload.length, 0, 0, 0]), payload]);
    const greeting = Buffer.concat([
      Buffer.from("\n9.0\0"),
      Buffer.alloc(44, 0x12),
      Buffer.from("\0caching_sha2_password\0"),
    ]);
    const payload = fc.tuple(fc.constantFrom(0, 1, 10, 254, 255), fc.uint8Array({ maxLength: 60 }));
    await fc.assert(
      fc.asyncProperty(fc.boolean(), fc.array(payload, { maxLength: 3 }), async (greets, payloads) => {
        const rest = payloads.map(([first, bytes]) => Buffer.from([first, ...bytes]));
        reply = Buffer.concat([...(greets ? [greeting] : []), ...rest].map(packet));
        const endpoint = { ip: "127.0.0.1", port, network: createLoopbackNetwork() };
        const { signal } = new AbortController();
        const { outcome } = await tryLogin({ endpoint, user: "u", password: "p", profile: FULL_PROFILE, signal });
        expect(outcome.kind).not.toBe("silent");
      }),
      { seed: 1, numRuns: 200 },
    );
  });
});
