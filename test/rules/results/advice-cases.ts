import type { LibraryId } from "../../../extension/src/targets/libraries";

export interface AdviceCase {
  rule: string;
  name: string;
  /** Defines `run()`, and has one fault. */
  code: string;
  /** The library to analyze for. The case always runs with the bundled library, since no other may be part of the project. */
  library?: LibraryId;
  /** Connects as a stock library does. */
  isLatin1?: boolean;
  /** The index of the fix to apply. With `advice`, the edit that the message suggests is applied instead. */
  fix?: number;
  advice?: { says: string; replace: string | RegExp; by: string };
  /** The output of the unfixed code. Omitted if that hangs, is garbage, or shows only with a stock library. */
  faultyOutput?: string;
  fixedOutput: string;
}

const FIRST = "FROM d.badges WHERE id = 40000";
const ALL = "FROM d.badges ORDER BY id";
const UPDATE = "UPDATE d.badges SET pin = 3 WHERE id = 40000";
const NEXT = `cursor.execute("SELECT 9"); cursor.get_columns(); while (row_values *next = cursor.get_next_row()) Serial.print(next->values[0]);`;

function withCursor(body: string) {
  return `void run() {\n  MySQL_Cursor cursor(&conn);\n  ${body}\n}`;
}

function buildSelect(sql: string) {
  return `if (!cursor.execute("SELECT ${sql}") || !cursor.get_columns()) return;\n`;
}

function buildCursorLoop(sql: string, body: string, after = "") {
  return withCursor(`${buildSelect(sql)}while (row_values *row = cursor.get_next_row()) {\n${body}\n}\n${after}`);
}

function createStreamedCase(sql: string, body: string) {
  const code = `void run() {\nif (!conn.query(F("SELECT ${sql}"))) return;\nwhile (conn.next_row()) {\n${body}\n}\n}`;
  return { code, library: "bundled" as const };
}

const COLD = `Serial.print(atof(row->values[0]) < 18 ? "cold" : "warm");`;

export const ADVICE_CASES: AdviceCase[] = [
  {
    rule: "swapped-columns",
    name: "names the columns in the order of reading",
    ...createStreamedCase(`* ${FIRST}`, "long pin = 0;\nconn.read(pin);\nSerial.print(pin);"),
    advice: { says: "Name the columns", replace: "SELECT *", by: "SELECT pin" },
    faultyOutput: "40000",
    fixedOutput: "3",
  },
  {
    rule: "empty-aggregate",
    name: "asks for no row in place of NULL",
    code: buildCursorLoop("AVG(temp) FROM d.badges WHERE id = 7", COLD, 'Serial.print("end");'),
    advice: { says: "HAVING COUNT(*) > 0", replace: "id = 7", by: "id = 7 HAVING COUNT(*) > 0" },
    faultyOutput: "coldend",
    fixedOutput: "end",
  },
  {
    rule: "columns-not-read",
    name: "adds get_columns()",
    code: withCursor(`cursor.execute("SELECT pin ${FIRST}");
      while (row_values *row = cursor.get_next_row()) Serial.print(row->values[0]);`),
    fixedOutput: "3",
  },
  {
    rule: "unread-rows",
    name: "reads to the end",
    code: withCursor(`${buildSelect(`pin ${ALL}`)}row_values *row = cursor.get_next_row();
      if (row) Serial.print(row->values[0]);
      ${NEXT}`),
    fixedOutput: "39",
  },
  {
    rule: "unread-rows",
    name: "connects again after a procedure",
    code: withCursor(`if (!cursor.execute("CALL d.list()") || !cursor.get_columns()) return;
      while (row_values *row = cursor.get_next_row()) Serial.print(row->values[0]);
      ${NEXT}`),
    advice: {
      says: "Close the connection after the last row and connect again",
      replace: NEXT,
      by: `conn.close(); if (!conn.connect(server, 3306, user, password)) return; ${NEXT}`,
    },
    fixedOutput: "79",
  },
  {
    rule: "null-result",
    name: "checks the row",
    code: withCursor(`${buildSelect("pin FROM d.badges WHERE id = 1")}row_values *row = cursor.get_next_row();
      Serial.print(row->values[0]);
      Serial.print("none");`),
    library: "bundled",
    fixedOutput: "none",
  },
  {
    rule: "result-misread",
    name: "asks 1.0 whether the link is up",
    code: `void run() { if (conn.cmd_query("${UPDATE}")) Serial.print("sent"); }`,
    library: "1.0",
    advice: { says: "is_connected()", replace: /if \((conn.cmd_query\(.*?\))\)/, by: "$1; if (conn.is_connected())" },
    faultyOutput: "",
    fixedOutput: "sent",
  },
  {
    rule: "result-misread",
    name: "counts the rows",
    code: withCursor(
      `${buildSelect(`id ${ALL}`)}while (cursor.get_next_row()) {} Serial.print(cursor.get_rows_affected());`,
    ),
    advice: {
      says: "Count the rows",
      replace: /while .*/,
      by: "int count = 0; while (cursor.get_next_row()) count++; Serial.print(count);",
    },
    faultyOutput: "-1",
    fixedOutput: "2",
  },
  {
    rule: "no-result",
    name: "removes show_results() after an UPDATE",
    code: withCursor(`cursor.execute("${UPDATE}");\ncursor.show_results();\n${NEXT}`),
    fixedOutput: "9",
  },
  {
    rule: "no-result",
    name: "removes show_results() after the rows",
    code: buildCursorLoop(`pin ${FIRST}`, "Serial.print(row->values[0]);", `cursor.show_results();\n${NEXT}`),
    fixedOutput: "39",
  },
  {
    rule: "result-interrupted",
    name: "sends the query after the loop",
    code: buildCursorLoop(`pin ${ALL}`, `Serial.print(row->values[0]);\nMySQL_Cursor(&conn).execute("${UPDATE}");`),
    advice: { says: "after the loop", replace: /(MySQL_Cursor\(&conn\).*)\n}/, by: "}\n$1" },
    faultyOutput: "3",
    fixedOutput: "30",
  },
  {
    rule: "endless-rows",
    name: "fetches the next row",
    code: withCursor(`${buildSelect(`pin ${ALL}`)}row_values *row = cursor.get_next_row();
      while (row) {
        Serial.print(row->values[0]);
      }`),
    library: "bundled",
    fixedOutput: "30",
  },
  {
    rule: "cursor-not-set",
    name: "makes the cursor",
    code: `MySQL_Cursor *cursor;\nvoid run() { Serial.print(cursor->execute("${UPDATE}")); }`,
    fixedOutput: "1",
  },
  {
    rule: "dangling-text",
    name: "makes the array static",
    code: `const char *sql() {\nchar text[12];\nsprintf(text, "DO %d", digitalRead(2));\nreturn text;\n}
      ${withCursor("Serial.print(cursor.execute(sql()));")}`,
    fixedOutput: "1",
  },
  {
    rule: "dangling-text",
    name: "keeps the String",
    code: `void run() { const char *text = String(1234).c_str(); String other(5678); Serial.print(text); }`,
    advice: { says: "String variable", replace: /const char.*?;/, by: "String text = String(1234);" },
    faultyOutput: "5678",
    fixedOutput: "1234",
  },
  {
    rule: "column-index",
    name: "counts from 0",
    code: buildCursorLoop(`pin, state ${FIRST}`, "Serial.print(row->values[1]); Serial.print(row->values[2]);"),
    faultyOutput: "ON",
    fixedOutput: "3ON",
  },
  {
    rule: "column-index",
    name: "calls next_row() first",
    code: `void run() { long n = 0; if (conn.query(F("SELECT 4"))) conn.read(n); Serial.print(n); }`,
    library: "bundled",
    advice: { says: "Call next_row() first", replace: ") conn.read", by: " && conn.next_row()) conn.read" },
    faultyOutput: "0",
    fixedOutput: "4",
  },
  ...["Wilhelmina Featherstonehaugh.", "Wilhelmina ."].map((fixedOutput, fix) => ({
    rule: "column-size",
    name: fix ? "cuts the text" : "resizes the array",
    code: `struct { char owner[12]; char next[30]; } kept = {"", "."};
      ${buildCursorLoop(`owner ${FIRST}`, "strcpy(kept.owner, row->values[0]);", "Serial.print(kept.owner); Serial.print(kept.next);")}`,
    library: "bundled" as const,
    fix,
    faultyOutput: "Wilhelmina Featherstonehaugheatherstonehaugh",
    fixedOutput,
  })),
  {
    rule: "column-size",
    name: "resizes the array of a read()",
    ...createStreamedCase(`owner ${FIRST}`, "char owner[6]; conn.read(owner); Serial.print(owner);"),
    faultyOutput: "Wilhe",
    fixedOutput: "Wilhelmina Featherstonehaugh",
  },
  {
    rule: "column-type",
    name: "keeps an id in a long",
    code: buildCursorLoop(`id ${FIRST}`, "int id = atoi(row->values[0]); Serial.print(id);"),
    faultyOutput: "-25536",
    fixedOutput: "40000",
  },
  {
    rule: "column-type",
    name: "reaches a bound beyond 16 bits",
    code: buildCursorLoop("strokes FROM d.presses", "long total = atoi(row->values[0]); Serial.print(total > 100000);"),
    faultyOutput: "0",
    fixedOutput: "1",
  },
  {
    rule: "column-type",
    name: "keeps a fraction in a float",
    ...createStreamedCase(`temp ${FIRST}`, "int temp = 0; conn.read(temp); Serial.print(temp);"),
    faultyOutput: "20",
    fixedOutput: "20.50",
  },
  {
    rule: "column-type",
    name: "selects a BIT as digits",
    code: buildCursorLoop(`lit ${FIRST}`, "Serial.print(atoi(row->values[0]));"),
    advice: { says: "Select lit + 0", replace: "SELECT lit", by: "SELECT lit + 0" },
    faultyOutput: "0",
    fixedOutput: "1",
  },
  {
    rule: "column-type",
    name: "converts the text, not its address",
    code: buildCursorLoop(`pin ${FIRST}`, "int pin = (int)row->values[0]; Serial.print(pin == 3);"),
    faultyOutput: "0",
    fixedOutput: "1",
  },
  {
    rule: "column-comparison",
    name: "compares with strcmp",
    code: buildCursorLoop(`state ${ALL}`, 'Serial.print(row->values[0] == "ON");'),
    faultyOutput: "00",
    fixedOutput: "10",
  },
  {
    rule: "column-comparison",
    name: "spells the member as the column does",
    code: buildCursorLoop(`state ${ALL}`, 'Serial.print(strcmp(row->values[0], "on") == 0);'),
    advice: { says: 'write "ON"', replace: '"on"', by: '"ON"' },
    faultyOutput: "00",
    fixedOutput: "10",
  },
  {
    rule: "column-null",
    name: "looks for the text NULL",
    code: buildCursorLoop(`credit ${ALL}`, "Serial.print(row->values[0] != NULL);"),
    faultyOutput: "11",
    fixedOutput: "01",
  },
  {
    rule: "column-null",
    name: "keeps NULL from a fork",
    code: buildCursorLoop(`credit ${ALL}`, "Serial.print(atoi(row->values[0]));"),
    library: "generic",
    advice: { says: "IFNULL(credit, 0)", replace: "SELECT credit", by: "SELECT IFNULL(credit, 0)" },
    fixedOutput: "05",
  },
  {
    rule: "column-null",
    name: "gives a number a first value",
    ...createStreamedCase("MAX(pin) FROM d.badges WHERE id = 1", "int pin; conn.read(pin); Serial.print(pin);"),
    fixedOutput: "0",
  },
  {
    rule: "column-charset",
    name: "sends SET NAMES",
    code: buildCursorLoop("owner FROM d.badges WHERE id = 40001", "Serial.print(row->values[0]);"),
    isLatin1: true,
    advice: { says: "SET NAMES utf8mb4", replace: "if (", by: 'cursor.execute("SET NAMES utf8mb4"); if (' },
    faultyOutput: "???????",
    fixedOutput: "Журавль",
  },
];
