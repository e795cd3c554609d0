// Prompts for a table or procedure from the sketch's schema, a server or a .sql file.

import { basename } from "node:path";
import * as vscode from "vscode";
import { InputError } from "../../base/input-error";
import { getSelectableColumns, type TableVerb } from "../../generate/plan-from-table";
import { readSchemaFile } from "../../project/generated-sketch";
import type { ServerAddress } from "../../server/address";
import type { SchemaObject } from "../../server/read-schema";
import type { QualifiedName, Schema, Table } from "../../sql/schema/schema";
import { EMPTY_SCHEMA } from "../../sql/schema/schema";
import type { OpenSketch } from "../open-sketch";
import { withCancellableProgress } from "../progress";
import { chooseConnectionOptions, hasPromptedValues } from "../server/connection-options";
import { escapeNotification, type Services } from "../services";
import { type Choice, pickChoice, pickChoiceIfSeveral } from "./prompts";

type ObjectKind = SchemaObject["kind"];

/** A schema with only the table or procedure that the user chose. */
export interface SchemaSelection {
  readonly schema: Schema;
  /** The server that the schema was read from, if any. */
  readonly server?: ServerAddress;
}

export type SchemaSource = Choice<() => Promise<SchemaSelection>>;

function formatQualifiedLabel({ database, name }: QualifiedName): string {
  return database === undefined ? name : `${database}.${name}`;
}

/** One choice for each table or procedure. */
export function listSchemaSources(schema: Schema, kind: ObjectKind): SchemaSource[] {
  const createSource = (
    object: QualifiedName,
    members: readonly { name: string }[],
    schemaObjects: Partial<Schema>,
  ): SchemaSource => ({
    label: formatQualifiedLabel(object),
    description: members.map(({ name }) => name).join(", "),
    value: async () => ({ schema: { ...EMPTY_SCHEMA, ...schemaObjects } }),
  });
  return kind === "table"
    ? schema.tables.map((table) => createSource(table, table.columns, { tables: [table] }))
    : schema.procedures.map((procedure) => createSource(procedure, procedure.parameters, { procedures: [procedure] }));
}

export function listExternalSources(
  services: Services,
  title: string,
  kind: ObjectKind,
  sketch?: OpenSketch,
): SchemaSource[] {
  return [
    { label: "$(database) From the server…", value: () => chooseFromServer(services, title, kind, sketch) },
    { label: "$(file) From a .sql file…", value: () => chooseFromFile(title, kind) },
  ];
}

async function chooseFromServer(
  services: Services,
  title: string,
  kind: ObjectKind,
  sketch: OpenSketch | undefined,
): Promise<SchemaSelection> {
  const [{ listSchemaObjects, readSchema }, { LoginError }] = await Promise.all([
    import("../../server/read-schema"),
    import("../../server/verify-login"),
  ]);
  let connectionOptions = await chooseConnectionOptions(services, { sketch });
  const listObjects = (): Promise<SchemaObject[]> =>
    withCancellableProgress("Reading the server's tables", (signal) => listSchemaObjects(connectionOptions, signal));
  const allObjects = await listObjects().catch(async (error: unknown) => {
    if (!(error instanceof LoginError) || !hasPromptedValues({ sketch })) throw error;
    if (!(await vscode.window.showErrorMessage(escapeNotification(error.message), "Change Login")))
      throw new vscode.CancellationError();
    connectionOptions = await chooseConnectionOptions(services, { sketch, forcePrompt: true });
    return listObjects();
  });
  const objects = allObjects.filter((object) => object.kind === kind);
  if (objects.length === 0) {
    throw new InputError(
      `${connectionOptions.login.user} can see no ${kind} on the server. Create one, or use a login that has privileges on one.`,
    );
  }
  const object = await pickChoice(
    title,
    `Which ${kind}?`,
    objects.map((value) => ({ label: formatQualifiedLabel(value), value })),
  );
  const schema = await withCancellableProgress(`Reading the ${kind}`, (signal) =>
    readSchema(connectionOptions, [object], signal),
  );
  return { schema, server: connectionOptions.address };
}

async function chooseFromFile(title: string, kind: ObjectKind): Promise<SchemaSelection> {
  const found = await vscode.workspace.findFiles("**/*.{sql,SQL}", "**/node_modules/**", 200);
  const fileChoices = found
    .map((uri) => ({ label: vscode.workspace.asRelativePath(uri), value: uri }))
    .sort((a, b) => a.label.localeCompare(b.label));
  const browse = { label: "$(folder-opened) Browse…", value: undefined };
  const picked = await pickChoiceIfSeveral<vscode.Uri | undefined>(title, "Which file?", [...fileChoices, browse]);
  const uri =
    picked ?? (await vscode.window.showOpenDialog({ title, filters: { SQL: ["sql"], "All files": ["*"] } }))?.[0];
  if (!uri) throw new vscode.CancellationError();
  const schema = await readSchemaFile(uri.fsPath);
  const sources = listSchemaSources(schema, kind);
  if (sources.length === 0) {
    const suggestion = schema.problems.join(" ") || "Export the database's structure, not only its data.";
    throw new InputError(
      `${basename(uri.fsPath)} has no CREATE ${kind.toUpperCase()} that could be read. ${suggestion}`,
    );
  }
  return (await pickChoiceIfSeveral(title, `Which ${kind}?`, sources))();
}

export function requireFirstObject<T>(objects: readonly T[], { problems }: Schema): T {
  const [schemaObjects] = objects;
  if (!schemaObjects)
    throw new InputError(
      problems.join(" ") || "This login lacks the privilege to read the definition from the server.",
    );
  return schemaObjects;
}

/** Prompts for a subset of the columns of `table`, with all of them preselected. */
export async function chooseColumns(title: string, verb: TableVerb, table: Table): Promise<string[]> {
  const items = getSelectableColumns(verb, table).map(({ name, type }) => ({
    label: name,
    description: type,
    picked: true,
  }));
  const options = { title, placeHolder: "Which columns?", canPickMany: true, ignoreFocusOut: true } as const;
  const chosen = items.length > 1 ? await vscode.window.showQuickPick(items, options) : items;
  if (!chosen) throw new vscode.CancellationError();
  return chosen.map(({ label }) => label);
}
