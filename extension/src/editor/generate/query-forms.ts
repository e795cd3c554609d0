import type * as vscode from "vscode";
import { getCodeStyles } from "../../generate/code-target";
import { type CodeForm, type InsertionRequest, insertQueryCode } from "../../generate/insertion";
import { type Field, getPlanParameters, type Parameter, type QueryPlan } from "../../generate/plan";
import { PARAMETER_TYPES, withParameterTypes } from "../../generate/plan-from-sql";
import type { SketchModel } from "../../sketch/model";
import type { Library } from "../../targets/libraries";
import { applyEdits, type OpenSketch } from "../open-sketch";
import { type Choice, pickChoice, showResultMessage, unwrapResult } from "./prompts";

const FORMS: Readonly<Record<CodeForm, vscode.QuickPickItem>> = {
  streamed: { label: "No buffer", description: "MySQL Direct's query(), which uses the least memory" },
  buffer: {
    label: "sprintf / dtostrf code",
    description: "snprintf into a buffer of the right size; works with every library",
  },
  progmem: { label: "PROGMEM string", description: "the statement as it is, kept in flash" },
};

export function listFormChoices(library: Library, ...extraForms: CodeForm[]): Choice<CodeForm>[] {
  return [...getCodeStyles(library), ...extraForms].map((value) => ({ ...FORMS[value], value }));
}

/** Prompts for the type of each `?` that cannot be inferred from a known table. */
export async function promptForParameterTypes(title: string, plan: QueryPlan): Promise<QueryPlan> {
  const types = new Map<Parameter, Field["type"]>();
  const choices = Object.entries(PARAMETER_TYPES).map(([label, value]) => ({ label, value }));
  for (const [index, parameter] of getPlanParameters(plan).entries()) {
    if (parameter.guessed)
      types.set(parameter, await pickChoice(title, `What is ${parameter.name} (? number ${index + 1})?`, choices));
  }
  return withParameterTypes(plan, types);
}

/** Inserts the generated code as one edit, so that one undo reverts it. */
export async function applyInsertion(sketch: OpenSketch, model: SketchModel, request: InsertionRequest): Promise<void> {
  const { edits, name, notes } = unwrapResult(insertQueryCode(model, request));
  await applyEdits(sketch, edits);
  showResultMessage(`Added ${name}${request.form === "progmem" ? "" : "()"}.`, notes);
}
