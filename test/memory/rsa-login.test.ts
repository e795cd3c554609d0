import { expect, it } from "vitest";
import { sumBytes } from "../../extension/src/memory/peak-items";
import { describeRsaLogin } from "../../extension/src/rules/support/memory-status";
import { analyzeSketch, createSketchText, type SketchOptions } from "../testbed/sketches";

const SWITCH = "#define MYSQL_DIRECT_NATIVE_ONLY\n";
const withSchemaDump = (head: string) => ({
  schemaFiles: [{ path: "d.sql", text: `${head}\nCREATE TABLE t (a INT);` }],
});

const ALLOW = "conn.allow_public_key_retrieval();";
const PIN = 'conn.pin_server_key(F("00"));';

async function computeBudget(top: string, setup = "", options: SketchOptions = {}) {
  const text = top + createSketchText("").replace("void setup() {", `$& ${setup}\n`);
  return (await analyzeSketch(text, { library: "bundled", preamble: "none", ...options })).budget;
}

it.each([
  ["with a pinned key", "", PIN, {}],
  ["when retrieval is allowed, on a 32-bit board", "", ALLOW, { board: "due" }],
  ["when a pinned key overrides the switch", SWITCH, PIN, {}],
  ["when TLS is used only on some paths", "", `${PIN} if (digitalRead(2)) conn.use_tls(nullptr);`, {}],
  ["when a test found MariaDB at another address", "", ALLOW, { mariaDbServers: ["192.0.2.11:3306"] }],
  [
    "when MariaDB's tool dumped a MySQL server",
    "",
    ALLOW,
    withSchemaDump("-- MariaDB dump 10.19\n-- Server version\t9.1.0"),
  ],
])("counts the RSA login %s", async (_, top, code, options) => {
  const budget = await computeBudget(top, code, options);
  expect(budget.withoutRsa.free - budget.free).toBeGreaterThan(600);
  expect(budget.peak.description).toContain("RSA");
  expect(sumBytes(budget.items)).toBe(budget.sram - budget.free);
  expect(describeRsaLogin(budget)).toContain(`is counted. Without it ${budget.withoutRsa.free} bytes stay free`);
});

it.each([
  ["no server key", "", "", {}],
  ["MYSQL_DIRECT_NATIVE_ONLY", SWITCH, "", {}],
  ["TLS", "", `${PIN} conn.use_tls(nullptr);`, {}],
  ["the last test", "", ALLOW, { mariaDbServers: ["192.0.2.10:3306"] }],
  ["the schema file", "", ALLOW, withSchemaDump("-- Server version\t10.11.6-MariaDB-0+deb12u1")],
])("leaves it out because of %s, and says so", async (cause, top, code, options) => {
  const budget = await computeBudget(top, code, options);
  expect(budget.free).toBe(budget.withoutRsa.free);
  expect(describeRsaLogin(budget)).toMatch(new RegExp(`not counted, because .*${cause}`));
});

it("does not mention it for a library that has none", async () => {
  expect(describeRsaLogin(await computeBudget("", "", { library: "1.2" }))).toBeUndefined();
});
