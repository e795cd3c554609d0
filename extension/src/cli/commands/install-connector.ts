import { createInterface } from "node:readline/promises";
import { type Command, Option } from "commander";
import { InputError } from "../../base/input-error";
import { getBackupDirectory, getSketchbookDestination, getSketchDestination } from "../../install/destination";
import { computeIncludeEdits } from "../../install/includes";
import { installLibrary } from "../../install/install";
import { type InstallPlan, planInstall } from "../../install/plan";
import { findSketchbook } from "../../project/sketchbook";
import { LIBRARIES } from "../../targets/libraries";
import { printJson } from "../json/common";
import { toInstallConnectorJson } from "../json/install-connector";
import { type LoadedSketch, loadSketch } from "../load-sketch";
import { EXIT_FAILED, formatLocation, getFileLocation } from "../output";

interface InstallOptions {
  readonly sketchbook?: string;
  readonly sketch?: string;
  readonly moveAside?: boolean;
  readonly json?: boolean;
}

const { name } = LIBRARIES.bundled;

export function registerInstallConnector(program: Command): void {
  program
    .command("install-connector")
    .description(`install the ${name} library`)
    .option("--sketchbook <dir>", "the folder that contains libraries/ (default: detected)")
    .addOption(
      new Option("--sketch <path>", "install into this sketch's src/, or this PlatformIO project's lib/").conflicts(
        "sketchbook",
      ),
    )
    .option("--move-aside", "move conflicting libraries to replaced/libraries/ without asking")
    .option("--json", "print JSON")
    .action(runInstallConnector);
}

async function runInstallConnector(options: InstallOptions): Promise<void> {
  if (options.sketchbook === "" || options.sketch === "") throw new InputError("The path is empty. Give a folder.");
  const sketch = options.sketch === undefined ? undefined : await loadSketch(options.sketch, {});
  const destination = sketch
    ? getSketchDestination(sketch.project)
    : await getSketchbookDestination(options.sketchbook ?? (await findSketchbook()));
  const plan = await planInstall(destination, sketch?.project);
  const isInstalled =
    plan.conflicts.length === 0 || options.moveAside || (!options.json && (await askToMoveAside(plan)));
  const moves = isInstalled ? await installLibrary(plan) : [];
  const notices = isInstalled ? [...plan.notices, ...formatIncludeNotices(plan, sketch)] : [];
  if (!isInstalled) process.exitCode = EXIT_FAILED;

  if (options.json) {
    printJson(toInstallConnectorJson({ plan, isInstalled, moves, notices }));
  } else if (isInstalled) {
    const outcome = `${name} is ${plan.isCurrent ? "already" : "now"} installed in ${destination.directory}`;
    console.log([...moves.map(({ from, to }) => `Moved ${from} to ${to}`), outcome, ...notices].join("\n"));
  } else {
    console.error(
      `Nothing was changed. Add --move-aside to move the conflicting files to ${getBackupDirectory(destination)} and install.`,
    );
  }
}

async function askToMoveAside({ conflicts, destination }: InstallPlan): Promise<boolean> {
  for (const { path, description } of conflicts) console.error(`Conflict: ${path} (${description})`);
  if (!process.stdin.isTTY) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  // question() rejects on Ctrl+C and Ctrl+D.
  const answer = await terminal
    .question(`Move the conflicting files to ${getBackupDirectory(destination)}? [y/N] `)
    .catch(() => "");
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}

function formatIncludeNotices(plan: InstallPlan, sketch: LoadedSketch | undefined): string[] {
  if (!sketch) return [];
  return computeIncludeEdits(plan, sketch.analysis.model).map(
    ({ span, text }) => `${formatLocation(getFileLocation(sketch, span))}: info: Change this to ${text.trim()}`,
  );
}
