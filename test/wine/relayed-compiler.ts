import { once } from "node:events";
import { copyFileSync, mkdirSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { dirname, join } from "node:path";
import { json } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { getPackagePath } from "../../extension/src/project/package-root";
import { runProgram } from "../../extension/src/simulator/compile/run-program";
import { createTempDirectory } from "../testbed/files";
import { setUpArduinoCli } from "../testbed/toolchain";
import { WINDOWS_NODE } from "../testbed/wine/install";
import type { Wine } from "../testbed/wine/wine";

/**
 * No Arduino compiler for Windows is on npm or in Debian. This makes `program` hand each call to this system's
 * arduino-cli, with the paths translated both ways. It works for a command run in `cwd` with the returned variables.
 */
export async function relayCompiler(wine: Wine, program: string, cwd: string): Promise<NodeJS.ProcessEnv> {
  const real = (await setUpArduinoCli(createTempDirectory())).program;
  const onDrive = new RegExp(`${wine.drive}[^:\n]*`, "g");
  const toWindows = (_: string, value: unknown) =>
    typeof value === "string" ? value.replace(onDrive, (path) => wine.toWindows(path)) : value;
  const relay = createServer(async (request, response) => {
    const call = (await json(request)) as { args: string[]; env: Record<string, string> };
    const args = call.args.map((arg) => wine.fromWindows(arg));
    const settings = Object.entries(call.env).filter(([name]) => name.startsWith("ARDUINO_"));
    const env = Object.fromEntries(settings.map(([name, value]) => [name, wine.fromWindows(value)]));
    const result = await runProgram(real, args, undefined, env);
    const stdout = result.stdout && JSON.stringify(JSON.parse(result.stdout, toWindows));
    response.end(JSON.stringify({ ...result, stdout }));
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void relay.close());
  await once(relay, "listening");
  mkdirSync(dirname(program), { recursive: true });
  symlinkSync(WINDOWS_NODE, program);
  copyFileSync(getPackagePath("test", "wine", "fixtures", "compile.js"), join(cwd, "compile.js"));
  return { COMPILER_RELAY: `http://127.0.0.1:${(relay.address() as AddressInfo).port}/` };
}
