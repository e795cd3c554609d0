import * as vscode from "vscode";
import type { Span } from "../../sketch/source";
import { registerCodeLenses, type SketchLens } from "../code-lenses";
import type { LiveSketch } from "../open-sketch";
import { registerCommand, type Services } from "../services";
import { showAccountSql } from "./account-sql";
import { chooseConnectCall, chooseQueries } from "./choose-call";
import { chooseConnectionOptions } from "./connection-options";
import { ConnectionPanel } from "./connection-panel";
import { TableCreator } from "./create-table";
import { QueryPanel } from "./query-panel";
import { saveSchema } from "./save-schema";
import { ServerStore } from "./server-store";

export function registerServer(services: Services): void {
  const { sketches } = services;
  const connectionPanel = new ConnectionPanel(services);
  const queryPanel = new QueryPanel(services);
  const tableCreator = new TableCreator(services);
  registerCodeLenses(services, listServerLenses);

  registerCommand(services, "testConnection", async (uri?: unknown, span?: Span) => {
    const sketch = await sketches.require(uri);
    await connectionPanel.runTest(sketch, await chooseConnectCall(sketch, span));
  });
  registerCommand(services, "testQuery", async (uri?: unknown, span?: Span) => {
    const sketch = await sketches.require(uri);
    await queryPanel.runTest(sketch, await chooseQueries(sketch, span));
  });
  registerCommand(services, "testAllQueries", async (uri?: unknown) => {
    const sketch = await sketches.require(uri);
    await queryPanel.runTest(sketch, await chooseQueries(sketch, "all"));
  });
  registerCommand(services, "saveSchema", async (uri?: unknown) => {
    const sketch = await sketches.require(uri);
    const connect = await chooseConnectCall(sketch, undefined);
    await saveSchema(services, sketch, connect, await chooseConnectionOptions(services, { sketch, connect }));
  });
  registerCommand(services, "createAccountSql", async (uri?: unknown) =>
    showAccountSql(services, await sketches.require(uri)),
  );
  registerCommand(services, "createTable", async (uri?: unknown) => tableCreator.create(await sketches.require(uri)));
  registerCommand(services, "forgetLogins", async () => {
    await new ServerStore(services.context).forgetAll();
    void vscode.window.showInformationMessage("Saved passwords, confirmed servers and their keys are forgotten.");
  });
}

function listServerLenses({ uri, overview: { connects, queries } }: LiveSketch): SketchLens[] {
  const createLens = (span: Span, title: string, command: string): SketchLens => ({
    span,
    title,
    command: `arduinoMysql.${command}`,
    arguments: [uri, span],
  });
  return [
    ...connects.flatMap((span) => [
      createLens(span, "Test Connection", "testConnection"),
      ...(queries.length > 1 ? [createLens(span, "Test All Queries", "testAllQueries")] : []),
    ]),
    ...queries.map((span) => createLens(span, "Test Query", "testQuery")),
  ];
}
