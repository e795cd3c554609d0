import { afterAll, beforeAll } from "vitest";
import type { TestServer } from "../testbed/database-server";
import { startMariaDb } from "../testbed/mariadb";
import { shouldSkipMySql, startMySql } from "../testbed/mysql";

export const USER = "logger";
export const PASSWORD = "correct horse";

export const SERVERS = [
  { name: "MariaDB", start: startMariaDb, skip: false },
  { name: "MySQL", start: startMySql, skip: shouldSkipMySql() },
];

/** One server for the enclosing suite, with the database `garden` and an account of the server's default kind. */
export function useServer(start: () => Promise<TestServer>): () => TestServer {
  let server: TestServer;
  beforeAll(async () => {
    server = await start();
    await server.query(`CREATE DATABASE garden CHARACTER SET utf8mb4;
      CREATE USER ${USER}@'%' IDENTIFIED BY '${PASSWORD}';
      GRANT ALL ON garden.* TO ${USER}@'%'`);
  });
  afterAll(() => server?.stop());
  return () => server;
}

export async function getGlobalStatus(server: TestServer, name: string): Promise<number> {
  const [row] = await server.query<{ Value: string }>("SHOW GLOBAL STATUS LIKE ?", [name]);
  return Number(row?.Value);
}
