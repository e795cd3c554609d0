import { writeFileSync } from "node:fs";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import { name, publisher } from "../../package.json";
import { GREENHOUSE } from "../testbed/sample-sketches";
import {
  getWorkspaceUri,
  openFile,
  replaceText,
  waitForDiagnostic,
  waitForNoDiagnostic,
} from "../workbench/suite/editor";
import { createLargeSketch } from "./large-sketch";

async function measureMs(work: () => PromiseLike<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Runs inside VS Code for activation.bench.ts. */
export async function run(): Promise<void> {
  // The workbench's own start-up is not ours to measure.
  await sleep(5000);
  const extension = vscode.extensions.getExtension(`${publisher}.${name}`);
  if (extension.isActive) throw new Error("The extension was active before any sketch was open.");
  const before = process.cpuUsage();
  const activation = await measureMs(() => extension.activate());
  const { user, system } = process.cpuUsage(before);
  const pauses = monitorEventLoopDelay({ resolution: 1 });
  pauses.enable();
  const opening = openFile("g/g.ino", GREENHOUSE);
  const firstWarning = await measureMs(() => waitForDiagnostic(getWorkspaceUri("g/g.ino"), "buffer-overflow"));
  const document = await opening;
  await sleep(1000);
  await replaceText(document, "query[75]", "query[120]");
  const afterEdit = await measureMs(() => waitForNoDiagnostic(document.uri, "buffer-overflow"));
  const large = await openFile("l/l.ino", `${createLargeSketch(1000)}\nvoid typed() { int n = 1; }\n`);
  await sleep(2000);
  const keystrokes = [];
  for (let count = 0; count < 10; count++) {
    await replaceText(large, "n = 1;", "n = 1 ");
    keystrokes.push(await measureMs(() => waitForDiagnostic(large.uri, "compile-error")));
    await replaceText(large, "n = 1 ", "n = 1;");
    keystrokes.push(await measureMs(() => waitForNoDiagnostic(large.uri, "compile-error")));
  }
  const keystroke = keystrokes.sort((a, b) => a - b)[keystrokes.length >> 1];
  const figures = [activation, firstWarning, afterEdit, (user + system) / 1000, keystroke, pauses.max / 1e6];
  writeFileSync(process.env.FIGURES_FILE, JSON.stringify(figures));
}
