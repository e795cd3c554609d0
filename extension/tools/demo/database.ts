import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createFlagConsent } from "../../src/cli/download-consent";
import { loadSketch } from "../../src/cli/load-sketch";
import { describeTool } from "../../src/download/tools";
import { chooseBackend } from "../../src/sandbox/backend";
import { DISABLE_REMOTE_ROOT_SQL, prepareMariaDbTemplate } from "../../src/sandbox/installed/mariadb-template";
import { ServerProcess } from "../../src/sandbox/installed/server-process";
import { planSandbox } from "../../src/sandbox/plan";
import { startSandbox } from "../../src/sandbox/start";
import { startTokenRelay } from "./token-relay";

export interface DemoDatabase {
  readonly address: string;
  /** The data directory, which the caller removes after the server has stopped. */
  readonly directory?: string;
  /** The description of the server that is printed for the user. */
  readonly note: string;
  stop(): Promise<void>;
}

/** Starts a temporary server with the example's tables. Only an installed MariaDB has accounts for Test Connection. */
export async function startDemoDatabase(example: string): Promise<DemoDatabase> {
  const backend = await chooseBackend((tool, download) => {
    console.log(`No MariaDB is installed, so the example gets ${tool.title}. ${describeTool(tool)}`);
    return createFlagConsent(true, new AbortController().signal)(tool, download);
  });
  if (backend.kind === "embedded") {
    const sandbox = await startSandbox(planSandbox(await loadSketch(example, {})), backend);
    // The editor treats this as the user's own server, so it has no access token.
    const relay = await startTokenRelay(await sandbox.listen());
    const address = `127.0.0.1:${relay.port}`;
    const note = `An embedded MariaDB is on ${address}. It has no accounts and accepts any login, so Test Connection cannot check a password or privileges.`;
    return { address, note, stop: () => sandbox.close().finally(relay.close) };
  }
  const server = await ServerProcess.prepare(await prepareMariaDbTemplate(backend));
  try {
    await server.startWith(`${DISABLE_REMOTE_ROOT_SQL}\n${readFileSync(join(example, "database.sql"), "utf8")}`);
  } catch (error) {
    await server.remove();
    throw error;
  }
  const { address, directory } = server;
  const note = `A temporary MariaDB is on ${address}. Test Connection will note that no real board can reach it.`;
  return { address, directory, note, stop: () => server.remove() };
}
