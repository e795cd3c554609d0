// The Turn Selected SQL into Code command.

import * as vscode from "vscode";
import { InputError } from "../../base/input-error";
import { getCodeDialect } from "../../generate/code-target";
import { type CodeForm, generateStandaloneCode } from "../../generate/insertion";
import type { QueryPlan } from "../../generate/plan";
import { planFromSql } from "../../generate/plan-from-sql";
import { extractSelectedSql, maskBareSql, type SelectedSql } from "../../generate/selected-sql";
import { loadAnalyzer } from "../../project/analyzer";
import { chooseBoard } from "../../project/choose-board";
import { applySourceEdits } from "../../project/edits";
import { parseSchema } from "../../sql/schema/parse-schema";
import type { Schema } from "../../sql/schema/schema";
import { UNO } from "../../targets/boards";
import { LIBRARIES, type Library } from "../../targets/libraries";
import { isSketchDocument, type OpenSketch, toSpan } from "../open-sketch";
import type { Services } from "../services";
import { listBoardRequests, readSettings } from "../settings";
import { applyProgmemFix, findProgmemFix } from "./progmem";
import { pickChoice, showResultMessage, unwrapResult } from "./prompts";
import { applyInsertion, listFormChoices, promptForParameterTypes } from "./query-forms";

const TITLE = "Turn Selected SQL into Code";

export async function runSqlToCodeCommand({ sketches }: Services): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (!editor?.document.getText(editor.selection).trim()) throw new InputError("Select an SQL statement first.");
  const sketch = (await sketches.requireOrUndefined(editor.document.uri)) ?? (await sketches.requireOrUndefined());
  await (sketch && isSketchDocument(editor.document)
    ? convertInSketch(sketch, editor)
    : convertToNewDocument(sketch, editor));
}

async function promptForPlan(
  { sql, values }: Pick<SelectedSql, "sql" | "values">,
  schema: Schema,
  library: Library,
): Promise<{ plan: QueryPlan; form: CodeForm }> {
  const literalPlan = unwrapResult(planFromSql(sql, schema, true, values));
  const form = await pickChoice(TITLE, "Which form?", listFormChoices(library, "progmem"));
  return {
    form,
    plan:
      form === "progmem"
        ? literalPlan
        : await promptForParameterTypes(TITLE, unwrapResult(planFromSql(sql, schema, false, values))),
  };
}

async function convertInSketch(sketch: OpenSketch, { document, selection }: vscode.TextEditor): Promise<void> {
  const { sources } = sketch.input;
  const span = toSpan(sketch, document, selection);
  const selected = unwrapResult(extractSelectedSql(sketch.analysis.model, span));
  const { origin } = selected;
  const mask = origin === "bare" ? maskBareSql(sources, span) : undefined;
  const at = mask?.span ?? span;
  const { model, schema } = mask
    ? (await loadAnalyzer())({ ...sketch.input, sources: applySourceEdits(sources, [mask]) })
    : sketch.analysis;
  const { plan, form } = await promptForPlan(selected, schema, model.library);
  const fix = form === "progmem" && origin === "string" && findProgmemFix(sketch.analysis, at);
  if (fix) await applyProgmemFix(sketch, fix);
  else await applyInsertion(sketch, model, { plan, form, at, origin });
}

/**
 * Leaves the .sql file unchanged. The code targets the board and library of `sketch`, or else those of the settings.
 */
async function convertToNewDocument(
  sketch: OpenSketch | undefined,
  { document, selection }: vscode.TextEditor,
): Promise<void> {
  const settings = readSettings(document.uri);
  const {
    board = (await chooseBoard(listBoardRequests(settings))).chosen?.board ?? UNO,
    library = LIBRARIES[settings.library ?? "bundled"],
    dialect = getCodeDialect(library),
  } = sketch?.analysis.model ?? {};
  const schema = parseSchema([...(sketch?.input.schemaFiles ?? []).map(({ text }) => text), document.getText()]);
  const { plan, form } = await promptForPlan({ sql: document.getText(selection) }, schema, library);
  const { code, notes } = unwrapResult(generateStandaloneCode(plan, form, { board, library, dialect }));
  const created = await vscode.workspace.openTextDocument({ language: "cpp", content: `${code}\n` });
  await vscode.window.showTextDocument(created, vscode.ViewColumn.Beside);
  showResultMessage(`This code is for the ${board.name}. Copy it into your sketch, below the connection.`, notes);
}
