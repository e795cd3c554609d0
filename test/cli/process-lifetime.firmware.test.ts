import { execFileSync, spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { getPackagePath } from "../../extension/src/project/package-root";
import { BASELINE_SCHEMA, BASELINE_SKETCH } from "../rehearsal/baseline-sketch";
import { createTempDirectory } from "../testbed/files";

const CLOCK_TICKS_PER_SECOND = 100;

/** Lists the processes whose environment has `TMPDIR=temporaryDirectory`. */
function listProcesses(temporaryDirectory: string) {
  return readdirSync("/proc").flatMap((pid) => {
    try {
      const readProcFile = (name: string) => readFileSync(`/proc/${pid}/${name}`, "latin1");
      if (!/^\d+$/.test(pid) || !readProcFile("environ").includes(`TMPDIR=${temporaryDirectory}\0`)) return [];
      const userTicks = Number(readProcFile("stat").split(") ")[1].split(" ")[11]);
      return { pid: Number(pid), command: readProcFile("cmdline"), cpuSeconds: userTicks / CLOCK_TICKS_PER_SECOND };
    } catch {
      return [];
    }
  });
}

/** Takes minutes to compile: 4,096 constant expressions of 100,000 iterations each. */
const SLOW_TO_COMPILE = `template <int N> constexpr long spin() { long n = 0; for (long i = 0; i < 100000; i++) n ^= i + N; return n; }
template <int N, int D> struct Tree { static constexpr long value = Tree<2 * N, D - 1>::value ^ Tree<2 * N + 1, D - 1>::value; };
template <int N> struct Tree<N, 0> { static constexpr long value = spin<N>(); };
long checksum = Tree<1, 12>::value;
`;

it.runIf(process.platform === "linux").each([
  // Reading the FIFO blocks the preprocessor.
  { phase: "the AVR compile", board: "uno", prefix: '#include "FIFO"\n', command: "cc1plus", minCpuSeconds: 0 },
  { phase: "the wasm compile", board: "esp32", prefix: SLOW_TO_COMPILE, command: "clang.worker", minCpuSeconds: 6 },
  { phase: "the sandbox's start", board: "esp32", prefix: "", command: "sandbox.worker", minCpuSeconds: 0 },
  { phase: "a scenario", board: "esp32", prefix: "", command: "runner.worker", minCpuSeconds: 1 },
])(
  "leaves no process when its parent gets SIGKILL during $phase",
  async ({ board, prefix, command, minCpuSeconds }) => {
    const temporaryDirectory = createTempDirectory();
    const fifoPath = join(temporaryDirectory, "blocking.h");
    execFileSync("mkfifo", [fifoPath]);
    const cwd = createTempDirectory({
      "shed/shed.ino": prefix.replace("FIFO", fifoPath) + BASELINE_SKETCH,
      "shed/schema.sql": BASELINE_SCHEMA,
    });
    const parent = spawn(process.execPath, [getPackagePath("dist", "cli.js"), "rehearse", "shed", "--board", board], {
      cwd,
      env: { ...process.env, TMPDIR: temporaryDirectory },
      stdio: "ignore",
    });
    const listOwnProcesses = () => listProcesses(temporaryDirectory);
    onTestFinished(() => {
      for (const { pid } of listOwnProcesses()) process.kill(pid, "SIGKILL");
    });
    const isInPhase = () =>
      listOwnProcesses().some((child) => child.command.includes(command) && child.cpuSeconds >= minCpuSeconds);
    await expect.poll(isInPhase, { timeout: 180_000 }).toBe(true);
    parent.kill("SIGKILL");
    await expect.poll(listOwnProcesses, { timeout: 20_000 }).toEqual([]);
  },
);
