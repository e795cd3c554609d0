import { registerCodeLenses } from "../code-lenses";
import { registerCommand, type Services } from "../services";
import { requireTrust } from "../trust";

export function registerBoard(services: Services): void {
  const compiler = createLazyLoader(async () => new (await import("./compiler")).Compiler(services));
  const board = createLazyLoader(
    async () => new (await import("./board-panel")).BoardPanel(services, await compiler()),
  );
  const rehearsal = createLazyLoader(async () => {
    const { RehearsalPanel } = await import("../rehearsal/rehearsal-panel");
    return new RehearsalPanel(services, await compiler(), await board());
  });

  registerCommand(services, "compile", async (uri?: unknown) => {
    requireTrust("Compiling");
    await (await compiler()).compileAndReport(await services.sketches.require(uri));
  });
  registerCommand(services, "rehearse", async (uri?: unknown) => {
    requireTrust("Rehearsing");
    await (await rehearsal()).rehearse(await services.sketches.require(uri));
  });
  registerCommand(services, "runOnVirtualBoard", async (uri?: unknown) => {
    requireTrust("The virtual board");
    await (await board()).run(await services.sketches.require(uri));
  });
  registerCodeLenses(services, ({ uri, overview }) =>
    overview.setups.flatMap((span) => [
      { span, title: "Rehearse", command: "arduinoMysql.rehearse", arguments: [uri] },
      { span, title: "Run on Virtual Board", command: "arduinoMysql.runOnVirtualBoard", arguments: [uri] },
    ]),
  );
}

/** Returns a function that calls `load` on first use and caches the result, which keeps activation fast. */
function createLazyLoader<T>(load: () => Promise<T>): () => Promise<T> {
  let loaded: Promise<T> | undefined;
  return (): Promise<T> => {
    loaded ??= load();
    return loaded;
  };
}
