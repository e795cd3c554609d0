import { registerCommand, type Services } from "../services";
import { registerInlayHints } from "./inlay-hints";
import type { MemoryPanel } from "./memory-panel";

export function registerMemory(services: Services): void {
  // The panel is loaded on first use, which keeps activation fast.
  let panel: Promise<MemoryPanel> | undefined;
  registerCommand(services, "showMemory", async (uri?: unknown) => {
    const sketch = await services.sketches.requireLive(uri);
    panel ??= import("./memory-panel").then(({ MemoryPanel }) => new MemoryPanel(services));
    await (await panel).show(sketch);
  });
  registerInlayHints(services);
}
