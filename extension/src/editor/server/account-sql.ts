import * as vscode from "vscode";
import { formatAccountDocument } from "../../server/accounts/account-document";
import { systemNetwork } from "../../server/network";
import type { OpenSketch } from "../open-sketch";
import type { Services } from "../services";
import { findKnownServer } from "./connection-options";

/** Opens the SQL that creates the least-privilege account for the sketch. It does not connect to a server. */
export async function showAccountSql(services: Services, sketch: OpenSketch): Promise<void> {
  const testedHost = findKnownServer(services, { sketch })?.host;
  const content = formatAccountDocument(sketch.analysis, testedHost, systemNetwork.interfaces());
  const document = await vscode.workspace.openTextDocument({ language: "sql", content });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
}
