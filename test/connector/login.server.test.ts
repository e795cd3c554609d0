import { generateKeyPairSync } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { findFreePort, type TestServer } from "../testbed/database-server";
import { startMariaDb } from "../testbed/mariadb";
import { shouldSkipMySql, startMySql } from "../testbed/mysql";
import { createCertificate } from "./certificate";
import { useHostDriver } from "./host/host";
import { computeFingerprint, encodeStoredKey } from "./protocol";
import { getGlobalStatus, PASSWORD, SERVERS, USER, useServer } from "./servers";

const host = useHostDriver();

/** The error number of a login: 0 if it worked. A failed one must leave no socket open. */
async function logIn(server: TestServer, user = USER, password = PASSWORD, ...database: string[]): Promise<number> {
  const connected = await host.call("connect", server.port, user, password, ...database);
  const error = await host.call<number>("error_number");
  expect([connected, await host.call("open_sockets")]).toEqual(error ? [false, 0] : [true, 1]);
  return error;
}

const readSentBytes = async () => Buffer.concat(await host.bytes("writes"));
const hasUsedRsa = async () => String(await host.bytes("received")).includes("BEGIN PUBLIC KEY");

for (const { name, start, skip } of SERVERS) {
  describe.skipIf(skip)(name, () => {
    const server = useServer(start);

    test("prints the server's version, and uses no heap", async () => {
      expect(await logIn(server())).toBe(0);
      expect(await host.call("serial")).toMatch(/^Connected to server version \d+\.\d+\.\d+\S*\n$/);
      expect(await host.select("SELECT DATABASE()")).toEqual([[null]]);
      expect(await host.call("allocations")).toBe(0);
    });

    test("by host name", async () => {
      expect(await host.call("connect_host", "localhost", server().port, USER, PASSWORD)).toBe(true);
      expect(await host.call("connect_host", "unknown.invalid", server().port, USER, PASSWORD)).toBe(false);
      expect(await host.call("error_number")).toBe(2003);
    });

    test("with a client that reads one byte at a time", async () => {
      await host.call("reset", "byte-reads");
      expect(await logIn(server())).toBe(0);
    });

    test.each([0, 1, 19, 20, 55, 56, 64, 213])("with a password of %i bytes", async (length) => {
      const password = "pässwörd".repeat(length / 10) + "x".repeat(length % 10);
      await server().query("CREATE USER ?@'%' IDENTIFIED BY ?", [`u${length}`, password]);
      expect(await logIn(server(), `u${length}`, password)).toBe(0);
      expect(await logIn(server(), `u${length}`, password)).toBe(0);
      expect(await logIn(server(), `u${length}`, `${password.slice(1)}y`)).toBe(1045);
    });

    test("a wrong password gets the server's message, and is not printed", async () => {
      expect(await logIn(server(), USER, "wrong horse")).toBe(1045);
      expect(await host.call("serial")).toBe(
        `Error: 1045 = Access denied for user '${USER}'@'127.0.0.1' (using password: YES)\n`,
      );
    });

    test("a database that is not granted", async () => {
      expect(await logIn(server(), USER, PASSWORD, "mysql")).toBe(1044);
    });

    test.each([
      [[], ""],
      [["--character-set-server=latin1"], "CHARACTER SET utf8mb4"],
      [["--character-set-server=utf8mb4", "--collation-server=utf8mb4_unicode_ci"], ""],
    ])("a column can be compared with a user variable, on a server with %j", async (args, charset) => {
      if (args.length) await server().restart(args);
      const columnCharset = args.length ? charset : "CHARACTER SET utf8mb4";
      await server().query(`DROP DATABASE IF EXISTS shed; CREATE DATABASE shed ${columnCharset};
        CREATE TABLE shed.tools (name VARCHAR(9)); INSERT INTO shed.tools VALUES ('rake');
        GRANT SELECT ON shed.* TO ${USER}@'%'`);
      expect(await logIn(server())).toBe(0);
      await host.call("query", "SET @name = 'rake'");
      expect(await host.select("SELECT name FROM shed.tools WHERE name = @name")).toEqual([["rake"]]);
    });

    test("nothing listening", async () => {
      expect(await logIn({ ...server(), port: await findFreePort() })).toBe(2003);
    });

    test("close() and a second connect() send COM_QUIT, even with rows unread", async () => {
      await expect.poll(() => getGlobalStatus(server(), "Threads_connected"), { timeout: 30_000 }).toBe(1);
      const aborted = await getGlobalStatus(server(), "Aborted_clients");
      await logIn(server());
      await logIn(server());
      await host.call("query", "SELECT REPEAT('a', 100000)");
      await host.call("close");
      await expect.poll(() => getGlobalStatus(server(), "Threads_connected"), { timeout: 30_000 }).toBe(1);
      expect(await getGlobalStatus(server(), "Aborted_clients")).toBe(aborted);
    });

    test("10,000 logins and 1,000 failed logins leak no memory and no socket", async () => {
      expect(await host.call("repeat_login", 10_000, server().port, USER, PASSWORD)).toBe(10_000);
      // An empty password is refused at once, where a wrong one would cost MySQL an RSA exchange each time.
      expect(await host.call("repeat_login", 950, server().port, USER, "")).toBe(0);
      expect(await host.call("repeat_login", 50, server().port, USER, "wrong")).toBe(0);
      expect(await host.call("error_number")).toBe(1045);
      expect([await host.call("live_blocks"), await host.call("open_sockets")]).toEqual([0, 0]);
    });

    test("TLS: refused by a server without it, checked against the authority, then used", async () => {
      const { certificate, key } = createCertificate();
      await server().restart([server().flavor === "mysql" ? "--tls-version=" : "--skip-ssl"]);
      await host.call("use_tls", certificate);
      expect(await logIn(server())).toBe(2026);
      expect(await readSentBytes()).toHaveLength(0);

      await server().restart([`--ssl-cert=${certificate}`, `--ssl-key=${key}`]);
      await host.call("use_tls", createCertificate().certificate);
      expect(await logIn(server())).toBe(2026);
      expect((await readSentBytes()).includes(USER)).toBe(false);

      await host.call("use_tls", certificate);
      for (const _ of ["cold", "warm"]) {
        expect(await logIn(server())).toBe(0);
        expect(await hasUsedRsa()).toBe(false);
        expect(await host.select("SHOW STATUS LIKE 'Ssl_version'")).toEqual([["Ssl_version", "TLSv1.3"]]);
      }
    });
  });
}

describe("MariaDB's plugins", () => {
  const server = useServer(startMariaDb);

  test("a native-only sketch logs in", async () => {
    await host.call("reset", "native-only");
    expect(await logIn(server())).toBe(0);
  });

  test("an unknown plugin is named as the cause", async () => {
    await server().query(
      "INSTALL SONAME 'auth_ed25519'; CREATE USER ed@'%' IDENTIFIED VIA ed25519 USING PASSWORD('x')",
    );
    expect(await logIn(server(), "ed", "x")).toBe(2059);
  });

  test("an account's later plugins are tried", async () => {
    await server().query(`CREATE USER many@'%' IDENTIFIED VIA ed25519 USING PASSWORD('x')
      OR mysql_native_password USING PASSWORD('y') OR mysql_native_password USING PASSWORD('z')`);
    expect([await logIn(server(), "many", "y"), await logIn(server(), "many", "z")]).toEqual([0, 0]);
    expect(await logIn(server(), "many", "wrong")).toBe(1045);
  });

  test("a pinned sketch does not go on without a key", async () => {
    await host.call("pin_server_key", "0".repeat(64));
    expect(await logIn(server())).toBe(2905);
  });
});

describe.skipIf(shouldSkipMySql())("caching_sha2_password", () => {
  const server = useServer(startMySql);
  const emptyCache = () => server().query("FLUSH PRIVILEGES");
  const readPublicKey = () => readFileSync(join(server().directory, "data", "public_key.pem"), "utf8");
  const getFingerprint = () => computeFingerprint(readPublicKey());

  test("RSA when the cache is cold, not when warm, and again after a restart", async () => {
    for (const expected of [true, false]) {
      expect(await logIn(server())).toBe(0);
      expect(await hasUsedRsa()).toBe(expected);
      expect((await readSentBytes()).includes(PASSWORD)).toBe(false);
    }
    await server().restart();
    expect(await host.call("connected")).toBe(false);
    expect(await logIn(server())).toBe(0);
    expect(await hasUsedRsa()).toBe(true);
  });

  test("the pinned key gets the password, in upper or lower case", async () => {
    for (const pin of [getFingerprint(), getFingerprint().toUpperCase()]) {
      await emptyCache();
      await host.call("pin_server_key", pin);
      expect(await logIn(server())).toBe(0);
      expect(await hasUsedRsa()).toBe(true);
    }
  });

  test("no other key does", async () => {
    await emptyCache();
    const right = getFingerprint();
    for (const pin of [right.slice(0, -1) + (right.endsWith("0") ? "1" : "0"), right.slice(0, -1), `${right}0`, ""]) {
      await host.call("pin_server_key", pin);
      expect(await logIn(server())).toBe(2905);
      expect((await host.bytes("writes")).at(-1)).toEqual(Buffer.of(1, 0, 0, 3, 2));
    }
  });

  test("a stored key is not asked for, and one that is out of date is named as a cause", async () => {
    await emptyCache();
    const other = generateKeyPairSync("rsa", { modulusLength: 2048 }).publicKey.export({ type: "spki", format: "pem" });
    await host.call("set_server_key", encodeStoredKey(String(other)));
    expect(await logIn(server())).toBe(1045);
    expect(await host.call("serial")).toContain("the server has a new key");
    await host.call("set_server_key", encodeStoredKey(readPublicKey()));
    expect(await logIn(server())).toBe(0);
    expect(await hasUsedRsa()).toBe(false);
    expect(await host.call("serial")).toMatch(/^Connected to server version \d+\.\d+\.\d+\n$/);
  });

  test("an unknown user is refused, or named as the cause when the server asks for another plugin", async () => {
    const errors = new Set<number>();
    for (let name = 0; name < 30; name++) {
      const error = await logIn(server(), `nobody${name}`);
      errors.add(error);
      expect(await host.call("serial")).toMatch(error === 1045 ? /^Error: 1045/ : /^Error: 2059 = Unknown user name/);
    }
    expect(errors).toContain(2059);
  });

  test("a password that the key cannot hold", async () => {
    expect(await logIn(server(), USER, "x".repeat(214))).toBe(2061);
  });

  test("a native-only sketch is told what to remove", async () => {
    await host.call("reset", "native-only");
    expect(await logIn(server())).toBe(2059);
    expect(await host.call("error_text")).toContain("MYSQL_DIRECT_NATIVE_ONLY");
  });
});
