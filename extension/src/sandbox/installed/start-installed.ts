import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { type RunningServer, SANDBOX_USER } from "../host-messages";
import { SERVER_OPTIONS } from "../server-options";
import type { InstalledMariaDb } from "./find-mariadb";
import { prepareMariaDbTemplate } from "./mariadb-template";
import { ServerProcess } from "./server-process";

/** These plugins access files or other hosts, and some builds include them. */
const DISABLED_PLUGINS = ["federated", "connect", "spider", "sphinx", "s3", "feedback"];

/** The only account has all privileges on every database but `mysql` and `sys`, where it could grant itself more. */
function formatAccountSql(password: string): string {
  const account = `'${SANDBOX_USER}'@'127.0.0.1'`;
  return [
    "DELETE FROM mysql.global_priv WHERE User <> 'mariadb.sys';",
    "DELETE FROM mysql.db;",
    "FLUSH PRIVILEGES;",
    "DROP DATABASE IF EXISTS test;",
    `CREATE USER ${account} IDENTIFIED BY '${password}';`,
    `GRANT ALL ON \`%\`.* TO ${account};`,
    ...["mysql", "sys"].map((database) => `GRANT SHOW VIEW ON ${database}.* TO ${account};`),
  ].join("\n");
}

/** Starts the installed MariaDB. It shares no settings, data, port or socket with the user's own server. */
export async function startInstalled(
  mariaDb: InstalledMariaDb,
  password: string,
  signal: AbortSignal,
): Promise<RunningServer> {
  const server = await ServerProcess.prepare(await prepareMariaDbTemplate(mariaDb, signal));
  const abort = (): void => void server.remove().catch(() => undefined);
  signal.addEventListener("abort", abort);
  try {
    signal.throwIfAborted();
    const empty = join(server.directory, "empty");
    await mkdir(empty);
    const options = [
      ...SERVER_OPTIONS,
      ...DISABLED_PLUGINS.map((plugin) => `loose-plugin-${plugin}=OFF`),
      `secure-file-priv=${empty}`,
      `plugin-dir=${empty}`,
      "automatic-sp-privileges=0",
    ];
    await server.startWith(
      formatAccountSql(password),
      options.map((option) => `--${option}`),
    );
    return { port: server.port, pid: server.pid, directory: server.directory, stop: () => server.remove() };
  } catch (error) {
    await server.remove();
    throw error;
  } finally {
    signal.removeEventListener("abort", abort);
  }
}
