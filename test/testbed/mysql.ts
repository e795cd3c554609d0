import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { ensureCached } from "../../extension/tools/cache";
import { RUN_AS, type ServerOptions, startServer, type TestServer } from "./database-server";
import { getSidCommand, getSidPath, shouldSkipSid } from "./sid";

const execFileAsync = promisify(execFile);

/** For `describe.skipIf`. */
export function shouldSkipMySql(): boolean {
  return shouldSkipSid("MySQL 9");
}

/** MySQL 9 from Debian sid, which `installSid` must have installed. */
export async function startMySql(options: ServerOptions = {}): Promise<TestServer> {
  const [program, ...server] = getSidCommand("usr/sbin/mysqld");
  const args = [
    ...server,
    "--no-defaults",
    `--basedir=${getSidPath("usr")}`,
    `--plugin-dir=${getSidPath("usr/lib/mysql/plugin")}`,
    "--secure-file-priv=NULL",
    "--mysqlx=OFF",
    "--skip-log-bin",
    "--innodb-redo-log-capacity=8M",
  ];
  const version = /Ver (\d+\.\d+\.\d+)/.exec((await execFileAsync(program, [...server, "--version"])).stdout)?.[1];
  const template = await ensureCached(`mysql-${version}-data`, async (directory) => {
    await execFileAsync(program, [...args, RUN_AS, `--datadir=${directory}`, "--initialize-insecure"]);
  });
  return startServer({ flavor: "mysql", command: [program, ...args], template }, options);
}
