import { rmSync } from "node:fs";
import { cp } from "node:fs/promises";
import { join } from "node:path";
import { getErrorMessage } from "../../src/base/input-error";
import { getPackagePath } from "../../src/project/package-root";
import { createTemporaryDirectory } from "../../src/sandbox/installed/temporary-directory";
import { runCommand } from "../programs";
import { prepareBrowserEditor } from "./browser-editor";
import { type DemoDatabase, startDemoDatabase } from "./database";
import { findDesktopEditor } from "./desktop-editor";

const EXAMPLE = "Greenhouse";
const EXAMPLES = getPackagePath("extension", "examples");
const DATABASE_SQL = join(EXAMPLES, EXAMPLE, "database.sql");

/** Opens a copy of the example with the extension that is in dist/, until Ctrl+C. */
export async function runDemo(args: readonly string[]): Promise<void> {
  const openEditor = (args.includes("--browser") ? undefined : findDesktopEditor()) ?? (await prepareBrowserEditor());

  // The server and the editor are stopped by `exit` handlers, which a default signal handler would skip.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => process.exit(0));
  const root = createTemporaryDirectory("demo");
  const temporaryDirectories = [root];
  const removeTemporaryDirectories = (): void => temporaryDirectories.forEach(removeDirectory);
  process.on("exit", removeTemporaryDirectories);
  try {
    const database = await tryStartDatabase();
    if (database.directory) temporaryDirectories.push(database.directory);
    const directory = join(root, EXAMPLE);
    await cp(join(EXAMPLES, EXAMPLE), directory, { recursive: true });
    const sketchbook = join(root, "sketchbook");
    await runCommand(process.execPath, [
      getPackagePath("dist", "cli.js"),
      "install-connector",
      "--sketchbook",
      sketchbook,
    ]);
    const settings = {
      "arduinoMysql.server": database.address,
      "arduinoMysql.sketchbook": sketchbook,
      // An Ethernet library for the virtual board.
      "arduinoMysql.libraryFolders": [join(EXAMPLES, "libraries")],
    };
    const editorNote = await openEditor({
      root,
      directory,
      file: join(directory, `${EXAMPLE}.ino`),
      sketchbook,
      settings,
    });
    console.log(`\n${database.note}\n${editorNote}\nPress Ctrl+C to stop. Your edits are not kept.`);
    // With a desktop editor and no server, nothing else would keep this process alive.
    setInterval(() => {}, 60_000);
  } catch (error) {
    setImmediate(() => process.exit(1));
    throw error;
  } finally {
    // Registered again as the last handler, so that it runs after the server and the editor have stopped.
    process.off("exit", removeTemporaryDirectories).on("exit", removeTemporaryDirectories);
  }
}

async function tryStartDatabase(): Promise<Partial<DemoDatabase>> {
  try {
    return await startDemoDatabase(join(EXAMPLES, EXAMPLE));
  } catch (error) {
    const lines = [
      `The example has no database server. ${getErrorMessage(error).trim()}`,
      "The warnings, the memory figures and the code generator work without one. Test Connection, Test Query and the " +
        "virtual board need one: fix the problem above and run npm start again, or run this file on a server of your own and " +
        "put that server's address in the setting arduinoMysql.server:",
      `  ${DATABASE_SQL}`,
    ];
    return { note: `${lines.join("\n")}\n` };
  }
}

function removeDirectory(directory: string): void {
  try {
    rmSync(directory, { recursive: true, force: true, maxRetries: 10 });
  } catch {
    // Windows cannot delete a file that a program has open.
    console.warn(`${directory} is still in use. Delete it once VS Code has closed.`);
  }
}
