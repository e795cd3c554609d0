import { beforeAll, describe, expect, it } from "vitest";
import { type CodeForm, insertQueryCode } from "../../extension/src/generate/insertion";
import { planFromSql } from "../../extension/src/generate/plan-from-sql";
import { extractSelectedSql } from "../../extension/src/generate/selected-sql";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { applyEdits } from "../../extension/src/project/edits";
import { renderText } from "../../extension/src/sketch/string-template";
import { analyzeFiles, listErrorsAndWarnings, parseSelectionMarkers } from "./analyze-files";
import { READINGS_SQL, unwrapGenerated } from "./fixtures";

beforeAll(async () => void (await loadAnalyzer()));

const INSERT = "INSERT INTO garden.readings (place, celsius) VALUES (?, ?)";
const HEAD = "#include <MySQL_Connection.h>\n#include <MySQL_Cursor.h>\nEthernetClient client;\n";
const GLOBAL = `${HEAD}MySQL_Connection db(&client);\n`;

function insertCode(source: string, { sql = INSERT, form = "buffer" as CodeForm, board = "uno" } = {}): string {
  const { text, at } = parseSelectionMarkers(source);
  const { model, schema } = analyzeFiles({ "a.ino": text, "schema.sql": READINGS_SQL }, board);
  return applyEdits(
    text,
    unwrapGenerated(
      insertQueryCode(model, { plan: unwrapGenerated(planFromSql(sql, schema, form === "progmem")), form, at }),
    ).edits,
  );
}

describe("where the code goes", () => {
  it("between functions, only the definition", () => {
    const text = insertCode(`${GLOBAL}‸\nvoid loop() {}\n`);
    expect(text).toMatch(/db\(&client\);\n\n\/\/ Copies text.*\n}\n\nvoid loop/s);
    expect(text.match(/insertReadings\(/g)).toHaveLength(1);
  });

  it("inside a function, the definition above its comment and a call at the cursor", () => {
    const text = insertCode(
      `${GLOBAL}// Runs for ever.\nvoid loop() {\n  float celsius = 2;\n  String place;\n  ‸\n}\n`,
    );
    expect(text).toContain(`}

// Runs for ever.
void loop() {
  float celsius = 2;
  String place;
  if (!insertReadings(place.c_str(), celsius)) {
    Serial.println(F("insertReadings failed."));
  }
}
`);
  });

  it.each([
    ["void loop() {‸}", /loop\(\) \{\n {2}if \(!insert.*\n {2}\}\n\}$/s],
    ["void loop() {\n  delay(‸1);\n}", /delay\(1\);\n {2}if \(!insert/],
    ["void loop() {\n  delay(1,‸\n    2);\n}", /delay\(1,\n {4}2\);\n {2}if \(!insert/],
    ["void loop() {\n‸}", /loop\(\) \{\n {2}if \(!insert/],
    ["void lo‸op() {}", /\}\n\nvoid loop\(\) \{\}$/],
    ["‸void loop() {\n}", /loop\(\) \{\n\}\n\n\/\/ Copies/],
    ["/* one‸\ntwo */\nint x;", /two \*\/\n\n\/\/ Copies/],
    ["int pins[] = {1,‸\n2};\n", /2\};\n\n\/\/ Copies/],
  ])("never inside a statement, declaration or comment: %j", (source, expected) => {
    expect(insertCode(GLOBAL + source)).toMatch(expected);
  });

  it("never above the library's includes", () => {
    expect(insertCode(`‸${GLOBAL}`)).toMatch(/MySQL_Cursor.h>\n\n\/\/ Copies/);
  });

  it("keeps the file's line ends", () => {
    expect(insertCode(`${GLOBAL}void loop() {\n  ‸\n}\n`.replaceAll("\n", "\r\n"))).not.toMatch(/[^\r]\n|\r[^\n]/);
  });
});

describe("it follows the sketch", () => {
  it("uses its connection and dialect", () => {
    expect(insertCode(`${GLOBAL}‸`)).toContain("MySQL_Cursor cursor(&db);");
    expect(insertCode("#include <mysql.h>\nConnector my_conn;\n‸")).toContain("my_conn.cmd_query(sql);");
    expect(insertCode("#include <ESP32_MySQL.h>\nESP32_MySQL_Connection c(&client);\n‸", { board: "esp32" })).toContain(
      "ESP32_MySQL_Query cursor(&c);",
    );
  });

  it.each([
    ["void loop() {\n  MySQL_Connection local(&client);\n  ‸\n}", "insertReadings(local, "],
    ["MySQL_Connection *link;\nvoid loop() {\n  ‸\n}", "insertReadings(*link, "],
  ])("passes a connection that the function could not see: %j", (source, call) => {
    const text = insertCode(HEAD + source);
    expect(text).toContain("bool insertReadings(MySQL_Connection &conn, const char *place");
    expect(text).toContain(call);
  });

  it("passes no variable whose block has ended", () => {
    expect(insertCode(`${GLOBAL}void loop() {\n  { float celsius = 1; }\n  ‸\n}`)).toContain("/* celsius */ 0.0");
  });

  it("avoids its names, and shares the helpers that it already has", () => {
    const text = insertCode(`${insertCode(`${GLOBAL}#define place 3\nint sqlEscape;\n‸`)}‸`);
    expect(text).toContain("bool insertReadings2(const char *place2, float celsius)");
    expect(text.match(/bool sqlEscape\w*/g)).toEqual(["bool sqlEscape2"]);
  });

  it("adds the includes that the board and the library need", () => {
    const text = insertCode("#include <MySQL_Connection.h>\nMySQL_Connection db(&client);\n‸", { board: "due" });
    expect(text).toMatch(/^#include <MySQL_Connection.h>\n#include <avr\/dtostrf.h>\n#include <MySQL_Cursor.h>\n/);
    expect(text).not.toMatch(/PROGMEM|_P\(/);
  });

  it("switches a stock connection to UTF-8 only for a statement that needs it", () => {
    expect(insertCode(`${GLOBAL}‸`, { sql: "DELETE FROM g.größe" })).toContain("SET NAMES utf8mb4");
    expect(insertCode(`${GLOBAL}‸`, { sql: "DELETE FROM g.size" })).not.toContain("SET NAMES");
  });

  it.each(["buffer", "streamed"] as const)("switches the bundled library only if it was set to latin1: %s", (form) => {
    const sketch = (body) =>
      `#include <MySQL_Direct.h>\nEthernetClient client;\nMySQL_Connection db(&client);\n‸\nvoid setup() { ${body} }\n`;
    const options = { sql: "DELETE FROM g.größe", form };
    expect(insertCode(sketch("db.set_charset(MYSQL_LATIN1);"), options)).toContain("SET NAMES utf8mb4");
    expect(insertCode(sketch(""), options)).not.toContain("SET NAMES");
  });
});

it.each([
  ["#include <MySQL_Direct.h>", "streamed"],
  ["#include <MySQL_Cursor.h>", "buffer"],
] as const)("the model reads back the statement, and no rule reports it: %s", (include, form) => {
  const frame = `#include <Ethernet.h>\n${include}\nbyte mac[6];\nEthernetClient client;\nMySQL_Connection db(&client);
void setup() {\n  Ethernet.begin(mac);\n  if (!db.connect(IPAddress(192, 0, 2, 1), 3306, "u", "p")) return;\n  ‸\n}\nvoid loop() {}`;
  for (const sql of [
    "UPDATE garden.readings SET celsius = 1.5 WHERE place = 'shed'",
    "CALL garden.water(3)",
    "SELECT id FROM garden.readings WHERE light > 2",
  ]) {
    const analysis = analyzeFiles({ "a.ino": insertCode(frame, { sql, form }), "schema.sql": READINGS_SQL });
    expect(listErrorsAndWarnings(analysis)).toEqual([]);
    expect(renderText(analysis.model.queries[0].variants[0]).slice(0, 18)).toBe(sql.slice(0, 18));
  }
});

it("writes a PROGMEM string in place of the selection", () => {
  expect(insertCode(`${GLOBAL}«  »\n`, { sql: `SELECT "a" FROM t WHERE b LIKE '5%'`, form: "progmem" })).toContain(
    `static const char SELECT_T_SQL[] PROGMEM = "SELECT \\"a\\" FROM t WHERE b LIKE '5%'";`,
  );
});

it.each([
  ["«SELECT 'a', \"b\" FROM t»", "SELECT 'a', \"b\" FROM t", "bare"],
  ['char q[] = "«SELECT» a "\n  "FROM t";', "SELECT a FROM t", "string"],
  ["«char q[] = \"INSERT INTO t VALUES ('%s', %ld, '5%%')\";»", "INSERT INTO t VALUES (?, ?, '5%')", "string"],
  [
    `char q[] = "«SELECT» a FROM t WHERE b BETWEEN %d AND %.2f LIMIT %u";`,
    "SELECT a FROM t WHERE b BETWEEN ? AND ? LIMIT ?",
    "string",
  ],
  [`char q[] = "«UPDATE» t SET a = a + %d, b = '%d', c = \\"%s\\"";`, "UPDATE t SET a = a + ?, b = ?, c = ?", "string"],
  [
    `char q[] = "«SELECT» a %d, DATE_FORMAT(b, '%H,%i'), TIME_FORMAT(b, '%s') FROM t";`,
    "SELECT a %d, DATE_FORMAT(b, '%H,%i'), TIME_FORMAT(b, '%s') FROM t",
    "string",
  ],
  [
    `char q[] = "«SELECT» a FROM t WHERE b LIKE '%%%s%%' AND c = 'node-%d'";`,
    "SELECT a FROM t WHERE b LIKE CONCAT('%', ?, '%') AND c = CONCAT('node-', ?)",
    "string",
  ],
  [
    `char q[] = "«SELECT» a FROM t WHERE b LIKE 'a%s' OR b LIKE '%sun%' OR c IN ('5% dry', '5%fat') OR d = '%02d:00'";`,
    "SELECT a FROM t WHERE b LIKE 'a%s' OR b LIKE '%sun%' OR c IN ('5% dry', '5%fat') OR d = ?",
    "string",
  ],
  ["«// SELECT a\n// FROM t»", " SELECT a\n FROM t", "comment"],
  ["/*\n * «SELECT\n * a FROM t»\n */", "SELECT\n a FROM t", "comment"],
])("reads the selection %j", (source, sql, origin) => {
  const { text, at } = parseSelectionMarkers(GLOBAL + source);
  expect(extractSelectedSql(analyzeFiles({ "a.ino": text }).model, at)).toEqual({ sql, origin });
});

it("handles headers that include each other", () => {
  const { text, at } = parseSelectionMarkers(`${GLOBAL}‸\n#include "a.h"\nvoid loop() {}\n`);
  const headers = { "a.h": '#pragma once\n#include "b.h"\nint a;\n', "b.h": '#pragma once\n#include "a.h"\nint b;\n' };
  const { model, schema } = analyzeFiles({ "a.ino": text, ...headers });
  const insertion = insertQueryCode(model, { plan: unwrapGenerated(planFromSql(INSERT, schema)), form: "buffer", at });
  expect(applyEdits(text, unwrapGenerated(insertion).edits)).toContain("MySQL_Cursor cursor(&db);");
});
