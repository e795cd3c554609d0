import { resolve } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../base/input-error";
import { getOverwriteWarning, getSavedSchemaPath, writeSavedSchema } from "../../project/saved-schema";
import { findReferencedObjects } from "../../server/save-schema/referenced-objects";
import { resolveConnectionOptions } from "../connection-options";
import { runInterruptible } from "../interrupt";
import { printJson } from "../json/common";
import { toSchemaJson } from "../json/schema";
import { loadSketch } from "../load-sketch";
import { addSketchCommand, type SharedOptions } from "../options";
import { escapeControlCharacters, toDisplayPath } from "../output";

interface SchemaOptions extends SharedOptions {
  readonly out?: string;
  readonly force?: boolean;
}

export function registerSchema(program: Command): void {
  addSketchCommand(program, "schema", "save the tables that the sketch uses, for check to read")
    .option("--out <file>", "the output file (default: saved-schema.sql beside the sketch)")
    .option("--force", "overwrite a file that was edited, or not written by this command")
    .action((path: string, options: SchemaOptions) => runInterruptible((signal) => runSchema(path, options, signal)));
}

async function runSchema(path: string, options: SchemaOptions, signal: AbortSignal): Promise<void> {
  const { project, analysis } = await loadSketch(path, options);
  const outputPath =
    options.out === undefined ? getSavedSchemaPath(project.directory, project.input.schemaFiles) : resolve(options.out);
  const file = toDisplayPath(outputPath);
  const [connect] = analysis.model.connects;
  const connectionOptions = resolveConnectionOptions(connect, options);
  const { formatSavedMessage, takeSchemaSnapshot } = await import("../../server/save-schema/snapshot");
  const snapshot = await takeSchemaSnapshot(
    connectionOptions,
    findReferencedObjects(analysis.model, connect, connectionOptions.database),
    signal,
  );
  const overwriteWarning = options.force ? undefined : await getOverwriteWarning(outputPath);
  if (overwriteWarning)
    throw new InputError(`${file} ${overwriteWarning}. Name another file with --out, or replace it with --force.`);
  await writeSavedSchema(outputPath, snapshot.script);
  if (options.json) printJson(toSchemaJson(file, snapshot));
  else console.log(escapeControlCharacters([formatSavedMessage(snapshot, file), ...snapshot.notes].join("\n")));
}
