import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { SERVERS } from "../server/sketches";
import { runCli } from "../testbed/cli";
import type { TestServer } from "../testbed/database-server";
import { createTempDirectory } from "../testbed/files";
import { sampleCases } from "../testbed/sample-cases";
import { TEST_LIBRARIES } from "../testbed/toolchain";

// Every password here starts with PLANTED.
const TABLES = `CREATE TABLE door.people (name VARCHAR(20), password VARCHAR(40) UNIQUE);
  CREATE TABLE door.codes (passcode INT);`;
const SKETCH = `#include <Ethernet.h>
#include <MySQL_Cursor.h>
byte mac[] = {2, 0, 0, 0, 0, 1};
EthernetClient client;
MySQL_Connection conn(&client);
char password[] = "PLANTED-login";
char sql[120];
void setup() {
  Serial.begin(115200);
  Ethernet.begin(mac, IPAddress(192, 0, 2, 50));
  Serial.println(password);
  conn.allow_public_key_retrieval();
  if (!conn.connect(IPAddress(192, 0, 2, 10), 3306, "keeper", password, "door")) return;
  conn.query(F("SELECT 1 FROM people WHERE \`password\` = 'PLANTED-compared'"));
  conn.query(F("INSERT INTO people (name, password) VALUES ('a', 'PLANTED-stored')"));
  conn.query(F("INSERT INTO people VALUES (?, ?)"), "b", digitalRead(2) ? "PLANTED-one" : "PLANTED-stored");
  conn.query(F("INSERT INTO codes (passcode) VALUES ('PLANTED-number')"));
  conn.query(F("SELECT name, password AS p, password = 'PLANTED-selected' FROM people"));
  conn.query(F("SELECT 1 FROM people WHERE password = PLANTED_bare"));
  conn.query(F("INSERT INTO people (name, password) VALUES ('c', PLANTED_unquoted)"));
  conn.query(F("INSERT INTO people (name, password) VALUES ('c', PLANTEDfirst PLANTEDsecond)"));
  conn.query(F("UPDATE people SET SET password = 'PLANTED-syntax'"));
  conn.query(F("CREATE USER x IDENTIFIED BY 'PLANTED-account'"));
  char typed[20] = "";
  Serial.readBytesUntil('\\n', typed, 19);
  sprintf(sql, "SELECT name FROM people WHERE password = MD5('%s')", typed);
  Serial.println(sql);
  MySQL_Cursor cursor(&conn);
  cursor.execute(sql);
}
void loop() {}
`;

for (const { name, start, skip } of sampleCases(SERVERS, 2)) {
  describe.skipIf(skip)(name, () => {
    let db: TestServer;
    beforeAll(async () => {
      db = await start({ args: ["--connect-timeout=600"] });
      await db.query(`CREATE DATABASE door; ${TABLES} INSERT INTO door.people VALUES ('z', 'PLANTED-stored'), ('y', 'PLANTED-row');
        CREATE USER keeper IDENTIFIED BY 'PLANTED-login'; GRANT SELECT, INSERT, UPDATE ON door.* TO keeper;
        CREATE ROLE bosses; GRANT ALL ON *.* TO bosses`);
      const privileges = {
        all: "ALL ON *.*",
        maker: "CREATE USER ON *.*",
        reader: "SELECT ON mysql.*",
        member: "bosses",
      };
      for (const [user, privilege] of Object.entries({ ...privileges, giver: "SELECT ON door.codes" })) {
        await db.query(`CREATE USER \`${user}\` IDENTIFIED BY 'PLANTED-admin'; GRANT SELECT ON door.* TO \`${user}\`;
          GRANT ${privilege} TO \`${user}\` ${user === "giver" ? "WITH GRANT OPTION" : ""}`);
      }
    });
    afterAll(() => db?.stop());

    async function runWithSketch(args: string[], env = {}) {
      const cwd = createTempDirectory({ "a/a.ino": SKETCH, "a/tables.sql": TABLES });
      const result = await runCli(args, {
        cwd,
        env: { XDG_CONFIG_HOME: cwd, MYSQL_ADMIN_PWD: "PLANTED-admin", ...env },
      });
      return { cwd, output: result.stdout + result.stderr };
    }

    it.each([
      [["check", "a"], /error/],
      [["doctor", "a", "--admin-user", "all"], /grants/],
      [["query", "a", "--value", "typed=PLANTED-typed"], /Duplicate entry '\*\*\*'/],
      [["run", "a", "--board", "mega", "--libraries", TEST_LIBRARIES, "--input", "PLANTED-typed"], /MD5\('\*\*\*'\)/],
    ])("%j shows no password", async (args, expectedOutput) => {
      for (const formatArgs of [[], ["--json"]]) {
        const { output } = await runWithSketch([...args, "--server", db.address, ...formatArgs]);
        expect(output).toMatch(expectedOutput);
        expect(output.split("\n").filter((line) => line.includes("PLANT"))).toEqual([]);
      }
    });

    async function generate(user: string, password: string, ...extraArgs: string[]) {
      const args = ["generate", "insert", "--table", "door.codes", "--out", "new", "--user", user, ...extraArgs];
      const { cwd, output } = await runWithSketch(args, { MYSQL_PWD: password });
      expect(output).not.toContain("PLANT");
      return {
        output,
        written: readdirSync(join(cwd, "new"))
          .map((file) => readFileSync(join(cwd, "new", file), "utf8"))
          .join(),
      };
    }

    it.each(["all", "maker", "reader", "member", "giver"])(
      "generate gives %s's password to no sketch",
      async (user) => {
        for (const source of [[], ["--schema", "a/tables.sql"]]) {
          const { output, written } = await generate(user, "PLANTED-admin", "--server", db.address, ...source);
          expect(output).toContain("has administrative privileges");
          expect(written).not.toContain("PLANT");
          expect(written).toMatch(/GRANT INSERT ON `door`.`codes` TO 'codes_logger_/);
        }
      },
    );

    it("generate keeps an ordinary login, and says when it could not check one", async () => {
      expect((await generate("keeper", "PLANTED-login", "--server", db.address)).written).toContain("PLANTED-login");
      const fromFile = ["--schema", "a/tables.sql"];
      expect((await generate("keeper", "PLANTED-login", ...fromFile)).output).toContain("were not checked");
      expect((await generate("Admin", "PLANTED-admin", ...fromFile)).written).not.toContain("PLANT");
      const refused = await generate("all", "PLANTED-wrong", "--server", db.address, ...fromFile);
      expect(refused).toEqual({
        output: expect.stringContaining("could not be checked"),
        written: expect.not.stringContaining("PLANT"),
      });
    });
  });
}
