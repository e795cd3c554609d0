import { getPackagePath } from "../../extension/src/project/package-root";
import type { TestServer } from "../testbed/database-server";
import { startMariaDb } from "../testbed/mariadb";

/** Inserts A0 once a minute, and leaks its cursor while pin 2 is high. */
export const LOGGER = getPackagePath("test", "simulator", "fixtures", "logger");

/** Inserts a DHT's humidity once a minute, and leaks its cursor while GPIO 4 is high. */
export const ESP_LOGGER = getPackagePath("test", "simulator", "fixtures", "esp_logger");

/** A server with the logger's table and account. */
export async function startLoggerServer(): Promise<TestServer> {
  const server = await startMariaDb();
  await server.query(`CREATE DATABASE garden; CREATE TABLE garden.readings (id SERIAL, level INT);
    CREATE USER logger@'%' IDENTIFIED BY 'tulip-42'; GRANT INSERT ON garden.* TO logger@'%'`);
  return server;
}
