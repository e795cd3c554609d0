import { connect } from "node:net";
import fc from "fast-check";
import { createConnection } from "mysql2/promise";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { findBestAccounts } from "../../../extension/src/server/accounts/match";
import type { TestServer } from "../../testbed/database-server";
import { PASSWORD, SERVERS } from "../sketches";
import { ADMIN, applySuggestion, CREATE_ADMIN, getFirstCode, matchResult, runDoctor } from "./run-doctor";

const HOSTS = [
  ...[
    "%",
    "127.%",
    "127.0.%",
    "127.0.0.%",
    "127.0.0._",
    "127.0.0.__",
    "127.0.0.1%",
    "127.0._.%",
    "%.5",
    "%.0.0.%",
    "1%5",
  ],
  ...["127.0.0.5", "127.0.0.15", "127.0.0.0/255.255.255.0", "127.0.0.0/255.255.255.248", "127.0.0.0/255.0.0.0"],
  ...["127.0.0.5/255.255.255.0", "127.0.0.0/24", "127.0.0.0/28", "127.0.0.0/8"],
];

for (const { name, start, skip, isMySql } of SERVERS) {
  describe.skipIf(skip)(`the board's host on ${name}`, () => {
    let db: TestServer;
    beforeAll(async () => {
      db = await start();
      await db.query(`${CREATE_ADMIN}; CREATE DATABASE garden; CREATE TABLE garden.t (a INT, b INT)`);
    });
    afterAll(() => db?.stop());

    async function dropAccounts() {
      const accounts = await db.query("SELECT User AS user, Host AS host FROM mysql.user WHERE User IN ('logger', '')");
      for (const { user, host } of accounts) await db.query("DROP USER ?@?", [user, host]);
    }
    afterEach(dropAccounts);

    const create = (host: string, user = "logger", password = PASSWORD) =>
      db.query("CREATE USER ?@? IDENTIFIED BY ?", [user, host, password]);

    async function queryRealAccount(localAddress: string): Promise<string | undefined> {
      const options = {
        host: db.host,
        port: db.port,
        user: "logger",
        password: PASSWORD,
        allowPublicKeyRetrieval: true,
      };
      const stream = connect({ host: db.host, port: db.port, localAddress, noDelay: true });
      const connection = await createConnection({ ...options, stream }).catch(() => undefined);
      const [rows] = (await connection?.query("SELECT CURRENT_USER() AS account")) ?? [];
      await connection?.end();
      return rows?.[0].account;
    }

    it("predicts the account that real logins get", async () => {
      const account = fc.record({ user: fc.constantFrom("logger", "logger", ""), host: fc.constantFrom(...HOSTS) });
      const accounts = fc.uniqueArray(account, {
        minLength: 1,
        maxLength: 5,
        selector: ({ user, host }) => `${user}@${host}`,
      });
      await fc.assert(
        fc.asyncProperty(accounts, async (expectedAccounts) => {
          await dropAccounts();
          for (const { host, user } of expectedAccounts) await create(host, user);
          for (const ip of ["127.0.0.5", "127.0.0.15", "127.0.1.5"]) {
            const predicted = findBestAccounts(expectedAccounts, ip, { flavor: db.flavor, resolvesNames: false });
            const names = predicted.map(({ user, host }) => `${user}@${host}`);
            expect(names.length > 0 ? names : [undefined], ip).toContain(await queryRealAccount(ip));
          }
        }),
        { seed: 1, numRuns: Number(process.env.RUNS ?? 60) },
      );
    });

    it("finds an account that only this computer matches", async () => {
      await create("127.0.0.1");
      const sketchOptions = { port: db.port, boardIp: "127.0.0.5" };
      expect((await runDoctor(sketchOptions)).host).toMatchObject(
        matchResult("warn", /does not match the board at 127.0.0.5. Unless/),
      );
      const { host, login } = await runDoctor({ ...sketchOptions, admin: ADMIN });
      expect(login.status).toBe("pass");
      expect(host).toMatchObject(matchResult("fail", /No account matches the board at 127.0.0.5/));
      expect(await queryRealAccount("127.0.0.5")).toBeUndefined();
      await applySuggestion(db, getFirstCode(host));
      expect(await runDoctor({ ...sketchOptions, admin: ADMIN })).toMatchObject({ ok: true, host: { status: "pass" } });
      expect(await queryRealAccount("127.0.0.5")).toBe("logger@127.0.0.5");
    });

    it("finds an anonymous account that shadows the user", async () => {
      await create("%");
      await create("127.0.0.5", "", "");
      const sketchOptions = { port: db.port, boardIp: "127.0.0.5", admin: ADMIN };
      expect((await runDoctor({ ...sketchOptions, admin: undefined })).host).toMatchObject(
        matchResult("pass", /only an admin login can see/),
      );
      const { host } = await runDoctor(sketchOptions);
      expect(host).toMatchObject(matchResult("fail", /anonymous account ''@'127.0.0.5'/));
      expect(await queryRealAccount("127.0.0.5")).toBeUndefined();
      await applySuggestion(db, getFirstCode(host));
      expect((await runDoctor(sketchOptions)).host.status).toBe("pass");
      expect(await queryRealAccount("127.0.0.5")).toBe("logger@%");
    });

    it("takes a static address from the sketch, and checks the subnet for DHCP", async () => {
      await create("127.0.0.1");
      await create("192.0.2.1__");
      const sketchOptions = { port: db.port, admin: ADMIN };
      expect((await runDoctor({ ...sketchOptions, board: "192.0.2.177" })).host.status).toBe("pass");
      expect((await runDoctor({ ...sketchOptions, board: "192.0.2.77" })).host.status).toBe("fail");
      const { host } = await runDoctor(sketchOptions);
      expect(host).toMatchObject(matchResult("warn", /only 100 of the 253 addresses/));
      await applySuggestion(db, getFirstCode(host));
      expect((await runDoctor(sketchOptions)).host.status).toBe("pass");
    });

    it("knows that only MySQL understands CIDR", async () => {
      await create("127.0.0.1");
      await create("192.0.2.0/24");
      const { host } = await runDoctor({ port: db.port, admin: ADMIN });
      expect(host).toMatchObject(isMySql ? { status: "pass" } : matchResult("fail", /does not understand CIDR/));
    });

    it("checks the board's account, not this computer's", async () => {
      await create("127.0.0.1");
      await create("192.0.2.177");
      await db.query(
        "GRANT INSERT ON garden.t TO logger@'127.0.0.1'; GRANT INSERT (a) ON garden.t TO logger@'192.0.2.177'",
      );
      await db.query("ALTER USER logger@'192.0.2.177' ACCOUNT LOCK");
      const sketchOptions = {
        port: db.port,
        board: "192.0.2.177",
        admin: ADMIN,
        queries: ["INSERT INTO garden.t (a, b) VALUES (1, 2)"],
      };
      const { login, grants } = await runDoctor(sketchOptions);
      expect(login).toMatchObject(matchResult("fail", /'logger'@'192.0.2.177' is locked/));
      expect(grants).toMatchObject(matchResult("fail", /'logger'@'192.0.2.177' lacks INSERT/));
      expect(
        (await runDoctor({ ...sketchOptions, queries: ["INSERT INTO garden.t (a) VALUES (1)"] })).grants.status,
      ).toBe("pass");
      await applySuggestion(db, `${getFirstCode(login)}\n${getFirstCode(grants)}`);
      await db.query("DROP USER logger@'127.0.0.1'");
      expect(await runDoctor(sketchOptions)).toMatchObject({ ok: true, grants: { status: "pass" } });
    });

    it("reads the roles of the board's account", async () => {
      await create("192.0.2.177");
      await db.query("CREATE ROLE reader; GRANT SELECT ON garden.* TO reader; GRANT reader TO logger@'192.0.2.177'");
      const sketchOptions = { port: db.port, board: "192.0.2.177", admin: ADMIN, queries: ["SELECT a FROM garden.t"] };
      const { grants } = await runDoctor(sketchOptions);
      expect(grants.status).toBe("fail");
      expect(getFirstCode(grants)).toMatch(/^SET DEFAULT ROLE/);
      await applySuggestion(db, getFirstCode(grants));
      expect((await runDoctor(sketchOptions)).grants.status).toBe("pass");
    });
  });
}
