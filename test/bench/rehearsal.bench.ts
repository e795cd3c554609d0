import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { getPackagePath } from "../../extension/src/project/package-root";
import { createTemporaryDirectory } from "../../extension/src/sandbox/installed/temporary-directory";
import { runScript } from "../../extension/tools/programs";
import { BASELINE_SCHEMA, BASELINE_SKETCH } from "../rehearsal/baseline-sketch";
import { installClang } from "../testbed/downloads";
import { getBenchLibraries, TEST_LIBRARIES } from "../testbed/toolchain";
import { writeFiles } from "../testbed/write-files";

const [TARGET_SECONDS, TARGET_MB] = [30, 2048];
const MARKER_VARIABLE = `REHEARSAL_BENCH=${process.pid}`;

/** The total of every process that has inherited MARKER_VARIABLE, from Linux's /proc. */
function readResidentMegabytes(): number {
  const kilobytes = readdirSync("/proc").map((pid) => {
    try {
      if (!readFileSync(`/proc/${pid}/environ`, "latin1").includes(MARKER_VARIABLE)) return 0;
      return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "latin1"))?.[1] ?? 0);
    } catch {
      return 0;
    }
  });
  return kilobytes.reduce((sum, each) => sum + each) / 1024;
}

/** The whole command, from its start to its end. */
async function measure(directory: string, board: string, sandbox: string, ...more: string[]) {
  const libraries = [...getBenchLibraries(), TEST_LIBRARIES].flatMap((each) => ["--libraries", each]);
  const args = [
    getPackagePath("dist", "cli.js"),
    "rehearse",
    directory,
    "--board",
    board,
    "--json",
    "--download",
    ...libraries,
    ...more,
  ];
  const env = { ...process.env, ARDUINO_MYSQL_SANDBOX: sandbox, ...Object.fromEntries([MARKER_VARIABLE.split("=")]) };
  const started = performance.now();
  const child = spawn(process.execPath, args, { env, stdio: ["ignore", "pipe", "ignore"] });
  let megabytes = 0;
  const timer = setInterval(() => {
    megabytes = Math.max(megabytes, readResidentMegabytes());
  }, 250);
  const [output] = await Promise.all([text(child.stdout), once(child, "exit")]).finally(() => clearInterval(timer));
  if (JSON.parse(output).verdict !== "works") throw new Error(`The sketch did not work on the ${board}: ${output}`);
  return { seconds: (performance.now() - started) / 1000, megabytes };
}

runScript(async () => {
  await installClang();
  const root = createTemporaryDirectory("bench");
  writeFiles(root, { "shed/shed.ino": BASELINE_SKETCH, "shed/schema.sql": BASELINE_SCHEMA });
  const rows = [];
  try {
    for (const board of ["esp32", "uno"]) {
      await measure(join(root, "shed"), board, "embedded", "--scenario", "good-day");
      for (const sandbox of ["installed", "embedded"]) {
        const { seconds, megabytes } = await measure(join(root, "shed"), board, sandbox);
        const isMet = seconds <= TARGET_SECONDS && megabytes <= TARGET_MB;
        if (!isMet) process.exitCode = 1;
        const target = `${TARGET_SECONDS} s, ${TARGET_MB} MB: ${isMet ? "met" : "MISSED"}`;
        rows.push({ board, sandbox, seconds: Number(seconds.toFixed(1)), MB: Math.round(megabytes), target });
      }
    }
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
  console.table(rows);
});
