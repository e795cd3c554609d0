import { beforeAll, describe, expect, it } from "vitest";
import { formatPlanSql, getSourceDecimals, type Parameter } from "../../extension/src/generate/plan";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { getIntegerRange } from "../../extension/src/sql/schema/column-types";
import { analyzeFiles } from "./analyze-files";
import { convertSelection, normalizeSql, SAMPLES_SQL, SKETCH_HEAD } from "./convert-selection";
import { unwrapGenerated } from "./fixtures";
import { createRandomSelections } from "./random-selections";

beforeAll(async () => void (await loadAnalyzer()));

const SEND = "MySQL_Cursor(&conn).execute(q.c_str());";
const wrapInLoop = (body: string) => `${SKETCH_HEAD}void loop() {\n  ${body}\n}\n`;
const convertInLoop = (body: string, options?: Parameters<typeof convertSelection>[1]) =>
  convertSelection(wrapInLoop(body), options);

describe("a statement that the sketch builds", () => {
  it.each([
    [
      `«String q = "DELETE FROM t"; q += " WHERE sensor = 9";» ${SEND}`,
      "DELETE FROM t WHERE sensor = ?",
      "/* sensor */ 9",
    ],
    [`String q = "«DELETE» FROM t"; q += " WHERE sensor = 9";`, "DELETE FROM t WHERE sensor = ?", "/* sensor */ 9"],
    [`int x = analogRead(0); String q = «"INSERT INTO t VALUES (1, " + String(x) + ")"»; ${SEND}`, "(1, ?)", "(x)"],
    [`int x = analogRead(0); Serial.println(«"INSERT INTO t VALUES (1, " + String(x) + ")"»);`, "(1, ?)", "(x)"],
    [`String q = F("DELETE FROM t WHERE a = "); q += millis(); «${SEND}»`, "a = ?", "(millis())"],
    [`String q = "DELETE FROM t"; if (millis()) q += " «WHERE» a = 1"; ${SEND}`, "WHERE a = ?", "/* a */ 1"],
    [`String s = Serial.readString(), q = "«DELETE» FROM t WHERE a = '" + s + "'"; ${SEND}`, "a = ?", "(s.c_str())"],
    [`conn.query(F("«DELETE» FROM t WHERE a = ? AND b = 2"), millis());`, "a = ? AND b = 2", "(millis())"],
    [`String q = "«UPDATE» garden.samples SET level = " + String(gauge.level()); ${SEND}`, "= ?", "(gauge.level())"],
    [
      `char q[60]; sprintf(q, "«UPDATE» t SET a = '%02d:00'", analogRead(0)); MySQL_Cursor(&conn).execute(q);`,
      "a = ?",
      "Pass the complete text of {analogRead(0)}:00",
    ],
    [
      `int x = analogRead(0); String q = "«INSERT» INTO t (a, b) VALUES (" + String(x); x++; q += ", " + String(x) + ")"; ${SEND}`,
      "(?, ?)",
      "insertT(/* a */ 1, x)",
    ],
    [`std::string q = "«UPDATE» t SET a = " + std::to_string(millis() * 0.001); ${SEND}`, "a = ?", "dtostrf(a, 1, 6,"],
  ])("converts %s", (body, expectedSql, expectedCode) => {
    const { plan, text } = unwrapGenerated(convertInLoop(body));
    expect(formatPlanSql(plan)).toContain(expectedSql);
    expect(text).toContain(expectedCode);
  });

  it.each([
    `String q = "«DELETE» FROM garden.samples WHERE celsius = " + String(millis() * 0.1, 1); ${SEND}`,
    "«DELETE FROM garden.samples WHERE celsius = 21.54»",
  ])("compares with a float in code that the SQL checks accept: %s", (body) => {
    for (const board of ["uno", "esp32"]) {
      const { text } = unwrapGenerated(convertInLoop(body, { board }));
      const { diagnostics } = analyzeFiles({ "a.ino": text, "schema.sql": SAMPLES_SQL }, board);
      expect(diagnostics.filter(({ rule }) => /^(sql-|buffer-)/.test(rule))).toEqual([]);
    }
  });

  it("keeps the type of a float and of a double that query() sends", () => {
    const body = 'float a = millis(); double b = millis(); conn.query("«UPDATE» t SET a = ?, b = ?", a, b);';
    expect(unwrapGenerated(convertInLoop(body, { board: "esp32" })).text).toContain("updateT(float a, double b)");
  });

  it("makes a parameter of a text that differs between the calls of a function", () => {
    const helper = `void store(String place) { String q = "«INSERT» INTO t VALUES ('" + place + "')"; ${SEND} }`;
    const { plan } = unwrapGenerated(
      convertSelection(`${SKETCH_HEAD}${helper}\nvoid loop() { store("a"); store("b"); }`),
    );
    expect(formatPlanSql(plan)).toBe("INSERT INTO t VALUES (?)");
  });

  it.each([
    [`String q = "«DELETE» FROM t"; if (millis()) q += " WHERE a = 1"; ${SEND}`, /more than one statement/],
    [`String q = "«DELETE» FROM t"; if (millis()) q += " WHERE a = 1";`, /does not send this text/],
    [`«conn.query("DELETE FROM t"); conn.query("DELETE FROM u");»`, /more than one statement/],
    [`String q = "«DELETE» FROM t_" + String(millis()); ${SEND}`, /millis\(\) supplies a name/],
    [`String q = "«DELETE» FROM t WHERE a = 0x" + String(millis(), HEX); ${SEND}`, /millis\(\) supplies/],
    [`String q = "«DELETE» FROM t " + Serial.readString(); ${SEND}`, /can be any SQL/],
    [`String q = "«DELETE» FROM t WHERE a IN (" + Serial.readString() + ")"; ${SEND}`, /can be any SQL/],
    [`String q = "«DELETE» FROM t WHERE a = 1 AND b = 2"; q.remove(25); ${SEND}`, /changes or replaces/],
    [`String q = "«DELETE» FROM t WHERE a = '\\xB0'"; ${SEND}`, /not UTF-8/],
    [`char q[14]; snprintf(q, 14, "«DELETE» FROM t WHERE a = 1"); MySQL_Cursor(&conn).execute(q);`, /q truncates it/],
    [`\n#ifdef ESP32\nString q = "«DELETE» FROM t"; q += " WHERE a = 1";\n#endif`, /does not send this text/],
    [`String q = "«DELETE» FROM t"; filters.addTo(q); ${SEND}`, /addTo\(\) may change it/],
    [`char q[99] = "«DELETE» FROM t"; addFilter(q); MySQL_Cursor(&conn).execute(q);`, /addFilter\(\) may change it/],
    ["String q = «DELETE FROM t»;", /inside a C\+\+ expression/],
  ])("refuses %s", (body, reason) => {
    expect(convertInLoop(body)).toEqual({ problem: expect.stringMatching(reason) });
  });

  it("reads a macro that nothing uses, and leaves it in place", () => {
    const macro = '#define SQL "«DELETE» FROM t " \\\n "WHERE a = %d"\n';
    const { plan, text } = unwrapGenerated(convertSelection(`${macro}${wrapInLoop("")}`));
    expect(formatPlanSql(plan)).toBe("DELETE FROM t WHERE a = ?");
    expect(text).toMatch(/^#define SQL "DELETE FROM t ".*conn\(&client\);.*bool deleteT/s);
  });
});

describe("bare SQL", () => {
  it("keeps the else of an if without braces, and the indentation of its line", () => {
    const { text } = unwrapGenerated(convertInLoop("if (millis()) «DELETE FROM t»;\n  else delay(1);\n  delay(2);"));
    expect(text).toContain(`void loop() {
  if (millis()) {
    if (!deleteT()) {
      Serial.println(F("deleteT failed."));
    }
  }
  else delay(1);
  delay(2);`);
    expect(unwrapGenerated(convertInLoop("«DELETE FROM t» // why")).text).toContain(
      "{\n  if (!deleteT()) {\n    Serial",
    );
  });

  it("above the includes, becomes a function below them and the connection", () => {
    const { text } = unwrapGenerated(convertSelection(`«DELETE FROM t»\n${wrapInLoop("")}`));
    expect(text).toMatch(/^\n#include.*conn\(&client\);\n\n.*bool deleteT\(\) \{.*void loop/s);
  });

  it("keeps a trailing comment that the server executes", () => {
    const sql = "DELETE FROM t /*!50000 WHERE a = 1 */";
    expect(formatPlanSql(unwrapGenerated(convertInLoop(`«${sql}»`)).plan)).toBe(sql);
  });

  it("gives a compared value neither the scale nor the range of its column", () => {
    const { text } = unwrapGenerated(
      convertInLoop("«DELETE FROM garden.samples WHERE celsius >= 21.54 AND celsius < 1000»"),
    );
    expect(text).toContain("sqlFloat(celsiusText, celsius);");
    expect(text).not.toContain("More than the column holds");
    expect(text).toContain("deleteSamples(/* celsius */ 21.54, /* celsius2 */ 1000.0)");
  });

  it("leaves a number in the SQL when the board's double would change it", () => {
    const body = "«UPDATE garden.samples SET latitude = 48.1234567»";
    expect(unwrapGenerated(convertInLoop(body)).text).toContain('SET latitude = 48.1234567"');
    expect(unwrapGenerated(convertInLoop(body, { board: "esp32" })).text).toContain("(double latitude)");
  });
});

/** What code for the parameter's SQL type writes for `value`. */
function formatArgument(parameter: Parameter, value: string): string {
  const { type, source } = parameter;
  if (type.family === "text" || type.family === "temporal") return `'${value.replace(/['\\]/g, "$&$&")}'`;
  const decimals = getSourceDecimals(parameter) ?? type.scale;
  if (type.family === "integer") {
    const { min, max } = getIntegerRange(type);
    if (BigInt(value) < min || BigInt(value) > max) return "overflow";
  } else if (type.scale !== undefined && Math.abs(Number(value)) >= 10 ** (type.length - type.scale)) return "overflow";
  const text = decimals === undefined ? value : Number(value).toFixed(decimals);
  return source?.isQuoted ? `'${text}'` : text;
}

it("the plan of a random selection gives the original statement, or the command refuses with a reason", () => {
  for (const [index, selection] of createRandomSelections(20, 250).entries()) {
    const { code, expectedSql, variables, mustRefuse } = selection;
    const schemaSql = index % 3 === 0 ? "" : SAMPLES_SQL;
    const result = convertSelection(`${SKETCH_HEAD}${code}void loop() { run(); }`, { board: "esp32", schemaSql });
    expect.soft("problem" in result && result.problem, code).toEqual(mustRefuse && expect.stringMatching(/\w\.$/));
    if ("problem" in result) continue;
    const parts = result.plan.parts.map((part) => {
      if (typeof part === "string" || part.role !== "parameter") return part;
      return formatArgument(part, part.example ?? variables.get(/v\d+/.exec(part.source.expression)[0]));
    });
    expect.soft(normalizeSql(parts.join("")), code).toEqual(normalizeSql(expectedSql));
  }
});
