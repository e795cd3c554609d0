// The Install Connector Library command.

import { basename } from "node:path";
import * as vscode from "vscode";
import {
  getBackupDirectory,
  getSketchbookDestination,
  getSketchDestination,
  type InstallDestination,
} from "../../install/destination";
import { computeIncludeEdits } from "../../install/includes";
import { installLibrary } from "../../install/install";
import { type InstallPlan, planInstall } from "../../install/plan";
import { findSketchbook } from "../../project/sketchbook";
import { LIBRARIES } from "../../targets/libraries";
import { openManual } from "../manual";
import { type OpenSketch, toWorkspaceEdit } from "../open-sketch";
import { escapeNotification, type Services } from "../services";
import { readSettings } from "../settings";

interface DestinationChoice extends vscode.QuickPickItem {
  readonly destination: InstallDestination;
}

const { name } = LIBRARIES.bundled;

export async function installConnector(services: Services, uri: unknown): Promise<void> {
  const sketch = await services.sketches.requireOrUndefined(uri);
  const choice = await vscode.window.showQuickPick(await listDestinationChoices(services, sketch), {
    title: `Install ${name}`,
    placeHolder: "Choose where the library goes",
  });
  if (!choice) return;
  const plan = await planInstall(choice.destination, sketch?.project);
  if (plan.conflicts.length > 0 && !(await confirmMoveAside(plan))) return;

  for (const { from, to } of await installLibrary(plan)) services.log.info(`Moved ${from} to ${to}`);
  services.sketches.reload();
  const editedIncludes = sketch !== undefined && (await updateIncludes(services, plan, sketch.uri));
  const sentences = [
    `${name} is ${plan.isCurrent ? "already" : "now"} installed in ${plan.destination.directory}.`,
    ...(plan.conflicts.length > 0 ? [`The replaced files are in ${getBackupDirectory(plan.destination)}.`] : []),
    ...(editedIncludes ? ["The sketch's #include lines now point there: save it."] : []),
    ...plan.notices,
  ];
  void vscode.window
    .showInformationMessage(escapeNotification(sentences.join(" ")), "Open Manual")
    .then((choice) => choice && openManual(services, "connector.md"));
}

/** The first choice is the destination that the sketch's build searches. */
async function listDestinationChoices({ ide }: Services, sketch: OpenSketch | undefined): Promise<DestinationChoice[]> {
  const createChoice = (label: string, description: string, destination: InstallDestination): DestinationChoice => ({
    label,
    description,
    detail: destination.directory,
    destination,
  });
  const project = sketch?.project;
  if (project?.kind === "platformio") {
    return [createChoice("This PlatformIO project", basename(project.directory), getSketchDestination(project))];
  }
  const sketchbookDirectory =
    project?.sketchbook ?? readSettings(undefined).sketchbook ?? ide.sketchbook ?? (await findSketchbook());
  const sketchbook = createChoice(
    "Sketchbook",
    "for all your sketches",
    await getSketchbookDestination(sketchbookDirectory),
  );
  if (!project) return [sketchbook];
  const sketchCopy = createChoice(
    "This sketch only",
    "copies the library into the sketch's folder",
    getSketchDestination(project),
  );
  const searchesSketchbook = project.libraryDirectories.some((parent) =>
    sketchbook.destination.directory.startsWith(parent),
  );
  return searchesSketchbook
    ? [sketchbook, sketchCopy]
    : [sketchCopy, { ...sketchbook, description: "ignored by this sketch, which has a profile in sketch.yaml" }];
}

async function confirmMoveAside({ conflicts, destination }: InstallPlan): Promise<boolean> {
  const detail = [
    `These have the same header names as ${name}, so the compiler could use the wrong one:`,
    conflicts.map(({ path, description }) => `${path} (${description})`).join("\n"),
    `They move to ${getBackupDirectory(destination)}. Nothing is deleted.`,
  ].join("\n\n");
  const question = "Move the other connector aside?";
  return (
    (await vscode.window.showWarningMessage(question, { modal: true, detail }, "Move Aside and Install")) !== undefined
  );
}

/** Reads the sketch again, because it may have been edited while a prompt was open. Returns whether it was edited. */
async function updateIncludes({ sketches }: Services, plan: InstallPlan, uri: vscode.Uri): Promise<boolean> {
  const sketch = await sketches.require(uri);
  const edits = computeIncludeEdits(plan, sketch.analysis.model);
  return edits.length > 0 && vscode.workspace.applyEdit(toWorkspaceEdit(sketch, edits));
}
