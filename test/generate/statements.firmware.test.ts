import { afterAll, beforeAll, expect, it } from "vitest";
import { generateStandaloneCode } from "../../extension/src/generate/insertion";
import { planFromSql } from "../../extension/src/generate/plan-from-sql";
import { planFromProcedure } from "../../extension/src/generate/plan-from-table";
import { parseSchema } from "../../extension/src/sql/schema/parse-schema";
import type { TestServer } from "../testbed/database-server";
import { runSketch } from "../testbed/firmware";
import { startMariaDb } from "../testbed/mariadb";
import { createCodeTarget, unwrapGenerated } from "./fixtures";

const DEFINITIONS = [
  "CREATE TABLE garden.tanks (name VARCHAR(4), level FLOAT)",
  "CREATE PROCEDURE garden.fill(name VARCHAR(4), level FLOAT, OUT total INT) BEGIN INSERT INTO tanks VALUES (name, level); SET total = 7; END",
  "CREATE PROCEDURE garden.names(least INT) SELECT name FROM tanks WHERE level > least",
];
const schema = parseSchema(DEFINITIONS);

let db: TestServer;
beforeAll(async () => {
  db = await startMariaDb();
  await db.query("CREATE USER board@'%' IDENTIFIED BY 'secret'; GRANT ALL ON *.* TO board@'%'");
});
afterAll(() => db?.stop());

it.each([
  ["bundled", "1.2", "streamed"],
  ["bundled", "1.2", "buffer"],
  ["bundled", "1.0", "buffer"],
  ["1.2", "1.2", "buffer"],
  ["1.0", "1.0", "buffer"],
] as const)(
  "%s as %s, %s: calls and the user's own SQL leave the connection synchronized",
  async (library, dialect, style) => {
    await db.query("DROP DATABASE IF EXISTS garden; CREATE DATABASE garden");
    for (const definition of DEFINITIONS) await db.query(definition);
    const planOwnSql = (sql: string) => unwrapGenerated(planFromSql(sql, schema));
    const steps = [
      [unwrapGenerated(planFromProcedure(schema.procedures[0])), `callFill("it's", 2.5)`],
      [planOwnSql("INSERT INTO garden.tanks VALUES ('b', 0.5)"), 'insertTanks("é", 0.5)'],
      [planOwnSql("INSERT INTO garden.tanks (name) VALUES (?)"), 'insertTanks("far too long for the buffer")'],
      [unwrapGenerated(planFromProcedure(schema.procedures[1])), "callNames(1)"],
      [
        planOwnSql("SELECT @total AS total, COUNT(*) FROM garden.tanks WHERE name LIKE '%' AND level < ?"),
        "selectTanks(3)",
      ],
      [planOwnSql("INSERT INTO garden.missing VALUES (1)"), "insertMissing(1)"],
      [planOwnSql("SELECT REPEAT('x', 130) AS wide"), "select()"],
      // The server fails this only after it has sent the columns.
      [
        planOwnSql("SELECT (SELECT 1 FROM garden.tanks b WHERE b.level <= a.level) FROM garden.tanks a"),
        "selectTanks()",
      ],
    ] as const;
    const codes = steps.map(
      ([plan]) =>
        unwrapGenerated(generateStandaloneCode(plan, style, { ...createCodeTarget("uno", library), dialect })).code,
    );
    const connection =
      dialect === "1.0"
        ? "#include <mysql.h>\nConnector conn;"
        : "#include <MySQL_Cursor.h>\nEthernetClient client;\nMySQL_Connection conn(&client);";
    const sketch = `#define MYSQL_DIRECT_NATIVE_ONLY
#include <Ethernet.h>
${connection}
${codes.map((code, index) => `namespace step${index} {\n${code}\n}`).join("\n")}
void setup() {
  byte mac[] = {2, 0, 0, 0, 0, 1};
  Serial.begin(115200);
  Ethernet.begin(mac, IPAddress(192, 0, 2, 50));
  ${library === "1.2" ? "conn.set_charset(MYSQL_LATIN1);" : ""}
  conn.connect(IPAddress(192, 0, 2, 10), 3306, "board", "secret");
  ${steps.map(([, call], index) => `Serial.println(step${index}::${call} ? F("ok") : F("failed"));`).join("\n")}
  Serial.println(F("finished"));
}
void loop() {}`;
    const { lines } = await runSketch(sketch, { server: db, until: "finished" });
    const refused = [
      library === "1.0" ? "ok" : "failed",
      style === "streamed" ? "failed" : "ok",
      library === "bundled" ? "failed" : "ok",
    ];
    expect(lines.filter((line) => /^(ok|failed)$/.test(line))).toEqual(["ok", "ok", "failed", "ok", "ok", ...refused]);
    expect(lines.map((line) => line.trim())).toEqual(expect.arrayContaining(["it's", "total=7, count=2"]));
    expect(await db.query("SELECT name FROM garden.tanks WHERE level < 1")).toEqual([{ name: "é" }]);
  },
);
