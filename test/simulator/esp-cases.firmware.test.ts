import { readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { getPackagePath } from "../../extension/src/project/package-root";
import type { TestServer } from "../testbed/database-server";
import type { RunOptions } from "../testbed/firmware";
import { startMariaDb } from "../testbed/mariadb";
import { buildOnBoard, runOnBoard } from "../testbed/wasm-sketch";

const CASES = getPackagePath("test", "simulator", "fixtures", "esp-cases");
const BEAT = "INSERT INTO farm.beat VALUES (1)";
let server: TestServer;

beforeAll(async () => {
  server = await startMariaDb();
  await server.query(`CREATE DATABASE farm; CREATE DATABASE shed; CREATE TABLE shed.readings (level INT);
    CREATE TABLE farm.beat (n TEXT); CREATE TABLE farm.gate AS SELECT NULL AS closed_on;
    CREATE USER probe@'%' IDENTIFIED BY 'made-up'; GRANT ALL ON *.* TO probe@'%'`);
});
afterAll(() => server?.stop());

const noticed = (words: string) =>
  expect.arrayContaining([expect.objectContaining({ message: expect.stringContaining(words) })]);
const sends = (sql: string | RegExp) => ({
  sql: expect.arrayContaining([typeof sql === "string" ? sql : expect.stringMatching(sql)]),
});
const FAILED_DHT = { sensors: { "dht.temperature": null } };

const RUNS: Record<string, [expected: object, options?: RunOptions]> = {
  async_handler: [{ exchanges: [] }],
  dht_int: [sends(/VALUES \(-?\d+\)$/), FAILED_DHT],
  empty_variant: [sends("INSERT INTO farm.beat VALUES ('')")],
  fix_cpp_no_header: [sends(/^INSERT/), { seconds: 3 }],
  fix_float_unbounded: [sends(/VALUES \(100000002004087734272\.00\)/), { serialInput: "1e20" }],
  fix_heat_index: [sends("INSERT INTO farm.air VALUES (nan, nan)"), FAILED_DHT],
  fix_noop_guard: [sends(BEAT)],
  leak_bounded_setup: [{ traffic: { logins: { accepted: 1 } } }],
  leak_reset: [{ ...sends(BEAT), notices: noticed("restarted"), diagnostics: [] }, { seconds: 60 }],
  password_typed: [sends(BEAT), { serialInput: "made-up" }],
  placeholder_name: [{ traffic: { firstRefusedStatement: { text: "INSERT INTO MY FARM.MY LOG VALUES (1)" } } }],
  platformio_flags: [{ exchanges: [], notices: noticed("not on the network") }],
  reconnect_fails: [{ traffic: { logins: { accepted: 4 }, rowsWritten: 4 } }, { seconds: 20 }],
  secure_client: [{ exchanges: [], notices: noticed("no TLS") }],
  shared_client: [sends(BEAT)],
  sql_null_test: [{ lines: expect.arrayContaining(["closed"]) }],
  wifi_no_wait: [{ exchanges: [], resets: 0 }],
  wifi_off_after_close: [{ traffic: { rowsWritten: 2 } }, { seconds: 70 }],
};

const REFUSED: Record<string, [file: string, words: string]> = {
  other_library: ["other_library.ino", "MySQL.h was not found"],
  secrets_missing: ["secrets_missing.ino", "private.h was not found"],
  stale_unrelated_typo: [expect.not.stringContaining("stale"), "expected ';'"],
  typo_exit0: ["typo_exit0.ino", "expected ';'"],
};

it("has an expectation for every case", () => {
  expect(Object.keys({ ...RUNS, ...REFUSED }).toSorted()).toEqual(readdirSync(CASES).toSorted());
});

it.each(Object.entries(RUNS))("%s runs", async (name, [expected, options]) => {
  expect(await runOnBoard({ directory: join(CASES, name) }, { server, ...options })).toMatchObject({
    stop: "time",
    ...expected,
  });
});

it.each(Object.entries(REFUSED))("%s does not compile", async (name, [file, words]) => {
  const { messages } = await buildOnBoard({ directory: join(CASES, name) });
  expect(messages).toMatchObject([{ file, message: expect.stringContaining(words) }]);
});
