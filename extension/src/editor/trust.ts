import * as vscode from "vscode";

const MANAGE_TRUST = "workbench.trust.manage";

/**
 * Call before connecting or compiling. `action` starts a sentence: "Connecting to a server". Read `isTrusted` nowhere
 * else: Arduino IDE 2 answers the first read by asking the user.
 */
export function requireTrust(action: string): void {
  if (vscode.workspace.isTrusted) return;
  void showTrustWarning(action);
  throw new vscode.CancellationError();
}

async function showTrustWarning(action: string): Promise<void> {
  const { showWarningMessage } = vscode.window;
  if (!(await vscode.commands.getCommands()).includes(MANAGE_TRUST)) {
    const suggestion =
      "Answer Yes to the IDE's question (under the bell), then try again. After a No, reopen the sketch.";
    await showWarningMessage(`${action} needs your trust in this folder. ${suggestion}`);
  } else if (
    await showWarningMessage(`${action} is off in Restricted Mode. Trust this folder to turn it on.`, "Manage Trust")
  ) {
    await vscode.commands.executeCommand(MANAGE_TRUST);
  }
}
