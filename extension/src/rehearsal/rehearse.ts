import { formatDuration } from "../base/format";
import { InputError } from "../base/input-error";
import type { DownloadConsent } from "../download/obtain-tool";
import { chooseBackend } from "../sandbox/backend";
import { pinSandboxKey } from "../sandbox/pinned-key";
import { planSandbox } from "../sandbox/plan";
import type { BoardBuild } from "../simulator/build-for-board";
import { describeStubs, MODEL_NOTE } from "../simulator/diagnostics/wording";
import { getLibraryUse } from "../simulator/library-use";
import { createBoardSetup } from "../simulator/run-simulation";
import { type AnalyzedSketch, usesMysqlLibrary } from "../simulator/sketch-target";
import { getSecrets } from "../sketch/secrets";
import { getMysql8Note } from "./checks/login";
import type { RehearsalDiagnostic, RehearsalReport, ScenarioResult } from "./report";
import type { Stimulus, UserInputs } from "./run-types";
import { type SandboxFacts, ScenarioRunnerProcess } from "./runner/runner-process";
import type { RunProgress, SimulationConfig } from "./runner/scenario-run";
import type { Scenario } from "./scenario";
import { ScenarioSuite } from "./scenario-suite";
import { BASELINE, SCENARIOS } from "./scenarios";
import { DEFAULT_SERVER, SketchUnderTest } from "./sketch-under-test";
import { getStaticDiagnostics } from "./static-diagnostics";
import { createReport, createUnbuiltReport } from "./verdict";

export interface RehearsalOptions {
  /** For downloading the embedded server when no MariaDB is installed. */
  readonly consent: DownloadConsent;
  readonly signal: AbortSignal;
  readonly userInputs?: UserInputs;
  /** The phrase that tells where the user sets inputs. The default names the command-line options. */
  readonly inputControls?: string;
  /** The id of one scenario to replay. */
  readonly only?: string;
  onScenario?(result: ScenarioResult): void;
  /** Called only for a replay. The last call has the final status. */
  onProgress?(progress: RunProgress): void;
}

export function selectScenarios(id: string | undefined): readonly Scenario[] {
  const selected = SCENARIOS.filter((each) => id === undefined || each.id === id);
  if (selected.length > 0) return selected;
  throw new InputError(`There is no scenario ${id}. The scenarios are ${SCENARIOS.map((each) => each.id).join(", ")}.`);
}

/** Runs the scenarios against a new sandbox. Settles only after all child processes have exited. */
export async function rehearse(
  analyzed: AnalyzedSketch,
  build: BoardBuild,
  options: RehearsalOptions,
): Promise<RehearsalReport> {
  const { signal, userInputs = {}, only, inputControls = "with --pin, --sensor or --input" } = options;
  const scenarios = selectScenarios(only);
  const library = getLibraryUse(analyzed.analysis.model, build.usedBundledConnector);
  const staticDiagnostics = getStaticDiagnostics(analyzed.analysis);
  if (!build.runnable)
    return createUnbuiltReport(build.messages, getSecrets(analyzed.analysis), { library, staticDiagnostics });
  if (!usesMysqlLibrary(analyzed.analysis.model)) {
    const message =
      "The sketch uses no MySQL library that Arduino MySQL knows, so there is nothing to rehearse. Run on Virtual Board runs any sketch.";
    return { verdict: "unsure", message, scenarios: [], diagnostics: [], notes: [], library };
  }
  // The end of this year: equal for all runs, and later than any date that the sketch treats as past.
  const epochMs = Date.UTC(new Date().getUTCFullYear(), 11, 31, 8);
  const plan = { ...planSandbox(analyzed), loadedAtMs: epochMs };
  const usesBundledLibrary = build.usedBundledConnector || analyzed.analysis.model.library.id === "bundled";
  const sketch = new SketchUnderTest(analyzed.analysis, build.runnable, usesBundledLibrary, plan, inputControls);
  const backend = await chooseBackend(options.consent);
  const runner = new ScenarioRunnerProcess(
    { simulation: createSimulationConfig(sketch, userInputs, epochMs), plan, backend },
    signal,
    options.onProgress,
  );
  try {
    const sandbox = await runner.waitUntilReady();
    const suite = await ScenarioSuite.open(sketch, runner, userInputs);
    const results: ScenarioResult[] = [];
    for (const scenario of scenarios) {
      const result = await suite.run(scenario, only !== undefined);
      results.push(result);
      options.onScenario?.(result);
    }
    const unreached = only === undefined && suite.hasAcceptedStatement ? findUnreachedQueries(sketch, suite) : [];
    const baseline = scenarios.includes(BASELINE) ? [] : suite.baselineDiagnostics;
    const otherDiagnostics = [...unreached, ...baseline.filter(({ severity }) => severity !== "info")];
    const notes = [...createNotes(sketch, sandbox, suite.stimulus, userInputs), ...describeLongestPass(results)];
    return createReport({ scenarios: results, otherDiagnostics, staticDiagnostics, notes, library });
  } finally {
    await runner.close();
  }
}

function createSimulationConfig(
  { analysis, model, runnable, patterns, tables }: SketchUnderTest,
  userInputs: UserInputs,
  epochMs: number,
): SimulationConfig {
  const program = pinSandboxKey(runnable.program, model.connects);
  const allowsSoftReset = model.facts.restartingEntryPoints.size > 0;
  const board = { ...createBoardSetup(analysis, program, DEFAULT_SERVER), allowsSoftReset, epochMs };
  return { board, sensors: runnable.stubs.sensors, userInputs, patterns, tables };
}

function findUnreachedQueries(sketch: SketchUnderTest, { reachedQueries }: ScenarioSuite): RehearsalDiagnostic[] {
  const suggestions = [
    sketch.inputDependence.mayAwaitSettableInput ? `Give the input that leads to it ${sketch.inputControls}.` : [],
    sketch.tables.read.length > 0 ? "If it depends on a row, add that row's INSERT to the schema." : [],
    sketch.uncalledHandlers ?? [],
    "Use Test Query to run it separately.",
  ].flat();
  return sketch.model.queries
    .filter((query, index) => sketch.patterns[index]?.isRequired && !reachedQueries.has(query))
    .map(({ span }) => ({
      rule: "never-reached",
      severity: "warning",
      message: `No scenario reached this query. ${suggestions.join(" ")}`,
      location: sketch.toSketchLine(span),
    }));
}

function describeLongestPass(results: readonly ScenarioResult[]): string[] {
  const [longest] = results.toSorted((a, b) => (b.maxLoopMs ?? 0) - (a.maxLoopMs ?? 0));
  if (!longest?.maxLoopMs || longest.maxLoopMs < 1) return [];
  const { maxLoopMs, group, title } = longest;
  return [
    `The longest pass of loop() took ${formatDuration(maxLoopMs / 1000)}, in “${group}: ${title}”. The sketch's own delay() and sleep are not counted.`,
  ];
}

function createNotes(
  sketch: SketchUnderTest,
  sandbox: SandboxFacts,
  stimulus: Stimulus,
  userInputs: UserInputs,
): string[] {
  const { program, stubs } = sketch.runnable;
  const isModel = program.engine === "wasm";
  const hasSyntheticLines = stimulus.lines.length > 0 && !userInputs.lines?.length;
  return [
    `Simulated: a virtual board against a sandbox (${sandbox.title}). Your server's address, password and grants were not tested; run Test Connection for that.`,
    ...sandbox.problems,
    getMysql8Note(sketch),
    isModel && MODEL_NOTE,
    stubs.names.length > 0 && describeStubs(stubs.names, isModel),
    stimulus.togglesInputs &&
      "To make the sketch send, buttons were pressed and readings were varied every few seconds.",
    hasSyntheticLines &&
      `To make the sketch send, generated lines were sent to the serial port: ${stimulus.lines.join("; ")}.`,
  ].filter((note) => typeof note === "string");
}
