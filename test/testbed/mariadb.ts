import {
  DISABLE_REMOTE_ROOT_SQL,
  prepareMariaDbTemplate,
} from "../../extension/src/sandbox/installed/mariadb-template";
import { requireMariaDb } from "../../extension/tools/ensure-mariadb";
import { type ServerOptions, startServer, type TestServer } from "./database-server";

export async function startMariaDb(options: ServerOptions = {}): Promise<TestServer> {
  const server = await startServer(await prepareMariaDbTemplate(await requireMariaDb()), options);
  await server.query(DISABLE_REMOTE_ROOT_SQL);
  return server;
}
