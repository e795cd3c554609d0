import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { applyEdits } from "../../extension/src/project/edits";
import type { TestServer } from "../testbed/database-server";
import { buildFirmware, runFirmware, runSketch } from "../testbed/firmware";
import { runDoctor } from "./doctor/run-doctor";
import { tryQuery } from "./query/try-query";
import { buildSketchText, PASSWORD, SERVERS } from "./sketches";

const REPORT = 'Serial.println(cursor.execute("DO 1") ? "works" : "refused"); Serial.println("done"); delay(60000);';
const setup = "Serial.begin(115200);";
const SKETCHES = {
  full: { port: 3306, setup, loop: REPORT },
  nativeOnly: { port: 3306, setup, loop: REPORT, top: "#define MYSQL_DIRECT_NATIVE_ONLY", hasNoKey: true },
  noKey: { port: 3306, setup, loop: REPORT, hasNoKey: true },
};

for (const { name, start, skip, isMySql } of SERVERS) {
  describe.skipIf(skip)(`the virtual board on ${name}`, () => {
    let db: TestServer;
    beforeAll(async () => {
      db = await start();
      await db.query(isMySql ? "INSTALL PLUGIN auth_socket SONAME 'auth_socket.so'" : "INSTALL SONAME 'auth_ed25519'");
    });
    afterAll(() => db?.stop());

    const validAccount = `logger@'%' IDENTIFIED BY '${PASSWORD}'`;
    const odd = isMySql ? `WITH sha256_password BY '${PASSWORD}'` : `VIA ed25519 USING PASSWORD('${PASSWORD}')`;

    it.each([
      ["a valid account", "full", validAccount, true],
      ["a sketch without caching_sha2_password", "nativeOnly", validAccount, !isMySql],
      ["a sketch without a key", "noKey", validAccount, !isMySql],
      ["a wrong password", "full", "logger@'%' IDENTIFIED BY 'another'", false],
      ["another host", "full", `logger@'192.0.2.99' IDENTIFIED BY '${PASSWORD}'`, false],
      ["a locked account", "full", `${validAccount} ACCOUNT LOCK`, false],
      ["an expired password", "full", `${validAccount} PASSWORD EXPIRE`, false],
      ["required TLS", "full", `${validAccount} REQUIRE SSL`, false],
      ["socket authentication", "full", `logger@'%' IDENTIFIED WITH ${isMySql ? "auth_socket" : "unix_socket"}`, false],
      ["an unknown login method", "full", `logger@'%' IDENTIFIED ${odd}`, false],
    ])("agrees with the doctor on %s", async (_, sketch, account, works) => {
      await db.query(`DROP USER IF EXISTS logger@'%', logger@'192.0.2.99'; CREATE USER ${account}`);
      const sketchOptions = SKETCHES[sketch];
      const run = await runFirmware(await buildFirmware(buildSketchText(sketchOptions)), {
        server: db,
        seconds: 120,
        until: "done",
      });
      const { ok } = await runDoctor({ ...sketchOptions, server: db.address });
      expect(run.lines).toContain(works ? "works" : "refused");
      expect(ok).toBe(works);
    });

    it.skipIf(!isMySql)("logs in once the doctor has added the key", async () => {
      await db.query(`DROP USER IF EXISTS logger@'%'; CREATE USER ${validAccount}`);
      const sketchOptions = { ...SKETCHES.noKey, server: db.address };
      const { edits } = (await runDoctor(sketchOptions))["auth-plugin"].suggestions.find(
        ({ kind }) => kind === "add-key",
      );
      const edited = applyEdits(buildSketchText(sketchOptions), edits);
      expect((await runSketch(edited, { server: db, seconds: 120, until: "done" })).lines).toContain("works");
      expect((await runDoctor(sketchOptions, edited)).ok).toBe(true);
    });

    it("is sent exactly the text that Test Query shows", async () => {
      await db.query(
        `DROP USER IF EXISTS logger@'%'; CREATE USER ${validAccount}; CREATE DATABASE garden; GRANT SELECT ON garden.* TO logger@'%'`,
      );
      const loop = `
        char note[] = "it's a\\\\b";
        if (digitalRead(3)) Serial.readBytes(note, 3);
        conn.query(F("SELECT ?, ?, 'é'"), note, analogRead(A0));
        Serial.println("done"); delay(60000);`;
      const sketchOptions = { port: 3306, setup, loop, server: db.address };
      const run = await runSketch(buildSketchText(sketchOptions), {
        server: db,
        seconds: 120,
        until: "done",
        pins: { A0: 512 },
      });
      const shown = await tryQuery(sketchOptions, { values: { note: "it's a\\b", "analogRead(A0)": "512" } });
      expect(shown.ok).toBe(true);
      expect(run.sql).toEqual([shown.sql]);
    });
  });
}
