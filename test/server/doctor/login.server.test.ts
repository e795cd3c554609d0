import { execFileSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { readFileSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { createConnection } from "mysql2/promise";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { applyEdits } from "../../../extension/src/project/edits";
import { verifyServerLogin } from "../../../extension/src/server/verify-login";
import { tryLogin } from "../../../extension/src/server/wire/login";
import { getClientProfile } from "../../../extension/src/server/wire/profiles";
import { shouldSkipResolverTests, type TestServer } from "../../testbed/database-server";
import { createMemoryKeyStore } from "../loopback";
import { buildSketchText, loadTestSketch, PASSWORD, SERVERS } from "../sketches";
import {
  ADMIN,
  applySuggestion,
  CREATE_ADMIN,
  type DoctorOptions,
  getFirstCode,
  matchResult,
  runDoctor,
} from "./run-doctor";

for (const { name, start, skip, isMySql } of SERVERS) {
  describe.skipIf(skip)(`logins on ${name}`, () => {
    let db: TestServer;
    let users = 0;
    beforeAll(async () => {
      db = await start();
      await db.query(CREATE_ADMIN);
    });
    afterAll(() => db?.stop());

    async function createAccount(options = `IDENTIFIED BY '${PASSWORD}'`): Promise<DoctorOptions> {
      const user = `user${++users}`;
      await db.query(`CREATE USER ${user}@'%' ${options}`);
      return { port: db.port, user };
    }

    async function expectFix(
      sketchOptions: DoctorOptions,
      id: "login" | "auth-plugin" | "handshake",
      cause: RegExp,
      server = db,
    ) {
      const before = await runDoctor(sketchOptions);
      expect(before[id]).toMatchObject(matchResult("fail", cause));
      expect(before.ok).toBe(false);
      await applySuggestion(server, getFirstCode(before[id]));
      expect(await runDoctor(sketchOptions)).toMatchObject({ ok: true, [id]: { status: "pass" } });
    }

    async function holdConnection(user: string, password = PASSWORD) {
      const held = await createConnection({
        host: db.host,
        port: db.port,
        user,
        password,
        allowPublicKeyRetrieval: true,
      });
      onTestFinished(() => held.destroy());
    }

    it("passes a valid account, with or without a password", async () => {
      expect(await runDoctor(await createAccount())).toMatchObject({
        ok: true,
        handshake: matchResult("pass", new RegExp(name.slice(0, 5))),
      });
      expect((await runDoctor({ ...(await createAccount("")), password: "" })).ok).toBe(true);
    });

    it("finds a wrong password, for certain with an admin login", async () => {
      const sketchOptions = await createAccount("IDENTIFIED BY 'another'");
      expect((await runDoctor({ ...sketchOptions, admin: ADMIN })).login).toMatchObject(
        matchResult("fail", /^The password is wrong for/),
      );
      await expectFix(sketchOptions, "login", /password is wrong, or/);
    });

    it("finds a user that does not exist", () =>
      expectFix({ port: db.port, user: "ghost", admin: ADMIN }, "login", /no user named ghost/));

    it("reports an admin login that fails", async () => {
      const { host } = await runDoctor({ ...(await createAccount()), admin: { ...ADMIN, password: "no" } });
      expect(host).toMatchObject(matchResult("warn", /admin login failed/));
    });

    it("finds a locked account", async () =>
      expectFix(await createAccount(`IDENTIFIED BY '${PASSWORD}' ACCOUNT LOCK`), "login", /locked/));

    it("finds an expired password", async () =>
      expectFix(await createAccount(`IDENTIFIED BY '${PASSWORD}' PASSWORD EXPIRE`), "login", /expired/));

    it("finds an account that requires TLS", async () => {
      const sketchOptions = await createAccount(`IDENTIFIED BY '${PASSWORD}' REQUIRE SSL`);
      // This MariaDB has no certificate, so only its list of accounts can show the cause.
      await expectFix(
        { ...sketchOptions, admin: isMySql ? undefined : ADMIN },
        "login",
        /account .* requires TLS, which the sketch/,
      );
    });

    it("finds socket authentication", async () => {
      if (isMySql) await db.query("INSTALL PLUGIN auth_socket SONAME 'auth_socket.so'");
      const sketchOptions = await createAccount(`IDENTIFIED WITH ${isMySql ? "auth_socket" : "unix_socket"}`);
      await expectFix(sketchOptions, "auth-plugin", /socket authentication/);
    });

    it("finds a login method that no board has", async () => {
      if (!isMySql) await db.query("INSTALL SONAME 'auth_ed25519'");
      const method = isMySql ? `WITH sha256_password BY '${PASSWORD}'` : `VIA ed25519 USING PASSWORD('${PASSWORD}')`;
      const sketchOptions = await createAccount(`IDENTIFIED ${method}`);
      const cause = isMySql ? /sha256_password/ : /uses ed25519/;
      expect((await runDoctor({ ...sketchOptions, library: "1.2" }))["auth-plugin"]).toMatchObject(
        matchResult("fail", cause),
      );
      await expectFix(sketchOptions, "auth-plugin", cause);
    });

    it("finds an account that has used up its connections", async () => {
      const sketchOptions = await createAccount(`IDENTIFIED BY '${PASSWORD}' WITH MAX_USER_CONNECTIONS 1`);
      expect((await runDoctor(sketchOptions)).ok).toBe(true);
      await holdConnection(sketchOptions.user);
      await expectFix(sketchOptions, "login", /reached a limit/);
    });

    it("finds a server that has too many connections", async () => {
      const sketchOptions = await createAccount();
      await db.query("SET GLOBAL max_connections = 10");
      await expect(async () => {
        for (let held = 0; held < 11; held++) await holdConnection(sketchOptions.user);
      }).rejects.toMatchObject({ errno: 1040 });
      const failed = (await runDoctor(sketchOptions)).checks.find(({ status }) => status === "fail");
      expect(failed.message).toMatch(/too many connections/);
      await applySuggestion(db, getFirstCode(failed));
      expect((await runDoctor(sketchOptions)).ok).toBe(true);
    });

    it.each(["1.0", "1.2", "generic", "esp32"] as const)("answers for the library %s", async (library) => {
      const sketchOptions = await createAccount();
      const result = await runDoctor({ ...sketchOptions, library });
      expect(result.ok).toBe(!isMySql || library === "esp32");
      if (result.ok) return;
      expect(result["auth-plugin"]).toMatchObject(matchResult("fail", /caching_sha2_password/));
      expect(result["auth-plugin"].suggestions[0].action).toBe("install-connector");
      expect((await runDoctor({ ...sketchOptions, library: "bundled" })).ok).toBe(true);
    });

    it("is right about what the server tells a stock library", async () => {
      const { model, connectionOptions, signal } = await loadTestSketch({ ...(await createAccount()), library: "1.2" });
      const endpoint = { ip: db.host, port: db.port, network: connectionOptions.network };
      const { outcome } = await tryLogin({
        ...connectionOptions.login,
        endpoint,
        profile: getClientProfile(model),
        signal,
      });
      expect(outcome).toMatchObject(isMySql ? { kind: "refused", errno: 1251 } : { kind: "accepted" });
    });

    it.each(["x", "pä55 wörd, and longer than one block of the hash"])(
      "checks %j against an account elsewhere",
      async (password) => {
        const user = `user${++users}`;
        await db.query(`CREATE USER ${user}@'192.0.2.177' IDENTIFIED BY ?`, [password]);
        const sketchOptions = { port: db.port, user, board: "192.0.2.177", admin: ADMIN };
        expect((await runDoctor({ ...sketchOptions, password })).login).toMatchObject(
          matchResult("pass", /has this password/),
        );
        expect((await runDoctor(sketchOptions)).login).toMatchObject(matchResult("fail", /password is wrong/));
      },
    );

    it("finds a server that requires TLS, and passes a sketch that uses it", async () => {
      const sketchOptions = await createAccount();
      const withTls = { ...sketchOptions, setup: "conn.use_tls(startTls);" };
      if (!isMySql) {
        expect((await runDoctor(withTls)).login).toMatchObject(matchResult("fail", /does not offer it/));
        const [key, certificate] = [join(db.directory, "key.pem"), join(db.directory, "cert.pem")];
        const request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test".split(" ");
        execFileSync("openssl", [...request, "-keyout", key, "-out", certificate], { stdio: "ignore" });
        await db.restart([`--ssl-key=${key}`, `--ssl-cert=${certificate}`]);
      }
      await db.query("SET GLOBAL require_secure_transport = ON");
      expect((await runDoctor(withTls)).ok).toBe(true);
      for (const setup of ["\n#if 0\nconn.use_tls(startTls);\n#endif", "if (false) conn.use_tls(startTls);"]) {
        expect((await runDoctor({ ...sketchOptions, setup })).login).toMatchObject(matchResult("fail", /requires TLS/));
      }
      await expectFix(sketchOptions, "login", /requires TLS of every client/);
    });

    if (isMySql) {
      it("shows a new key, pins it, and withholds the password from a changed one", async () => {
        const sketchOptions = { ...(await createAccount()), keys: createMemoryKeyStore(), hasNoKey: true };
        const first = await runDoctor(sketchOptions);
        const der = execFileSync("openssl", [
          "pkey",
          "-pubin",
          "-in",
          join(db.directory, "data/public_key.pem"),
          "-outform",
          "DER",
        ]);
        expect(execFileSync("openssl", ["sha256"], { input: der }).toString()).toContain(first.serverKey);
        expect(first["auth-plugin"]).toMatchObject(
          matchResult("fail", new RegExp(`2906.*is new here.*${first.serverKey}`)),
        );
        expect(first).toMatchObject({ ok: false, login: matchResult("fail", /see Login method/) });
        expect((await runDoctor(sketchOptions))["auth-plugin"].message).toMatch(/same as last time/);
        const pinned = applyEdits(buildSketchText(sketchOptions), first["auth-plugin"].suggestions[1].edits);
        expect((await runDoctor(sketchOptions, pinned))["auth-plugin"]).toMatchObject(
          matchResult("pass", /is the pinned one/),
        );

        for (const file of ["public_key.pem", "private_key.pem"]) rmSync(join(db.directory, "data", file));
        await db.restart();
        const changed = await runDoctor({ ...sketchOptions, admin: ADMIN });
        expect(changed).toMatchObject({
          ok: false,
          login: { status: "skip" },
          "auth-plugin": matchResult("warn", /has changed/),
        });
        const { connectionOptions, signal } = await loadTestSketch(sketchOptions);
        await expect(verifyServerLogin(connectionOptions, signal)).rejects.toThrow(/has changed/);
        // An accepted login would have run a statement.
        const statements = "performance_schema.events_statements_summary_by_user_by_event_name";
        const ran = `SELECT USER FROM ${statements} WHERE USER IN (?, 'boss') AND COUNT_STAR > 0`;
        expect(await db.query(ran, [sketchOptions.user])).toEqual([]);

        await sketchOptions.keys.set(`192.0.2.10:${db.port}`, changed.serverKey);
        expect((await runDoctor({ ...sketchOptions, hasNoKey: false })).ok).toBe(true);
        const stale = (await runDoctor(sketchOptions, pinned))["auth-plugin"];
        expect(stale).toMatchObject(matchResult("fail", /not the pinned one/));
        expect((await runDoctor(sketchOptions, applyEdits(pinned, stale.suggestions[1].edits))).ok).toBe(true);
      });

      it("pins the certificate for enable_tls(), and withholds the password from another", async () => {
        const sketchOptions = { ...(await createAccount()), hasNoKey: true, setup: "conn.enable_tls();" };
        const unverified = (await runDoctor(sketchOptions))["auth-plugin"];
        expect(unverified).toMatchObject(matchResult("fail", /accepts any certificate.*2906/));
        const pinned = applyEdits(buildSketchText(sketchOptions), unverified.suggestions[0].edits);
        const { fingerprint256 } = new X509Certificate(readFileSync(join(db.directory, "data/server-cert.pem")));
        expect(pinned).toContain(fingerprint256.replaceAll(":", "").toLowerCase());
        expect((await runDoctor(sketchOptions, pinned)).ok).toBe(true);
        expect(await runDoctor(sketchOptions, pinned.replace(/[\da-f]{64}/, "0".repeat(64)))).toMatchObject({
          hasLoggedIn: false,
          "auth-plugin": matchResult("fail", /certificate is not the pinned one/),
        });
      });

      it("respects MYSQL_DIRECT_NATIVE_ONLY", async () => {
        const result = await runDoctor({
          ...(await createAccount()),
          top: "#define MYSQL_DIRECT_NATIVE_ONLY",
          hasNoKey: true,
        });
        expect(result["auth-plugin"]).toMatchObject({
          status: "fail",
          suggestions: [{ text: expect.stringMatching(/Remove #define/) }],
        });
      });
    } else {
      it("fails a pinned key where the account uses none", async () => {
        const result = await runDoctor({
          ...(await createAccount()),
          setup: `conn.pin_server_key(F("${"a".repeat(64)}"));`,
        });
        expect(result["auth-plugin"]).toMatchObject(matchResult("fail", /pins a key/));
      });
    }

    it.skipIf(shouldSkipResolverTests())(
      "finds a host that is not allowed or blocked, and gets none blocked",
      async () => {
        const strict = await start({ resolveNames: true, args: ["--max-connect-errors=1"] });
        onTestFinished(() => strict.stop());
        const sketchOptions = { port: strict.port, lan: { from: "127.0.0.9" } };
        await expectFix(sketchOptions, "handshake", /allows this computer's host/, strict);

        const method = isMySql ? "WITH sha256_password BY 'x'" : "VIA ed25519 USING PASSWORD('x')";
        await strict.query(
          `${isMySql ? "" : "INSTALL SONAME 'auth_ed25519';"} CREATE USER odd@'%' IDENTIFIED ${method}`,
        );
        for (const user of ["odd", "odd", "logger", "logger"]) {
          for (const library of ["1.2", "esp32", "bundled"] as const) {
            expect((await runDoctor({ ...sketchOptions, user, library, password: "wrong" })).handshake.status).toBe(
              "pass",
            );
          }
        }

        // Aborts the handshake after the greeting, which the doctor never does.
        for (let times = 0; times < 3; times++) {
          const socket = connect({ host: strict.host, port: strict.port, localAddress: "127.0.0.9" });
          await once(socket, "data");
          await once(socket.end().resume(), "close");
        }
        await expectFix(sketchOptions, "handshake", /has blocked this computer/, strict);
      },
    );
  });
}
