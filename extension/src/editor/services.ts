import * as vscode from "vscode";
import { getErrorMessage, InputError } from "../base/input-error";
import type { ArduinoIde } from "./arduino-ide";
import type { LiveSketch } from "./open-sketch";
import type { SketchStore } from "./sketch-store";

/** The dependencies that every feature receives. */
export interface Services {
  readonly context: vscode.ExtensionContext;
  /** Never log a password, or SQL that could contain one. */
  readonly log: vscode.LogOutputChannel;
  readonly sketches: SketchStore;
  readonly ide: ArduinoIde;
  /** Fires after any change, once no edit is left to analyze, with every MySQL sketch that has a file open. */
  readonly onSettled: vscode.Event<readonly LiveSketch[]>;
}

/**
 * Registers the command `arduinoMysql.NAME`. An error of `handler` is shown to the user, unless it is a
 * CancellationError.
 */
export function registerCommand<Arguments extends unknown[]>(
  services: Services,
  name: string,
  handler: (...args: Arguments) => unknown,
): void {
  services.context.subscriptions.push(
    vscode.commands.registerCommand(`arduinoMysql.${name}`, (...args: Arguments) =>
      runWithErrorReporting(services, () => handler(...args)),
    ),
  );
}

/** Runs a task that the user requested, and shows and logs its error. */
export async function runWithErrorReporting({ log }: Services, task: () => unknown): Promise<unknown> {
  try {
    return await task();
  } catch (error) {
    if (error instanceof vscode.CancellationError) return undefined;
    const isInputError = error instanceof InputError;
    log.error(isInputError || !(error instanceof Error) ? getErrorMessage(error) : (error.stack ?? error.message));
    void vscode.window
      .showErrorMessage(escapeNotification(getErrorMessage(error)), ...(isInputError ? [] : ["Show Log"]))
      .then((choice) => choice && log.show());
    return undefined;
  }
}

/** Notifications render `[text](command:…)` as a link. Escape every message that quotes the user's text. */
export function escapeNotification(message: string): string {
  return message.replaceAll("](", "]\u200b(");
}
