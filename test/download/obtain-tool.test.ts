import { execFile, spawnSync } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { createTar } from "nanotar";
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { type DownloadConsent, obtainTool } from "../../extension/src/download/obtain-tool";
import type { Tool } from "../../extension/src/download/tools";
import { getPackagePath } from "../../extension/src/project/package-root";
import { createTempDirectory } from "../testbed/files";

const PAYLOAD = randomBytes(300_000);
const ARCHIVE = gzipSync(
  createTar([
    { name: "package/package.json", data: "{}" },
    { name: "package/gen/big.bin", data: PAYLOAD },
  ]),
);
const TOOL: Tool = {
  ...{ title: "the test tool", name: "@acme/tool", version: "1.0.0", licence: "MIT" },
  sha512: createHash("sha512").update(ARCHIVE).digest("base64"),
  archiveBytes: ARCHIVE.length,
  unpackedBytes: PAYLOAD.length,
};
const agree: DownloadConsent = (_, download) => download(() => {});
const refuse: DownloadConsent = () => Promise.reject(new Error("not agreed"));
const sendArchive = (response: ServerResponse) => response.end(ARCHIVE);
const sendPartialArchive = (response: ServerResponse, then?: () => void) =>
  response.writeHead(200, { "content-length": ARCHIVE.length }).write(ARCHIVE.subarray(0, 100_000), then);

let cache: string;
let requests: IncomingMessage[];

async function listen(respond: (response: ServerResponse) => unknown) {
  const server = createServer((request, response) => requests.push(request) && respond(response)).listen(
    0,
    "127.0.0.1",
  );
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { server, host: `127.0.0.1:${(server.address() as AddressInfo).port}` };
}

async function startRegistry(respond: (response: ServerResponse) => unknown) {
  const started = await listen(respond);
  vi.stubEnv("npm_config_registry", `http://${started.host}/npm`);
  return started;
}

const listCachedFiles = () =>
  readdirSync(cache, { recursive: true, withFileTypes: true }).filter((each) => each.isFile());

beforeEach(() => {
  cache = createTempDirectory();
  requests = [];
  for (const name of Object.keys(process.env)) if (/proxy$|^npm_config_/i.test(name)) vi.stubEnv(name, undefined);
  vi.stubEnv("XDG_CACHE_HOME", cache);
  for (const file of ["user", "global"]) vi.stubEnv(`npm_config_${file}config`, join(cache, file));
  vi.stubEnv("npm_config_registry", "http://127.0.0.1:1/");
});
afterEach(() => void vi.unstubAllEnvs());

it("asks first, shows progress, and then needs neither consent nor a network", async () => {
  await startRegistry(sendArchive);
  await expect(obtainTool(TOOL, refuse)).rejects.toThrow("not agreed");
  expect(requests).toEqual([]);
  const parts: number[] = [];
  const directory = await obtainTool(TOOL, (_, download) => download((part) => parts.push(part)));
  expect(readFileSync(join(directory, "gen", "big.bin")).equals(PAYLOAD)).toBe(true);
  expect(parts.at(-1)).toBe(1);
  expect(await obtainTool(TOOL, refuse)).toBe(directory);
  expect(requests.map(({ url }) => url)).toEqual(["/npm/@acme/tool/-/tool-1.0.0.tgz"]);
});

it("takes the scope's registry and its token from the user's .npmrc", async () => {
  const { host } = await listen(sendArchive);
  const npmrc = `@acme:registry=http://${host}/own/\n//${host}/own/:_authToken=made-up\n`;
  vi.stubEnv("npm_config_userconfig", join(createTempDirectory({ npmrc }), "npmrc"));
  await obtainTool(TOOL, agree);
  expect(requests[0].headers.authorization).toBe("Bearer made-up");
});

it.each([
  { editor: undefined, isUsed: true },
  { editor: { hasProxySetting: false }, isUsed: true },
  { editor: { hasProxySetting: true }, isUsed: false },
])("uses the proxy in npm's settings unless the editor sets one: $editor", async ({ editor, isUsed }) => {
  const { server: target, host: targetHost } = await startRegistry(sendArchive);
  const { server: proxy, host } = await listen(sendArchive);
  const tunnels: string[] = [];
  proxy.on("connect", ({ url }, socket) => {
    tunnels.push(url);
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    target.emit("connection", socket);
  });
  vi.stubEnv("npm_config_proxy", `http://${host}`);
  await obtainTool(TOOL, (_, download) => download(() => {}, undefined, editor));
  expect(tunnels).toEqual(isUsed ? [targetHost] : []);
});

describe.each([
  { frontEnd: "the command line", editor: undefined },
  { frontEnd: "the editor", editor: { hasProxySetting: false } },
])("in $frontEnd", ({ editor }) => {
  const agree: DownloadConsent = (_, download) => download(() => {}, undefined, editor);

  it.each([
    [
      "a truncated download",
      (response) => sendPartialArchive(response, () => setTimeout(() => response.destroy(), 50)),
      "closed before the download finished",
    ],
    ["a wrong hash", (response) => response.end(Buffer.from(ARCHIVE).fill(0, 99, 120)), "the expected checksum"],
    ["a longer file", (response) => response.end(Buffer.concat([ARCHIVE, ARCHIVE])), "the expected checksum"],
    ["a missing package", (response) => response.writeHead(404).end(), "status 404"],
  ])("keeps nothing of %s, and succeeds the next time", async (_, respond, expectedMessage) => {
    await startRegistry((response) => (requests.length === 1 ? respond(response) : sendArchive(response)));
    await expect(obtainTool(TOOL, agree)).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringContaining(expectedMessage),
    });
    expect(listCachedFiles()).toEqual([]);
    expect(existsSync(await obtainTool(TOOL, agree))).toBe(true);
  });

  it("can be cancelled", async () => {
    await startRegistry((response) => sendPartialArchive(response));
    const cancel = new AbortController();
    const cancelling: DownloadConsent = (_, download) => download(() => cancel.abort(), cancel.signal, editor);
    await expect(obtainTool(TOOL, cancelling)).rejects.toMatchObject({ name: "AbortError" });
    expect(listCachedFiles()).toEqual([]);
  });

  it("retries a 503, and reports one that persists", async () => {
    await startRegistry((response) =>
      requests.length < 7 ? response.writeHead(503, { "retry-after": "0" }).end("busy") : sendArchive(response),
    );
    await expect(obtainTool(TOOL, agree)).rejects.toThrow("status 503 after 3 retries");
    expect(requests).toHaveLength(4);
    expect(existsSync(await obtainTool(TOOL, agree))).toBe(true);
    expect(requests).toHaveLength(7);
  });

  it("follows a redirect, and sends the registry's login to no other origin", async () => {
    const { host: mirrorHost } = await listen(sendArchive);
    const { host } = await listen((response) =>
      response.writeHead(302, { location: `http://${mirrorHost}/a.tgz` }).end(),
    );
    vi.stubEnv("npm_config_registry", `http://me:tulip@${host}/`);
    await obtainTool(TOOL, agree);
    expect(requests.map(({ headers }) => headers.authorization)).toEqual([`Basic ${btoa("me:tulip")}`, undefined]);
  });
});

it("explains the offline installation, which works", async () => {
  const { server, host } = await startRegistry(sendArchive);
  server.close();
  vi.stubEnv("npm_config_registry", `http://me:tulip@${host}/`);
  const error = await obtainTool(TOOL, agree).catch((each) => each);
  expect(error.message).toMatch(/ECONNREFUSED.*put acme-tool-1\.0\.0\.tgz .* ARDUINO_MYSQL_TOOLS/);
  expect(error.message).not.toContain("tulip");
  vi.stubEnv("ARDUINO_MYSQL_TOOLS", createTempDirectory({ "acme-tool-1.0.0.tgz": ARCHIVE }));
  expect(existsSync(await obtainTool(TOOL, refuse))).toBe(true);
});

it("gives concurrent runs the same complete directory", async () => {
  const waiting: ServerResponse[] = [];
  await startRegistry((response) => waiting.push(response) === 3 && waiting.forEach(sendArchive));
  const directories = await Promise.all([1, 2, 3].map(() => obtainTool(TOOL, agree)));
  expect([new Set(directories).size, listCachedFiles().length]).toEqual([1, 2]);
});

const canMount = spawnSync("unshare", ["--mount", "true"]).status === 0;
if (!canMount) console.warn("SKIPPED: the test of a full disk needs a mount namespace, which needs root on Linux.");

it.skipIf(!canMount)("says that the disk is full, and leaves nothing on it", async () => {
  await startRegistry(sendArchive);
  const script = `require("./extension/src/download/obtain-tool.ts")
    .obtainTool(${JSON.stringify(TOOL)}, (_, download) => download(() => {})).catch(({ message }) => console.log(message))`;
  const shell = 'mount -t tmpfs -o size=100k none "$0" && node_modules/.bin/tsx -e "$1" && find "$0" -type f';
  const { stdout } = await promisify(execFile)("unshare", ["--mount", "sh", "-c", shell, cache, script], {
    cwd: getPackagePath(),
  });
  expect(stdout).toMatch(/^The disk is full: the test tool needs 1 MB in .* Free some space, and try again\.\n$/);
});
