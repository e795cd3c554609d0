import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { getPackagePath } from "../../extension/src/project/package-root";
import { BASELINE_SCHEMA, BASELINE_SKETCH, editBaselineSketch } from "../rehearsal/baseline-sketch";
import { runCli } from "../testbed/cli";
import { createTempDirectory } from "../testbed/files";

const cwd = () =>
  createTempDirectory({
    "shed/shed.ino": editBaselineSketch(["(celsius, light)", "(celsius, lihgt)"], ["  readJob();\n", ""]),
    "tables.sql": BASELINE_SCHEMA,
  });
const rehearse = (...args: string[]) =>
  runCli(["rehearse", "shed", "--board", "esp32", "--schema", "tables.sql", ...args], { cwd: cwd() });

it("gives the verdict, the scenarios and the diagnostics as JSON, and status 1", async () => {
  const { status, stdout } = await rehearse("--json");
  const { verdict, library, scenarios, diagnostics } = JSON.parse(stdout);
  expect({ status, verdict, library, diagnostics }).toMatchObject({
    status: 1,
    library: { id: "1.2", substitute: "MySQL Direct" },
    verdict: "fails",
    diagnostics: [
      { rule: "statements-refused", severity: "error", file: "shed/shed.ino", line: 29, scenarios: ["good-day"] },
    ],
  });
  expect(scenarios.slice(0, 2)).toMatchObject([
    {
      id: "good-day",
      status: "fails",
      maxLoopMs: expect.any(Number),
      message: expect.stringContaining("Unknown column 'lihgt'"),
    },
    {
      id: "server-away",
      status: "skipped",
      maxLoopMs: null,
      message: expect.stringContaining("the baseline scenario (good-day) did not pass"),
    },
  ]);
});

it("replays one scenario with the user's inputs, and shows no password", async () => {
  const { stdout, stderr } = await rehearse(
    "--scenario",
    "good-day",
    "--pin",
    "A0=77",
    "--sensor",
    "ds18b20.temperature=5",
  );
  expect(stdout).toMatch(
    /^\[1:00\.\d+\] INSERT .*\(5\.00, 77\) -> Error 1054[\s\S]*^Not stored\.$[\s\S]*^Verdict: fails\./m,
  );
  expect(stdout + stderr).not.toContain("tulip");
});

it.each([
  [["--scenario", "rain"], "The scenarios are good-day, "],
  [["--server", "127.0.0.1:1"], "never your server"],
  [["--pin", "A0"], "Write --pin as"],
])("refuses %j", async (args, expectedMessage) => {
  expect(await rehearse(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(expectedMessage) });
});

it("leaves no sandbox behind after Ctrl+C", async () => {
  const [directory, temporary] = [
    createTempDirectory({ "shed/shed.ino": BASELINE_SKETCH, "shed/schema.sql": BASELINE_SCHEMA }),
    createTempDirectory(),
  ];
  const args = [getPackagePath("dist", "cli.js"), "rehearse", join(directory, "shed"), "--board", "esp32"];
  const child = spawn(process.execPath, args, { env: { ...process.env, TMPDIR: temporary } });
  await once(child.stdout, "data");
  expect(readdirSync(temporary)).not.toEqual([]);
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([130, null]);
  expect(readdirSync(temporary)).toEqual([]);
});
