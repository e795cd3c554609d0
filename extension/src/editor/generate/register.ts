import { registerCommand, type Services } from "../services";
import { registerSqlCompletion } from "./sql-completion";

export function registerGenerate(services: Services): void {
  registerCommand(services, "newSketch", async () => (await import("./new-sketch")).runNewSketchCommand(services));
  registerCommand(services, "insertQueryCode", async () =>
    (await import("./insert-query-code")).runInsertQueryCodeCommand(services),
  );
  registerCommand(services, "sqlToCode", async () => (await import("./sql-to-code")).runSqlToCodeCommand(services));
  registerCommand(services, "moveToProgmem", async () => (await import("./progmem")).moveOneToProgmem(services));
  registerCommand(services, "moveAllToProgmem", async (uri?: unknown) =>
    (await import("./progmem")).moveAllToProgmem(services, uri),
  );
  registerSqlCompletion(services);
}
