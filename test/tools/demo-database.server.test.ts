import { execFile } from "node:child_process";
import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { createConnection } from "mysql2/promise";
import { afterEach, expect, it, onTestFinished, vi } from "vitest";
import { getPackagePath } from "../../extension/src/project/package-root";
import { findMariaDb, listMariaDbDirectories } from "../../extension/src/sandbox/installed/find-mariadb";
import { startDemoDatabase } from "../../extension/tools/demo/database";
import { requireMariaDb } from "../../extension/tools/ensure-mariadb";
import { createTempDirectory } from "../testbed/files";

const EXAMPLE = getPackagePath("extension", "examples", "Greenhouse");

afterEach(() => vi.unstubAllEnvs());

it("serves the example's rows with no Unix socket, and keeps root out", async () => {
  // A first start, in a home with a space and an accent.
  vi.stubEnv("XDG_CACHE_HOME", join(createTempDirectory(), "Zoé K"));
  const server = await startDemoDatabase(EXAMPLE);
  onTestFinished(() => server.stop());
  const at = { host: "127.0.0.1", port: Number(server.address.split(":")[1]) };
  const board = await createConnection({ ...at, user: "greenhouse", password: "change-me" });
  onTestFinished(() => board.destroy());
  expect((await board.query("SELECT COUNT(*) n, @@socket socket FROM garden.readings"))[0]).toEqual([
    { n: 3, socket: "" },
  ]);
  const entries = readdirSync(server.directory, { recursive: true, withFileTypes: true });
  expect(entries.filter((entry) => entry.isSocket())).toEqual([]);
  await expect(createConnection({ ...at, user: "root" })).rejects.toThrow("Access denied");
});

it("finds the newest MariaDB that Homebrew has left off PATH", async () => {
  const { server, installer } = await requireMariaDb();
  const prefix = createTempDirectory({
    "opt/mariadb@9.9/bin/mariadbd": "",
    "opt/mariadb-connector-c/bin/mariadb_config": "",
  });
  const bin = join(prefix, "opt", "mariadb@11.4", "bin");
  mkdirSync(bin, { recursive: true });
  symlinkSync(server, join(bin, "mariadbd"));
  symlinkSync(installer, join(bin, "mariadb-install-db"));
  vi.stubEnv("HOMEBREW_PREFIX", prefix);
  expect((await findMariaDb(listMariaDbDirectories()))?.server).toBe(join(bin, "mariadbd"));
});

it("starts the embedded server under the loader that npm start has", async () => {
  const args = ["extension/tools/bootstrap.mjs", "test/tools/start-demo-database.ts"];
  const env = { ...process.env, ARDUINO_MYSQL_SANDBOX: "embedded" };
  const { stdout } = await promisify(execFile)(process.execPath, args, { env });
  expect(stdout).toContain("An embedded MariaDB is on 127.0.0.1:");
});
