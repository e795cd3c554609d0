import { type Command, InvalidArgumentError } from "commander";
import { formatDuration } from "../../base/format";
import { InputError } from "../../base/input-error";
import { adjustForSandbox } from "../../sandbox/run-diagnostics";
import { formatAddress } from "../../server/address";
import { requireServer } from "../../server/target";
import { getVirtualModel } from "../../simulator/board-models";
import { diagnoseRun } from "../../simulator/diagnostics/diagnose-run";
import { describeTraffic } from "../../simulator/diagnostics/traffic-diagnostics";
import { describeMemory, describeStubs, MODEL_NOTE } from "../../simulator/diagnostics/wording";
import { describeSubstitution, getLibraryUse } from "../../simulator/library-use";
import { createBoardSetup, runSimulation } from "../../simulator/run-simulation";
import { usesMysqlLibrary } from "../../simulator/sketch-target";
import { Transcript } from "../../simulator/transcript";
import type { ServerEndpoint } from "../../simulator/types";
import { getSecrets } from "../../sketch/secrets";
import { addBuildOptions, type BuildOptions, buildSketch, getCompilerDiagnostics } from "../board-build";
import { addInputOptions, type InputOptions, parsePinOptions, parseSensorOptions } from "../board-inputs";
import { runInterruptible } from "../interrupt";
import { printJson } from "../json/common";
import { type RunReport, toCompileFailureJson, toRunJson } from "../json/run";
import { type LoadedSketch, loadSketch } from "../load-sketch";
import { addSketchCommand, FIRMWARE_USER_HELP, parsePositiveInteger, type SharedOptions } from "../options";
import { EXIT_FAILED, escapeControlCharacters, locateRunDiagnostic, printDiagnostics } from "../output";
import { addSandboxOptions, type SandboxOptions } from "../sandbox-option";
import { describeStoredRows, runInSandbox } from "../sandbox-run";

const DEFAULT_SECONDS = 30;

interface RunOptions extends SharedOptions, BuildOptions, InputOptions, SandboxOptions {
  readonly seconds: number;
  readonly delay?: number;
  readonly split?: number;
}

export function registerRun(program: Command): void {
  const description = "run the sketch on a virtual board; its writes to --server are real";
  const command = addSketchCommand(program, "run", description, { user: FIRMWARE_USER_HELP });
  addInputOptions(addBuildOptions(addSandboxOptions(command)))
    .option("--seconds <n>", "the duration, in board time", parsePositiveNumber, DEFAULT_SECONDS)
    .option("--delay <ms>", "latency to add to every round trip", parsePositiveInteger)
    .option("--split <bytes>", "deliver replies in chunks of this size", parsePositiveInteger)
    .action((path: string, options: RunOptions) => runInterruptible((signal) => runSketch(path, options, signal)));
}

async function runSketch(path: string, options: RunOptions, signal: AbortSignal): Promise<void> {
  const sketch = await loadSketch(path, options, {
    libraryDirectories: options.libraries,
    schemaPaths: options.schema,
  });
  const { model } = sketch.analysis;
  const virtualModel = getVirtualModel(model.board);
  const realServer = options.sandbox ? undefined : chooseServer(sketch, options);
  const controls = {
    pins: parsePinOptions(virtualModel, options.pin ?? []),
    sensors: parseSensorOptions(options.sensor ?? []),
    serial: options.input?.map((line) => `${line}\n`).join(""),
    link: { delayMs: options.delay ?? 0, splitBytes: options.split ?? 0 },
  };
  const build = await buildSketch(sketch, options, signal);
  const compilerDiagnostics = getCompilerDiagnostics(sketch, build);
  if (!options.json) printDiagnostics(compilerDiagnostics);
  const { runnable } = build;
  if (!runnable) {
    if (options.json) printJson(toCompileFailureJson(compilerDiagnostics));
    process.exitCode = EXIT_FAILED;
    return;
  }

  if (realServer) console.error(`note: The sketch's statements really run on ${formatAddress(realServer)}.`);
  if (runnable.program.engine === "wasm") console.error(`note: ${MODEL_NOTE}`);
  for (const name of Object.keys(controls.sensors)) {
    if (!runnable.stubs.sensors.some((sensor) => sensor.name === name))
      console.error(`note: --sensor ${name} has no effect: the sketch uses no library stub that reads it.`);
  }
  const transcript = new Transcript(
    options.json ? undefined : (line) => console.log(line),
    getSecrets(sketch.analysis),
  );
  const simulate = async (server: ServerEndpoint | undefined) => {
    const setup = {
      ...createBoardSetup(sketch.analysis, runnable.program, server),
      controls,
      seconds: options.seconds,
    };
    return { server, ...(await runSimulation(setup, { signal, onEvent: (event) => transcript.add(event) })) };
  };
  const { server, outcome, sandbox } = options.sandbox
    ? await runInSandbox(sketch, options, signal, simulate)
    : { ...(await simulate(realServer)), sandbox: undefined };
  transcript.finish();

  const runDiagnostics = await diagnoseRun(outcome, { model, locator: runnable.locator, server, hasEnded: true });
  const diagnostics = (
    sandbox ? adjustForSandbox(runDiagnostics, sandbox.limits, outcome.traffic) : runDiagnostics
  ).map(({ rule, severity, message, location }) => locateRunDiagnostic(sketch, { rule, severity, message, location }));
  const report: RunReport = {
    runnable,
    sramBytes: virtualModel.sramBytes,
    library: getLibraryUse(model, build.usedBundledConnector),
    transcript: transcript.contents,
    outcome,
    sandbox,
    diagnostics: [...compilerDiagnostics, ...diagnostics],
  };
  if (options.json) printJson(toRunJson(report));
  else {
    printDiagnostics(diagnostics);
    printSummary(report, model.board.name, server !== undefined);
  }
  if (diagnostics.some(({ severity }) => severity === "error")) process.exitCode = EXIT_FAILED;
  signal.throwIfAborted();
}

function printSummary(
  { runnable, sramBytes, library, outcome, sandbox }: RunReport,
  boardName: string,
  hasServer: boolean,
): void {
  const { stubs, flashBytes } = runnable;
  const isModel = runnable.program.engine === "wasm";
  const flashNote = flashBytes ? `, with ${flashBytes} bytes of flash` : "";
  console.log(`Ran for ${formatDuration(outcome.ms / 1000)} on a virtual ${boardName}${flashNote}`);
  if (stubs.names.length > 0) console.log(describeStubs(stubs.names, isModel));
  if (library?.substitute) console.log(describeSubstitution(library));
  console.log(`SRAM, ${isModel ? "in the model" : "measured"}: ${describeMemory(outcome.memory, sramBytes)}`);
  if (hasServer) console.log(describeTraffic(outcome.traffic));
  if (sandbox) console.log(escapeControlCharacters(describeStoredRows(sandbox)));
}

/** `--server` is the user's consent to the sketch's writes, so the address in the sketch is never used. */
function chooseServer({ analysis }: LoadedSketch, options: RunOptions): ServerEndpoint | undefined {
  if (options.server === undefined) {
    if (!usesMysqlLibrary(analysis.model)) return undefined;
    throw new InputError(
      "Name the server with --server HOST:PORT; the sketch's writes to it will be real. Or add --sandbox to use a temporary server.",
    );
  }
  const server = requireServer(options.server);
  if (options.user ?? server.user ?? process.env.MYSQL_PWD) {
    console.error("note: run ignores the given user and password. The firmware uses the sketch's login.");
  }
  return { host: server.host, port: server.port };
}

function parsePositiveNumber(text: string): number {
  if (/^\s*\d{0,8}\.?\d+\s*$/.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Give a number above 0.");
}
