import { expect, it } from "vitest";
import { describeCoverage } from "../../extension/src/analysis/describe-coverage";
import { renderText } from "../../extension/src/sketch/string-template";
import { SAVED_SCHEMA } from "../rules/case-options";
import { analyzeSketch } from "../testbed/sketches";

const analyzeWithSchema = (code: string, options = {}) =>
  analyzeSketch(code, { schemaFiles: [{ path: "schema.sql", text: SAVED_SCHEMA }], ...options });
const send = (text: string) => `MySQL_Cursor(&conn).execute(${text});`;
const SOUND = send('"INSERT INTO d.log (level) VALUES (1)"');
const listWarningRules = ({ diagnostics }) =>
  diagnostics.filter(({ severity }) => severity !== "info").map(({ rule }) => rule);

it.each([
  ["a text from outside", send("Serial.readString().c_str()"), "known only when the sketch runs"],
  ["a clause from a library", send('("DELETE FROM d.log " + menu.filter()).c_str()'), "could be any SQL"],
  ["a table that the schema lacks", send('"DELETE FROM e.t WHERE a = 1"'), "columns of t are not known"],
  ["SQL beyond the grammar", send('"OPTIMIZE TABLE d.log"'), "do not cover"],
  ["a text that is cut by hand", `char q[60] = "DELETE FROM d.log,"; q[random(9)] = 0; ${send("q")}`, "a guess"],
  [
    "a class that collects what is printed",
    `@global struct Text : Print { String all = "DELETE FROM"; size_t write(uint8_t c) { all += (char)c; return 1; } };
     Text text; text.print(" d.log"); ${send("text.all.c_str()")}`,
    "known only when the sketch runs",
  ],
])("counts %s as not checked, and raises no alarm", async (_, code, reason) => {
  const analysis = await analyzeWithSchema(`${SOUND}\n${code}`);
  expect(analysis.coverage.unchecked).toMatchObject([{ reason: expect.stringContaining(reason) }]);
  expect(describeCoverage(analysis.coverage)).toBe("1 of 2 queries checked");
  expect(listWarningRules(analysis)).not.toContain("sql-syntax");
});

it("lists a goto and a missing header", async () => {
  const { coverage } = await analyzeWithSchema(
    `@global #include "secrets.h"\n again: ${SOUND} if (digitalRead(2)) goto again;`,
  );
  expect(describeCoverage(coverage)).toBe("1 of 1 query checked; 2 parts of the code not checked");
});

it("names a MySQL library that it does not know", async () => {
  const { coverage } = await analyzeWithSchema("#include <MySQL.h>\nMySQL db;\nvoid setup() {}", { preamble: "none" });
  expect(coverage.unchecked).toMatchObject([{ reason: expect.stringContaining("MySQL.h is a MySQL library") }]);
});

it.each([
  ["void spare() { int n = 1 }", ["compile-error"]],
  ["void spare() { int n = ; }", []],
  ["void spare() { logThis(1)\n delay(1); }", []],
])("keeps the findings of other functions beside %s", async (spare, own) => {
  const code = `@global int level; String sql = String("INSERT INTO d.log (level) VALUES (") + level + ")";
    level = analogRead(A0); ${send("sql.c_str()")}`;
  expect(listWarningRules(await analyzeWithSchema(code, { files: { "spare.ino": spare } }))).toEqual([
    "stale-query",
    ...own,
  ]);
});

it("follows values through a variadic template", async () => {
  const analysis = await analyzeWithSchema(
    `@global template <typename... Values> bool sql(const __FlashStringHelper *text, Values... values) { return conn.query(text, values...); }
     sql(F("INSERT INTO d.log (room, small) VALUES (?, ?)"), "shed", analogRead(A0));`,
    { library: "bundled" },
  );
  expect(analysis.diagnostics).toMatchObject([
    { rule: "unidentified-server" },
    { rule: "sql-value", message: expect.stringContaining("1023") },
  ]);
});

it.each([
  ["a temporary", 'Serial.println(Result("SELECT COUNT(*) FROM d.log").number());'],
  ["a block", `{ Result count("SELECT COUNT(*) FROM d.log"); Serial.println(count.number()); } ${SOUND}`],
])("runs the destructor of a guard at the end of %s", async (_, use) => {
  const guard = `struct Result {
    MySQL_Cursor *cursor;
    bool ok;
    Result(const char *sql) : cursor(new MySQL_Cursor(&conn)) { ok = cursor->execute(sql) && cursor->get_columns(); }
    ~Result() { while (ok && cursor->get_next_row()) {} delete cursor; }
    long number() { row_values *row = ok ? cursor->get_next_row() : NULL; if (!row) ok = false; return row ? atol(*row->values) : -1; }
  };`;
  expect(listWarningRules(await analyzeWithSchema(`@global ${guard.replaceAll("\n", " ")}\n${use}`))).toEqual([]);
});

it("shows the form with the value before that of an error path", async () => {
  const { model } = await analyzeWithSchema(`@global String stamp() { if (!clock.ok()) return ""; return clock.text(); }
    ${send(`("INSERT INTO d.log (taken) VALUES ('" + stamp() + "')").c_str()`)}`);
  expect(renderText(model.queries[0].variants[0])).toContain("'{");
});
