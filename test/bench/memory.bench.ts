// Compares the SRAM estimate with the compiler and the virtual board. `npm run bench memory`; docs/benchmarks.md.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { findInstalledConnectors } from "../../extension/src/project/installed-connectors";
import { getMemoryStatus } from "../../extension/src/rules/support/memory-status";
import { LIBRARIES, type LibraryId } from "../../extension/src/targets/libraries";
import {
  estimateMemory,
  loadSketches,
  measureDriverShortfall,
  measureMemory,
  type SketchSet,
  type Trial,
} from "../memory/corpus";
import { seedCorpusDatabase } from "../memory/corpus-database";
import type { TestServer } from "../testbed/database-server";
import { startMariaDb } from "../testbed/mariadb";
import { getBenchLibraries } from "../testbed/toolchain";

const TARGETS = { globals: 3, medianPeak: 5, worstPeak: 10 };
const libraries = getBenchLibraries();
const hasOfficialEthernet = libraries.some((directory) => existsSync(join(directory, "Ethernet")));

type Row = Awaited<ReturnType<typeof compareEstimate>>;

async function compareEstimate(trial: Trial, server: TestServer) {
  const { model, budget, diagnostics: findings } = await estimateMemory(trial);
  const measured = await measureMemory(trial, server, libraries);
  // With the test Ethernet driver, the measurement is corrected to the size of the official library.
  const shortfall = hasOfficialEthernet ? 0 : await measureDriverShortfall(trial, libraries);
  const [globals, peak] = [measured.static + shortfall, budget.sram - measured.free + shortfall];
  const runsOut = measured.runsOut || peak > budget.sram;
  if (!runsOut && measured.statements === 0) throw new Error(`${trial.name} sent nothing on the ${trial.board}.`);
  return {
    ...trial,
    globals,
    globalsError: 100 * (budget.static / globals - 1),
    peak,
    peakError: 100 * ((budget.sram - budget.free) / peak - 1),
    runsOut,
    verdict: getMemoryStatus(model, budget, findings),
  };
}

/** A stock library serves only the sketches that are written for it. */
function isCompatible(library: LibraryId, text: string): boolean {
  return library === "bundled" || LIBRARIES[library].headers.some((header) => text.includes(`<${header}>`));
}

function printRow({ name, board, globals, globalsError, peak, peakError, runsOut, verdict }: Row): void {
  const figure = (bytes: number, error: number) => `${bytes}`.padStart(6) + `${error.toFixed(1)}%`.padStart(8);
  const use = runsOut ? "runs out".padStart(14) : figure(peak, peakError);
  console.log(`${name.padEnd(20)}${board.padEnd(5)}${figure(globals, globalsError)}${use}  ${verdict.brief}`);
}

/** Returns whether the targets are met. A run that ends early has no peak to compare. */
function summarize(rows: Row[]): boolean {
  const globals = Math.max(...rows.map(({ globalsError }) => Math.abs(globalsError)));
  const completedRuns = rows.filter(({ runsOut }) => !runsOut);
  const peaks = completedRuns.map(({ peakError }) => Math.abs(peakError)).sort((a, b) => a - b);
  const [median, worst] = [peaks[peaks.length >> 1], peaks[peaks.length - 1]];
  const falseFitCount = rows.filter(({ runsOut, verdict }) => runsOut && verdict.status === "fits").length;
  const falseFailureCount = completedRuns.filter(({ verdict }) => verdict.status === "fails").length;
  console.log(`Globals, worst error:   ${globals.toFixed(1)}% (target ${TARGETS.globals}%)`);
  console.log(`Peak use, median error: ${median.toFixed(1)}% (target ${TARGETS.medianPeak}%)`);
  console.log(`Peak use, worst error:  ${worst.toFixed(1)}% (target ${TARGETS.worstPeak}%)`);
  console.log(`Said to fit, ran out:   ${falseFitCount} of ${rows.length - completedRuns.length} (target 0)`);
  console.log(`Said to fail, ran:      ${falseFailureCount} of ${completedRuns.length}`);
  return (
    globals <= TARGETS.globals && median <= TARGETS.medianPeak && worst <= TARGETS.worstPeak && falseFitCount === 0
  );
}

async function main(): Promise<void> {
  const library = (await findInstalledConnectors(libraries))[0]?.library ?? "bundled";
  const driver = hasOfficialEthernet
    ? "the given Ethernet library"
    : "the test Ethernet driver, corrected for its size";
  const server = await startMariaDb();
  try {
    await seedCorpusDatabase(server);
    for (const set of ["calibration", "held-out"] satisfies SketchSet[]) {
      const sketches = loadSketches(set).filter(({ text }) => isCompatible(library, text));
      console.log(`\n${sketches.length} ${set} sketches, with ${LIBRARIES[library].name} and ${driver}`);
      console.log(`${"Sketch".padEnd(20)}Board Globals error  Peak   error  Verdict`);
      const rows: Row[] = [];
      for (const sketch of sketches) {
        const boards = ["uno", "mega"] as const;
        const pair = await Promise.all(boards.map((board) => compareEstimate({ ...sketch, board, library }, server)));
        pair.forEach(printRow);
        rows.push(...pair);
      }
      if (!summarize(rows) && set === "held-out") process.exitCode = 1;
    }
  } finally {
    await server.stop();
  }
}

void main();
