import * as vscode from "vscode";
import { formatAddress } from "../../server/address";
import { type ConnectionSource, findKnownServer } from "../server/connection-options";
import type { Services } from "../services";

export type DatabaseKind = "sandbox" | "server";

/** Prompts for the sandbox or the user's server. `effect` says what the command does to the user's own data. */
export async function chooseDatabase(
  services: Services,
  origin: ConnectionSource,
  { title, effect }: { readonly title: string; readonly effect: string },
): Promise<DatabaseKind> {
  const address = findKnownServer(services, origin);
  const items: (vscode.QuickPickItem & { database: DatabaseKind })[] = [
    {
      database: "sandbox",
      label: "$(beaker) Sandbox",
      description: "needs no server",
      detail: "A temporary database, created from the sketch's .sql files. Your data is not touched.",
    },
    {
      database: "server",
      label: "$(database) Your server",
      description: address && formatAddress(address),
      detail: effect,
    },
  ];
  const picked = await vscode.window.showQuickPick(items, { title, placeHolder: "Which database?" });
  if (!picked) throw new vscode.CancellationError();
  return picked.database;
}
