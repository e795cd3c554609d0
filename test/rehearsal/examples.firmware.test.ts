// The sketches that the product hands out.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { getPackagePath } from "../../extension/src/project/package-root";
import { generateSketchFiles } from "../generate/fixtures";
import { runCli } from "../testbed/cli";
import { createTempDirectory } from "../testbed/files";
import { sampleCases } from "../testbed/sample-cases";
import { listFailures, runRehearsal } from "./run-rehearsal";

const EXAMPLES = getPackagePath("extension", "connector", "examples");
const read = (...path: string[]) => readFileSync(join(...path), "utf8");

// The virtual board has no TLS.
const examples = readdirSync(EXAMPLES).filter((name) => !/\.|^Tls/.test(name));

it.each(sampleCases(examples, 5, 2))("the example %s works", async (name) => {
  const files = { [`${name}.ino`]: read(EXAMPLES, name, `${name}.ino`), "garden.sql": read(EXAMPLES, "garden.sql") };
  const report = await runRehearsal(files, { board: name === "WiFiInsert" ? "esp32" : "uno" });
  expect([report.verdict, ...listFailures(report)]).toEqual(["works"]);
});

const generated = (
  [
    ["nodemcu", "esp8266"],
    ["uno", "ethernet"],
    ["esp32", "esp32"],
    ["mega", "ethernet-static"],
    ["uno-r4-wifi", "wifis3"],
    ["nano-33-iot", "wifinina"],
  ] as const
).flatMap(([board, network]) =>
  (["bundled", "1.2"] as const).flatMap((library) =>
    (["insert", "select"] as const).map((verb) => ({ board, network, library, verb })),
  ),
);

it.each(sampleCases(generated, 17, 3))("a generated sketch works: $verb, $board, $library", async (choices) => {
  const report = await runRehearsal(generateSketchFiles(choices), { board: choices.board });
  expect([report.verdict, ...listFailures(report)]).toEqual(["works"]);
});

it("a generated logger with a queue works, and loses nothing when the server restarts", async () => {
  const out = join(createTempDirectory(), "shed");
  await runCli([
    "generate",
    "insert",
    "--queue",
    "--board",
    "esp32",
    "--table",
    "home.shed",
    "--readings",
    "level",
    "--out",
    out,
  ]);
  const { verdict, scenarios } = await runRehearsal(
    Object.fromEntries(readdirSync(out).map((file) => [file, read(out, file)])),
  );
  expect(verdict).toBe("works");
  expect(scenarios.find(({ id }) => id === "server-restart")).toMatchObject({ lost: 0, doubled: 0 });
  expect(scenarios.filter(({ doubled }) => doubled > 0)).toEqual([]);
});
