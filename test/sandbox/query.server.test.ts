import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { runCli } from "../testbed/cli";
import { EMBEDDED_ARCHIVE } from "../testbed/downloads";
import { createTempDirectory } from "../testbed/files";
import { createSendingSketch } from "../testbed/sandbox";

const SCHEMA = "CREATE TABLE log (v INT); INSERT INTO log VALUES (41);";

async function runQueryCommand(statements: string[], args: string[] = [], env = {}) {
  const cwd = createTempDirectory({ "a/a.ino": createSendingSketch(statements), "elsewhere.sql": SCHEMA });
  const { status, stdout, stderr } = await runCli(["query", "a", "--sandbox", "--json", ...args], { cwd, env });
  return { status, stderr, results: stdout && JSON.parse(stdout).results };
}

it("downloads the embedded server once, and only with --download", async () => {
  const requests: string[] = [];
  const registry = createServer(
    ({ url }, response) => requests.push(url) && response.end(readFileSync(EMBEDDED_ARCHIVE)),
  );
  await once(registry.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void registry.close());
  const cache = createTempDirectory();
  const inherited = Object.keys(process.env).filter((name) => /proxy$|^npm_config_/i.test(name));
  const env = {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    ARDUINO_MYSQL_SANDBOX: "embedded",
    XDG_CACHE_HOME: cache,
    npm_config_userconfig: join(cache, "user"),
    npm_config_globalconfig: join(cache, "global"),
    npm_config_registry: `http://127.0.0.1:${(registry.address() as AddressInfo).port}`,
  };
  const select = (...args: string[]) =>
    runQueryCommand(["SELECT v FROM garden.log"], ["--schema", "elsewhere.sql", ...args], env);
  expect(await select()).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/lite4mariadb 0.1.2 \(GPL-2.0\): 6 MB.*Add --download/),
  });
  expect(requests).toEqual([]);
  expect(await select("--download")).toMatchObject({
    status: 0,
    results: [{ rows: [["41"]] }],
    stderr: expect.stringContaining("13.1.0, embedded"),
  });
  expect(await select()).toMatchObject({ status: 0 });
  expect(requests).toEqual(["/lite4mariadb/-/lite4mariadb-0.1.2.tgz"]);
});

it("fails for an error in the sketch, and only warns of its own limits", async () => {
  const own = ["CREATE TABLE garden.mine (a INT)", "INSERT INTO garden.mine VALUES (1)", "SELECT * FROM shed.unknown"];
  expect(await runQueryCommand(own)).toMatchObject({
    status: 0,
    results: [
      { ok: true },
      { status: "pass", affectedRows: 1 },
      {
        status: "warn",
        message: expect.stringMatching(/shed\.unknown' doesn't exist[^.]*\.$/),
        notes: [{ text: expect.stringContaining("no schema for shed.unknown") }],
      },
    ],
  });
  expect(
    await runQueryCommand(
      ["SELECT w FROM garden.log", "SELECT SLEEP(100)", "SELECT v FROM garden.log"],
      ["--schema", "elsewhere.sql", "--time-limit", "1"],
    ),
  ).toMatchObject({
    status: 1,
    results: [{ status: "fail", errno: 1054 }, { message: expect.stringContaining("within 1 s") }, { rows: [["41"]] }],
  });
});

it("rejects --server together with --sandbox", async () => {
  expect(await runQueryCommand([], ["--server", "127.0.0.1:1"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("'--sandbox' cannot be used with option '--server"),
  });
});
