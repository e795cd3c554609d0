// The last steps of Create the Table and Account: the password, the server's key and the verification.

import * as vscode from "vscode";
import { formatList } from "../../base/format";
import { InputError } from "../../base/input-error";
import type { VerifiedLogin } from "../../server/session";
import { findPasswordMismatches, replacePasswords } from "../../server/setup/passwords";
import { describeFinishedRun, type SetupOutcome } from "../../server/setup/report";
import type { StepResult } from "../../server/setup/run";
import type { SetupStep } from "../../server/setup/step";
import { type Verification, verifySetup } from "../../server/setup/verify";
import { type ConnectionOptions, resolveTarget } from "../../server/target";
import type { TextEdit } from "../../sketch/source";
import { quoteAccount } from "../../sql/account";
import { applyEdits, getFileUri, type OpenSketch } from "../open-sketch";
import { withCancellableProgress } from "../progress";
import type { Services } from "../services";

export interface AdminLogin {
  readonly connectionOptions: ConnectionOptions;
  readonly verifiedLogin: VerifiedLogin;
}

export async function finishSetup(
  { sketches }: Services,
  sketch: OpenSketch,
  admin: AdminLogin,
  steps: readonly SetupStep[],
  results: readonly StepResult[],
): Promise<SetupOutcome> {
  const verify = ({ analysis }: OpenSketch): Promise<Verification> =>
    withCancellableProgress("Checking the sketch's login and statements", (signal) =>
      verifySetup({ analysis, adminAccess: admin.connectionOptions, steps, results, signal }),
    );
  const changes: string[] = [];
  try {
    changes.push(...(await offerPasswordChange(sketch, admin.verifiedLogin, steps)));
    // The user may have edited the sketch while the prompts were open.
    const currentSketch = await sketches.require(sketch.uri);
    const verification = await verify(currentSketch);
    if (!verification.keyEdits) return describeFinishedRun(steps, results, verification, changes);
    changes.push(await writeServerKey(currentSketch, verification.keyEdits));
    return describeFinishedRun(steps, results, await verify(await sketches.require(sketch.uri)), changes);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return describeFinishedRun(steps, results, { errors: [], warnings: [error.message] }, changes);
  }
}

/** Offers to replace account passwords that differ from the sketch's. Returns a message if any were replaced. */
async function offerPasswordChange(
  { analysis }: OpenSketch,
  adminLogin: VerifiedLogin,
  steps: readonly SetupStep[],
): Promise<string[]> {
  const { user, password } = resolveTarget(analysis.model.connects[0], {});
  if (!user || !password) return [];
  const accounts = await withCancellableProgress("Checking the account's password", (signal) =>
    findPasswordMismatches(adminLogin, steps, { user, password }, signal),
  );
  if (accounts.length === 0) return [];
  const names = formatList(accounts.map(quoteAccount));
  const question = `The password of ${names} on the server is not the sketch's. Replace it with the sketch's?`;
  const detail = "Boards and programs that use the current password will no longer be able to log in.";
  if (!(await vscode.window.showWarningMessage(question, { modal: true, detail }, "Replace Password"))) return [];
  await withCancellableProgress("Replacing the password", (signal) =>
    replacePasswords(adminLogin, accounts, password, signal),
  );
  return [`Replaced the password of ${names}.`];
}

/** Saves the edited files, unless that would also save the user's own unsaved edits. */
async function writeServerKey(sketch: OpenSketch, edits: readonly TextEdit[]): Promise<string> {
  const files = [...new Set(edits.map(({ span }) => span.file))];
  const documents = await Promise.all(files.map((file) => vscode.workspace.openTextDocument(getFileUri(sketch, file))));
  const cleanDocuments = documents.filter(({ isDirty }) => !isDirty);
  await applyEdits(sketch, edits);
  await Promise.all(cleanDocuments.map((document) => document.save()));
  const reminder = documents.some(({ isDirty }) => isDirty) ? ": save it before you upload" : "";
  return `Added the server's key to ${formatList(files)}${reminder}.`;
}
