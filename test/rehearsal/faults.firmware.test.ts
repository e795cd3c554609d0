import { expect, it } from "vitest";
import { BASELINE_SCHEMA, BASELINE_SKETCH, editBaselineSketch } from "./baseline-sketch";
import { runRehearsal } from "./run-rehearsal";

const CONNECT = "  if (!conn.connected() && !logIn()) return;\n";
const WAIT = "if (millis() - last < 60000) return;";
const EXECUTE = 'if (!writer->execute(sql)) Serial.println(F("Not stored."));';
const also = (sql: string) => ["  readJob();", `  readJob();\n  MySQL_Cursor(&conn).execute(${sql});`] as const;
const TYPED = `  if (Serial.available()) {
    String line = Serial.readStringUntil('\\n');
    if (!line.startsWith("NOTE ")) return;
    String note = "UPDATE boards SET note = '" + line.substring(5) + "' WHERE id = 1";
    if (conn.connected() || logIn()) MySQL_Cursor(&conn).execute(note.c_str());
  }
  ${WAIT}`;

const BELL = `void setup() { Ethernet.begin(mac); }
void loop() {
  if (digitalRead(5) && (conn.connected() || logIn()))
    MySQL_Cursor(&conn).execute("INSERT INTO jobs (name) VALUES ('bell')");
}`;

// The advice of each leads back to the baseline sketch, which valid-sketches.firmware.test.ts runs in every scenario.
// biome-ignore format: a table
const FAULTS = [
  { what: "a login only in setup()", only: "server-restart", rule: "no-recovery", at: "conn.connect", says: "test connected()",
    edits: [[CONNECT, ""], ["  probe.begin();", "  logIn();"]] },
  { what: "a halt when the server is down", board: "uno", only: "server-away", rule: "hang", at: "while (true)", says: "instead of halting",
    edits: [["!logIn()) return;", "!logIn())\n    while (true) {}"]] },
  { what: "a backlog that outgrows its array", board: "uno", only: "long-outage", rule: "bad-access", at: "backlog[kept++]", says: "past the 20 bytes of backlog",
    edits: [["char sql[90];", "char sql[90];\nint backlog[10], kept;"], [CONNECT, `  backlog[kept++] = analogRead(A1);\n${CONNECT}  while (kept) Serial.println(backlog[--kept]);\n`]] },
  { what: "a USE that the next login loses", only: "idle-close", rule: "statements-refused", at: "writer->execute", says: "error 1046",
    edits: [[", database);", ");"], ["  probe.begin();", '  if (logIn()) MySQL_Cursor(&conn).execute("USE shed");']] },
  { what: "a result that is not tested", only: "refused-statement", rule: "crash", at: "num_fields", says: "NULL pointer",
    edits: [["if (!cursor.execute(", "cursor.execute("], [" || !cursor.get_columns()) return;", ";\n  Serial.println(cursor.get_columns()->num_fields);"]] },
  { what: "a leak when a query fails", only: "cut-after-request", rule: "leak", at: "new MySQL_Cursor", says: "each time",
    edits: [[EXECUTE, "if (!writer->execute(sql)) return;"]] },
  { what: "a row that is taken for granted", only: "no-rows", rule: "crash", at: "atol", says: "NULL pointer",
    edits: [["while (row_values* row = cursor.get_next_row()) {", "{\n    row_values* row = cursor.get_next_row();"]] },
  { what: "an array that many rows overfill", only: "many-rows", rule: "crash", at: "ids[count++]", says: "outside a variable",
    edits: [[" LIMIT 1", ""], ["  MySQL_Cursor cursor", "  long ids[8];\n  int count = 0;\n  MySQL_Cursor cursor"], ["Serial.println(id);", "ids[count++] = id;\n    Serial.println(ids[0]);"]] },
  { what: "a copy of a wide value", only: "widest-values", rule: "crash", at: "strcpy", says: "outside a variable",
    edits: [["strlcpy(name, row->values[1], sizeof name)", "strcpy(name, row->values[1])"]] },
  { what: "an id in an int", board: "uno", only: "large-ids", rule: "value-misread", at: "SELECT id", says: "as -10617",
    edits: [["long id = atol", "int id = atoi"]] },
  { what: "a division by a pin's value", only: "inputs-low", rule: "crash", at: "analogRead", says: "divided by zero",
    edits: [["= analogRead(A0)", "= 4096 / analogRead(A0)"]] },
  { what: "a failed reading that is stored", only: "failed-sensor", rule: "failed-reading", at: "writer->execute", says: "-127.00",
    edits: [["if (celsius != DEVICE_DISCONNECTED_C) ", ""]] },
  { what: "typed text that is not escaped", only: "awkward-text", rule: "statements-refused", at: "note.c_str", says: "? parameter",
    edits: [[WAIT, TYPED]] },
  { what: "a cursor that is never deleted", only: "long-run", rule: "leak", at: "new MySQL_Cursor", says: "per pass",
    edits: [["  delete writer;\n", ""]] },
  { what: "millis() in 16 bits", only: "long-run", rule: "flood", at: "writer->execute", says: "without a pause",
    edits: [["unsigned long last", "uint16_t last"]] },
  { what: "a sum that wraps", board: "uno", only: "millis-wrap", rule: "flood", at: "writer->execute", says: "by subtracting",
    edits: [[WAIT, "if (millis() < last + 60000) return;"]] },
  { what: "an UPDATE of a row that is not there", only: "good-day", rule: "update-finds-nothing", at: "UPDATE", says: "found no row",
    edits: [also('"UPDATE boards SET seen = NOW() WHERE id = 2"')] },
  { what: "a value that IGNORE lets the server change", only: "good-day", rule: "value-changed", at: "writer->execute", says: "Out of range",
    edits: [["INSERT INTO", "INSERT IGNORE INTO"], ["= analogRead(A0)", "= 100 * analogRead(A0)"]] },
  { what: "a transaction that is never committed", only: "long-run", rule: "no-commit", at: "writer->execute", says: "COMMIT",
    edits: [["  store();", '  MySQL_Cursor(&conn).execute("SET autocommit = 0");\n  store();']] },
  { what: "a float that an AVR cannot print", board: "uno", only: "good-day", rule: "statements-refused", at: "writer->execute", says: "dtostrf",
    edits: [['(%s, %d)", text', '(%.2f, %d)", celsius']] },
  { what: "a statement whose String has gone", only: "good-day", rule: "bad-access", at: "writer->execute", says: "had been freed",
    edits: [["  if (!writer->execute(sql))", "  const char* gone = String(sql).c_str();\n  if (!writer->execute(gone))"]] },
  { what: "a row for every pass while a button is held", only: "good-day", rule: "flood", at: "'bell'", says: "only when it changes",
    edits: [["#include <DallasTemperature.h>\n", ""], [BASELINE_SKETCH.slice(BASELINE_SKETCH.indexOf("OneWire"), BASELINE_SKETCH.indexOf("bool logIn")), ""], [BASELINE_SKETCH.slice(BASELINE_SKETCH.indexOf("void store")), BELL]] },
  { what: "a loop that cannot end", only: "good-day", rule: "hang", at: "for (byte", says: "type of its counter",
    edits: [["  readJob();", "  for (byte i = 0; i < 300; i++) delay(1000);"]] },
] as const;

it.each(FAULTS)("fails on $what", async ({ edits, only, rule, at, says, ...more }) => {
  const text = editBaselineSketch(...edits);
  const report = await runRehearsal(text, { only, board: "board" in more ? more.board : undefined });
  expect(report).toMatchObject({ verdict: "fails", scenarios: [{ id: only, status: "fails" }] });
  const line = text.split("\n").findIndex((each) => each.includes(at)) + 1;
  expect(report.diagnostics).toContainEqual(
    expect.objectContaining({
      rule,
      severity: "error",
      location: { file: "shed.ino", line },
      message: expect.stringContaining(says),
    }),
  );
  expect(JSON.stringify(report)).not.toContain("tulip");
});

it("fails on ids that are used up within a year, and on no others", async () => {
  const withIds = (type: string) =>
    runRehearsal(
      { "shed.ino": BASELINE_SKETCH, "schema.sql": BASELINE_SCHEMA.replace("id INT AUTO", `id ${type} AUTO`) },
      { only: "long-run" },
    );
  expect((await withIds("SMALLINT")).diagnostics).toEqual([
    expect.objectContaining({ rule: "ids-used-up", severity: "error", message: expect.stringContaining("23 days") }),
  ]);
  expect((await withIds("MEDIUMINT")).diagnostics).toEqual([]);
});

it("lets the statement filter out a failed reading", async () => {
  const text = editBaselineSketch(
    ["if (celsius != DEVICE_DISCONNECTED_C) ", ""],
    ["(%s, %d)", "(NULLIF(%s, -127), %d)"],
  );
  expect((await runRehearsal(text, { only: "failed-sensor" })).scenarios).toMatchObject([{ status: "works" }]);
});
