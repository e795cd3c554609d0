import * as vscode from "vscode";
import { InputError } from "../../base/input-error";
import type { GenerationError } from "../../generate/plan";
import { escapeNotification } from "../services";

export interface Choice<T> extends vscode.QuickPickItem {
  readonly value: T;
}

/** Shows a quick pick. Throws a CancellationError if the user dismisses it. */
export async function pickChoice<T>(title: string, placeHolder: string, choices: readonly Choice<T>[]): Promise<T> {
  const options = { title, placeHolder, ignoreFocusOut: true, matchOnDescription: true };
  const chosen = await vscode.window.showQuickPick(choices, options);
  if (!chosen) throw new vscode.CancellationError();
  return chosen.value;
}

/** As `pickChoice`, but returns a single choice without prompting. */
export async function pickChoiceIfSeveral<T>(
  title: string,
  placeHolder: string,
  choices: readonly Choice<T>[],
): Promise<T> {
  const [only, second] = choices;
  return only && !second ? only.value : pickChoice(title, placeHolder, choices);
}

export function unwrapResult<T extends object>(result: T | GenerationError): T {
  if ("problem" in result) throw new InputError(result.problem);
  return result;
}

export function getValidationMessage(result: object | GenerationError): string | undefined {
  return "problem" in result ? escapeNotification(result.problem) : undefined;
}

/** With `notes`, shows a warning. Its button keeps the editor from collapsing the text to one line. */
export function showResultMessage(resultText: string, notes: readonly string[] = []): void {
  const message = escapeNotification([resultText, ...notes].join(" "));
  void (notes.length > 0
    ? vscode.window.showWarningMessage(message, "OK")
    : vscode.window.showInformationMessage(message));
}
