import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { getPackagePath } from "../../extension/src/project/package-root";
import { NODE_BUILD_OPTIONS } from "../../extension/tools/bundle";
import { findProgram, runScript } from "../../extension/tools/programs";
import { GREENHOUSE } from "../testbed/sample-sketches";
import { createAnalysisInput } from "../testbed/sketches";
import { createLargeSketch } from "./large-sketch";

function measureMedianMs(warmUps: number, runs: number, work: () => void) {
  const times = Array.from({ length: warmUps + runs }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return times.slice(warmUps).sort((a, b) => a - b)[runs >> 1];
}

function measureCppcheckMs(text: string) {
  const cppcheck = findProgram("cppcheck");
  if (!cppcheck) return undefined;
  const directory = mkdtempSync(join(tmpdir(), "arduino-mysql-bench-"));
  try {
    const file = join(directory, "sketch.cpp");
    writeFileSync(file, text);
    return measureMedianMs(1, 5, () =>
      execFileSync(cppcheck, ["--quiet", "--enable=warning", "--platform=avr8", "-DPROGMEM=", file], {
        stdio: "ignore",
      }),
    );
  } finally {
    rmSync(directory, { recursive: true });
  }
}

function measureCheckMs() {
  const bytes = Array.from(
    { length: 170_000 },
    (_, at) => `0x${((at * 37) % 256).toString(16).padStart(2, "0")},${at % 16 === 15 ? "\n" : " "}`,
  );
  const directory = mkdtempSync(join(tmpdir(), "arduino-mysql-bench-"));
  const check = () =>
    measureMedianMs(1, 7, () =>
      spawnSync(process.execPath, [getPackagePath("dist", "cli.js"), "check", join(directory, "g.ino")]),
    );
  try {
    writeFileSync(join(directory, "g.ino"), GREENHOUSE);
    const plain = check();
    writeFileSync(join(directory, "logo.h"), `const unsigned char logo[] PROGMEM = {\n${bytes.join("")}};\n`);
    writeFileSync(join(directory, "g.ino"), `#include "logo.h"\n${GREENHOUSE}`);
    return [plain, check()];
  } finally {
    rmSync(directory, { recursive: true });
  }
}

/** Bundled as the product is: tsx adds work to every closure. */
async function loadAsShipped() {
  const outfile = getPackagePath("test-results", "analyzer.js");
  await build({ ...NODE_BUILD_OPTIONS, entryPoints: ["extension/src/project/analyzer.ts"], outfile });
  return require(outfile).loadAnalyzer();
}

runScript(async () => {
  const analyze = await loadAsShipped();
  let edits = 0;
  // Each run has a new name in one function, as after a keystroke.
  const reanalysisMs = (lines: number, warmUps: number, runs: number) => {
    const text = createLargeSketch(lines);
    return measureMedianMs(warmUps, runs, () => {
      const { model } = analyze(
        createAnalysisInput(text.replace("long sum = 0;", `long sum = 0; int typed${edits++};`)),
      );
      if (model.problems.length > 0 || model.queries.length !== lines / 25)
        throw new Error("The analysis was not complete.");
    });
  };
  const first = measureMedianMs(0, 1, () => analyze(createAnalysisInput(createLargeSketch(1000))));
  const early = reanalysisMs(1000, 0, 21);
  const small = reanalysisMs(1000, 60, 41);
  const large = reanalysisMs(10_000, 2, 9);
  const cppcheck = measureCppcheckMs(createLargeSketch(1000));
  const [example, withBitmap] = measureCheckMs();
  const rows = [
    { figure: "First analysis, 1,000 lines (ms)", value: first, target: "", met: true },
    { figure: "Re-analysis, 1,000 lines, first 21 edits (ms)", value: early, target: "", met: true },
    { figure: "Re-analysis, 1,000 lines (ms)", value: small, target: "at most 30", met: small <= 30 },
    { figure: "Re-analysis, 10,000 lines (ms)", value: large, target: "", met: true },
    { figure: "10,000 lines / 1,000 lines", value: large / small, target: "at most 12", met: large / small <= 12 },
    { figure: "check on the example, whole process (ms)", value: example, target: "at most 300", met: example <= 300 },
    {
      figure: "check with a 1 MB bitmap header (ms)",
      value: withBitmap,
      target: "at most 1,000",
      met: withBitmap <= 1000,
    },
    ...(cppcheck
      ? [
          { figure: "cppcheck, 1,000 lines (ms)", value: cppcheck, target: "", met: true },
          {
            figure: "cppcheck / re-analysis",
            value: cppcheck / small,
            target: "at least 5",
            met: cppcheck / small >= 5,
          },
        ]
      : []),
  ];
  console.table(rows.map((row) => ({ ...row, value: Number(row.value.toFixed(1)) })));
  if (!cppcheck) console.log("Skipped: the comparison with cppcheck, which is not installed.");
  if (rows.some(({ met }) => !met)) process.exitCode = 1;
});
