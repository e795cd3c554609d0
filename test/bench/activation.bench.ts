import { mkdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { getPackagePath } from "../../extension/src/project/package-root";
import { runScript } from "../../extension/tools/programs";
import { writeVsix } from "../../extension/tools/vsix";
import { runInExtensionHost } from "../testbed/extension-host";

const STARTS = 3;

runScript(async () => {
  const results = getPackagePath("test-results");
  mkdirSync(results, { recursive: true });
  process.env.FIGURES_FILE = join(results, "activation.json");
  const runs: number[][] = [];
  for (let start = 0; start < STARTS; start++) {
    await runInExtensionHost(join(__dirname, "activation-probe.ts"));
    runs.push(JSON.parse(readFileSync(process.env.FIGURES_FILE, "utf8")));
  }
  await writeVsix(join(results, "measured.vsix"));
  const median = (index: number): number =>
    Math.round(runs.map((run) => run[index]).sort((a, b) => a - b)[STARTS >> 1]);
  const rows: Record<string, { measured: number; target?: number }> = {
    "Activation, with loading the code (ms)": { measured: median(0), target: 150 },
    "Activation, CPU time of the extension host (ms)": { measured: median(3) },
    "Opening the example to its warning (ms)": { measured: median(1) },
    "Edit to new findings (ms)": { measured: median(2) },
    "Keystroke to findings, 1,000 lines (ms)": { measured: median(4), target: 120 },
    "Longest pause of the extension host (ms)": { measured: median(5), target: 30 },
    "Size of the .vsix (kB)": {
      measured: Math.ceil(statSync(join(results, "measured.vsix")).size / 1000),
      target: 3000,
    },
  };
  console.table(rows);
  if (Object.values(rows).some(({ measured, target }) => measured > (target ?? measured))) process.exitCode = 1;
});
