// The Insert Query Code command.

import * as vscode from "vscode";
import { InputError } from "../../base/input-error";
import type { QueryPlan } from "../../generate/plan";
import { planFromSql } from "../../generate/plan-from-sql";
import { planFromProcedure, planFromTable, type TableVerb } from "../../generate/plan-from-table";
import { isSketchDocument, type OpenSketch, toSpan } from "../open-sketch";
import { promptForText } from "../server/connection-options";
import type { Services } from "../services";
import { chooseColumns, listExternalSources, listSchemaSources, requireFirstObject } from "./choose-table";
import { getValidationMessage, pickChoice, pickChoiceIfSeveral, unwrapResult } from "./prompts";
import { applyInsertion, listFormChoices, promptForParameterTypes } from "./query-forms";

const TITLE = "Insert Query Code";

export async function runInsertQueryCodeCommand(services: Services): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (!editor || !isSketchDocument(editor.document)) throw new InputError("Put the cursor in a saved sketch first.");
  const { document, selection } = editor;
  const sketch = await services.sketches.require(document.uri);
  const at = toSpan(sketch, document, new vscode.Range(selection.active, selection.active));
  const plan = await promptForPlan(services, sketch);
  const { model } = sketch.analysis;
  const form = await pickChoiceIfSeveral(TITLE, "Which form?", listFormChoices(model.library));
  await applyInsertion(sketch, model, { plan, form, at });
}

async function promptForPlan(services: Services, sketch: OpenSketch): Promise<QueryPlan> {
  const knownSchema = sketch.analysis.schema;
  const verb = await pickChoice<TableVerb | "call" | "sql">(TITLE, "What should the code do?", [
    { label: "INSERT", description: "store a row", value: "insert" },
    { label: "SELECT", description: "read every row into variables", value: "select" },
    { label: "UPDATE", description: "change a row by its key", value: "update" },
    { label: "CALL", description: "run a stored procedure", value: "call" },
    { label: "My own SQL…", description: "with ? for each value", value: "sql" },
  ]);
  if (verb === "sql") {
    const sql = await promptForText({
      title: TITLE,
      prompt: "One statement, with ? for each value",
      placeHolder: "SELECT name, level FROM tanks WHERE level < ?",
      validateInput: (text) => getValidationMessage(planFromSql(text, knownSchema)),
    });
    return promptForParameterTypes(TITLE, unwrapResult(planFromSql(sql, knownSchema)));
  }
  const kind = verb === "call" ? "procedure" : "table";
  const source = await pickChoice(TITLE, `Which ${kind}?`, [
    ...listSchemaSources(knownSchema, kind),
    ...listExternalSources(services, TITLE, kind, sketch),
  ]);
  const { schema } = await source();
  if (verb === "call") return unwrapResult(planFromProcedure(requireFirstObject(schema.procedures, schema)));
  const table = requireFirstObject(schema.tables, schema);
  return unwrapResult(planFromTable(verb, table, await chooseColumns(TITLE, verb, table)));
}
