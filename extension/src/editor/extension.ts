// The extension's entry point.

import * as vscode from "vscode";
import { ArduinoIde } from "./arduino-ide";
import { registerBoard } from "./board/register";
import { registerDiagnostics } from "./diagnostics";
import { registerGenerate } from "./generate/register";
import { registerInstall } from "./install/register";
import { registerHelp } from "./manual";
import { registerMemory } from "./memory/register";
import { registerQueryHover } from "./query-hover";
import { registerQuickFixes } from "./quick-fixes";
import { registerSelectBoard } from "./select-board";
import { registerServer } from "./server/register";
import type { Services } from "./services";
import { registerShowUnchecked } from "./show-unchecked";
import { SketchStore } from "./sketch-store";
import { watchSketches } from "./sketch-watcher";
import { registerSqlNames } from "./sql-names";
import { registerStatusBar } from "./status-bar";

const FEATURES: readonly ((services: Services) => void)[] = [
  registerDiagnostics,
  registerStatusBar,
  registerHelp,
  registerQuickFixes,
  registerQueryHover,
  // The later provider's hover is shown first.
  registerSqlNames,
  registerSelectBoard,
  registerShowUnchecked,
  registerServer,
  registerGenerate,
  registerBoard,
  registerInstall,
  registerMemory,
];

/** Only registers the features. Files and the parser are loaded when a sketch is opened. */
export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("Arduino MySQL", { log: true });
  const ide = new ArduinoIde(context.subscriptions);
  const sketches = new SketchStore(ide, log);
  context.subscriptions.push(log, sketches);
  const services: Services = { context, log, sketches, ide, onSettled: watchSketches({ context, sketches, ide }) };
  for (const register of FEATURES) register(services);
  void ide.attach(log);
}
