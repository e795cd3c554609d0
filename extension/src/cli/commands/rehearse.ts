import type { Command } from "commander";
import { InputError } from "../../base/input-error";
import { rehearse, selectScenarios } from "../../rehearsal/rehearse";
import { getVirtualModel } from "../../simulator/board-models";
import { Transcript } from "../../simulator/transcript";
import { getSecrets } from "../../sketch/secrets";
import { addBuildOptions, type BuildOptions, buildSketch } from "../board-build";
import { addInputOptions, type InputOptions, parsePinOptions, parseSensorOptions } from "../board-inputs";
import { createFlagConsent } from "../download-consent";
import { runInterruptible } from "../interrupt";
import { printJson } from "../json/common";
import { toRehearseJson } from "../json/rehearse";
import { loadSketch } from "../load-sketch";
import { addSchemaOption, addSketchCommand, FIRMWARE_USER_HELP, type SharedOptions } from "../options";
import { escapeControlCharacters, locateRunDiagnostic, printDiagnostics } from "../output";
import { getRehearsalExitCode } from "../rehearsal-exit-code";

interface RehearseOptions extends SharedOptions, BuildOptions, InputOptions {
  readonly schema?: readonly string[];
  readonly scenario?: string;
  readonly strict?: boolean;
}

export function registerRehearse(program: Command): void {
  const description = "run the sketch through fault scenarios in a sandbox, and give a verdict";
  const helpOverrides = { server: "not supported: a rehearsal uses a sandbox", user: FIRMWARE_USER_HELP };
  addSchemaOption(addInputOptions(addBuildOptions(addSketchCommand(program, "rehearse", description, helpOverrides))))
    .option("--scenario <id>", "run one scenario, and print its serial output and statements")
    .option("--strict", "also fail on the verdict unsure, and on lost or duplicated rows")
    .action((path: string, options: RehearseOptions) =>
      runInterruptible((signal) => runRehearse(path, options, signal)),
    );
}

async function runRehearse(path: string, options: RehearseOptions, signal: AbortSignal): Promise<void> {
  const { json, scenario: only } = options;
  // Rejects an unknown --scenario before the compile step.
  selectScenarios(only);
  if (options.server !== undefined)
    throw new InputError(
      "A rehearsal uses a sandbox, and never your server. Leave --server out, or use the run command.",
    );
  const sketch = await loadSketch(path, options, {
    libraryDirectories: options.libraries,
    schemaPaths: options.schema,
  });
  const userInputs = {
    pins: parsePinOptions(getVirtualModel(sketch.analysis.model.board), options.pin ?? []),
    sensors: parseSensorOptions(options.sensor ?? []),
    lines: options.input,
  };
  const build = await buildSketch(sketch, options, signal);
  const transcript = new Transcript(json ? undefined : (line) => console.log(line), getSecrets(sketch.analysis));
  const report = await rehearse(sketch, build, {
    userInputs,
    only,
    signal,
    consent: createFlagConsent(options.download, signal),
    onProgress: ({ events }): void => {
      for (const event of events) transcript.add(event);
    },
    onScenario: (result): void => {
      transcript.finish();
      if (!json)
        console.log(escapeControlCharacters(`${result.status.padEnd(8)}${result.id.padEnd(20)}${result.message}`));
    },
  });
  const { verdict, message, notes } = report;
  if (json) {
    printJson(toRehearseJson(sketch, report, only === undefined ? undefined : transcript.contents));
  } else {
    printDiagnostics(report.diagnostics.map((diagnostic) => locateRunDiagnostic(sketch, diagnostic)));
    for (const note of notes) console.log(escapeControlCharacters(`note: ${note}`));
    const failed = only === undefined && report.scenarios.find(({ status }) => status === "fails");
    console.log(
      `Verdict: ${verdict}. ${message}${failed ? ` To see the failing run, add --scenario ${failed.id}.` : ""}`,
    );
  }
  process.exitCode = getRehearsalExitCode(report, options.strict ?? false);
}
