import { join } from "node:path";
import { expect, it } from "vitest";
import { runInExtensionHost } from "../testbed/extension-host";

it("passes the Mocha suite inside VS Code", async () => {
  const suite = runInExtensionHost(join(__dirname, "suite", "index.ts"), [join(__dirname, "fixtures", "arduino-ide")]);
  await expect(suite).resolves.toBeUndefined();
});
