import fc from "fast-check";
import { expect, it } from "vitest";
import { analyzeSketch } from "../testbed/sketches";

/** Generates a correct sketch of a given size. `column` is the last column that its statement names. */
type SketchGenerator = (size: number, column: string) => string | { code: string; files: Record<string, string> };

const repeat = (count: number, format: (index: number) => string, separator = "\n") =>
  Array.from({ length: count }, (_, index) => format(index)).join(separator);

const SCHEMA = `CREATE TABLE d.t (a INT, tiny TINYINT, last INT, ${repeat(150, (index) => `c${index} INT`, ", ")});`;
const SEND = "MySQL_Cursor(&conn).execute(q.c_str());";
const HEAD = 'String q = "INSERT INTO d.t (a) VALUES (0";';
const formatTail = (column: string) => `") ON DUPLICATE KEY UPDATE ${column} = 1"`;
const formatLoop = (declarations: string, body: string) =>
  `${declarations}\nvoid setup() {}\nvoid loop() {\nif (!conn.connected() && !login()) return;\n${body}\n}`;

/** Each range of sizes lies on both sides of the limit. */
const GENERATORS: Record<string, readonly [min: number, max: number, generate: SketchGenerator]> = {
  "the parts of a char array": [
    120,
    220,
    (size, column) => `@global char q[9000], b[20];
      strcpy(q, "INSERT INTO d.t (a) VALUES (0)");
      ${repeat(size, () => 'sprintf(b, ",(%d)", analogRead(34)); strcat(q, b);')}
      strcat(q, " ON DUPLICATE KEY UPDATE ${column} = 1"); MySQL_Cursor(&conn).execute(q);`,
  ],
  "the parts of a String that is trimmed": [
    90,
    220,
    (size, column) => `String q = "INSERT INTO d.t (a, c0) VALUES ";
      ${repeat(size, () => `q += "('" + String(analogRead(34)) + "', " + analogRead(35) + "),";`)}
      q.remove(q.length() - 1); q += " ON DUPLICATE KEY UPDATE ${column} = 1"; ${SEND}`,
  ],
  "the variants of a column list": [
    1,
    9,
    (size, column) => `String names = "INSERT INTO d.t (a", values = ") VALUES (1";
      ${repeat(size, (index) => `if (digitalRead(${index})) { names += ", c${index}"; values += ", ${index}"; }`)}
      String q = names + values + ${formatTail(column)}; ${SEND}`,
  ],
  "the variants of quoted values": [
    1,
    9,
    (size, column) => `String q = "INSERT INTO d.t (${repeat(size, (index) => `c${index}, `, "")}a) VALUES (";
      ${repeat(size, (index) => `if (digitalRead(${index})) q += "NULL, "; else q += "'" + String(analogRead(34)) + "', ";`)}
      q += "0"; q += ${formatTail(column)}; ${SEND}`,
  ],
  "the variants of a statement": [
    8,
    50,
    (size, column) => `String q; switch (analogRead(34)) {
      ${repeat(size, (index) => `case ${index}: q = "INSERT INTO d.t (c${index}) VALUES (0"; break;`)}
      default: return; } q += ${formatTail(column)}; ${SEND}`,
  ],
  "unrolling of two lists": [
    20,
    90,
    (size, column) => `String q = "INSERT INTO d.t (a";
      for (int i = 0; i < ${size}; i++) { q += ", c"; q += i; }
      q += ") VALUES (0";
      for (int i = 0; i < ${size}; i++) { q += ", "; q += analogRead(34); }
      q += ${formatTail(column)}; ${SEND}`,
  ],
  "unrolling of the values": [
    20,
    90,
    (size, column) => `String q = "INSERT INTO d.t (${repeat(size, (index) => `c${index}`, ", ")}) VALUES (";
      const int count = ${size};
      for (int i = 0; i < count; i++) { q += analogRead(34); if (i < count - 1) q += ","; }
      q += ${formatTail(column)}; ${SEND}`,
  ],
  "unrolling of rows": [
    20,
    90,
    (size, column) => `@global char q[4000];
      int used = sprintf(q, "INSERT INTO d.t (a, tiny) VALUES ");
      for (int i = 0; i < ${size}; i++) used += sprintf(q + used, "%s(%d, %d)", i ? "," : "", analogRead(34), i);
      strcat(q, " ON DUPLICATE KEY UPDATE ${column} = 1"); MySQL_Cursor(&conn).execute(q);`,
  ],
  "the elements of an array of names": [
    10,
    100,
    (size, column) => `@global const char *names[] = {${repeat(size, (index) => `"c${index}"`, ", ")}};
      String q = String("INSERT INTO d.t (") + names[0] + ", " + names[1] + ") VALUES (1, 2" + ${formatTail(column)}; ${SEND}`,
  ],
  "the elements of an array of formats": [
    10,
    100,
    (
      size,
      column,
    ) => `@global const char *formats[] = {"UPDATE d.t SET ${column} = %d WHERE a = 1", ${repeat(size, (index) => `"Page ${index}: %s, %s"`, ", ")}};
      char q[60]; sprintf(q, formats[0], analogRead(34)); MySQL_Cursor(&conn).execute(q);`,
  ],
  "the elements of an array of numbers": [
    10,
    100,
    (size, column) => `@global const int limits[] = {${repeat(size, (index) => `${index * 50}`, ", ")}};
      String q = String("INSERT INTO d.t (tiny) VALUES (") + limits[1] + ${formatTail(column)}; ${SEND}`,
  ],
  "the elements of a table of structs": [
    10,
    100,
    (
      size,
      column,
    ) => `@global struct Channel { char name[8]; int pin; } channels[] = {${repeat(size, (index) => `{"c${index}", 34}`, ", ")}};
      String q = String("INSERT INTO d.t (") + channels[0].name + ", " + channels[1].name + ") VALUES (1, 2" + ${formatTail(column)}; ${SEND}`,
  ],
  "the elements of an array that is filled at run time": [
    10,
    40,
    (size, column) => `@global String pieces[${size}];
      pieces[0] = "INSERT INTO d.t (a"; pieces[1] = ") VALUES (1"; pieces[2] = ${formatTail(column)};
      String q = pieces[0] + pieces[1] + pieces[2]; ${SEND}`,
  ],
  "unrolling over a table of names": [
    20,
    90,
    (size, column) => `@global const char *names[] = {${repeat(size, (index) => `"c${index}"`, ", ")}};
      String q = "UPDATE d.t SET ";
      for (int i = 0; i < ${size}; i++) { q += names[i]; q += " = '"; q += analogRead(34); q += "', "; }
      q += "${column} = 1 WHERE a = 1"; ${SEND}`,
  ],
  "unrolling of a sum that is a length": [
    20,
    90,
    (size, column) => `char tag[${2 * size + 1}] = "", q[${2 * size + 50}];
      for (int i = 0; i < ${size}; i++) sprintf(tag + 2 * i, "%02x", analogRead(34) & 255);
      sprintf(q, "UPDATE d.t SET ${column} = 1 WHERE HEX(a) = '%s'", tag); MySQL_Cursor(&conn).execute(q);`,
  ],
  "the variants of optional conditions": [
    1,
    9,
    (size, column) => `String q = "UPDATE d.t SET ${column} = 1 WHERE a = 1";
      ${repeat(size, (index) => `if (digitalRead(${index})) q += " AND c${index} = " + String(analogRead(34));`)} ${SEND}`,
  ],
  "the depth of calls with a reference": [
    10,
    24,
    (size, column) =>
      formatLoop(
        `void f${size}(String &q) { q += ${formatTail(column)}; }
        ${repeat(size, (index) => `void f${index}(String &q) { f${index + 1}(q); }`)}`,
        `${HEAD} f0(q); ${SEND}`,
      ),
  ],
  "the depth of calls with globals": [
    10,
    24,
    (size, column) =>
      formatLoop(
        `String q; MySQL_Cursor *cursor; void f${size}() { q += ${formatTail(column)}; cursor = new MySQL_Cursor(&conn); }
        ${repeat(size, (index) => `void f${index}() { f${index + 1}(); }`)}`,
        'q = "INSERT INTO d.t (a) VALUES (0"; f0(); cursor->execute(q.c_str()); delete cursor;',
      ),
  ],
  recursion: [
    1,
    5,
    (size, column) =>
      formatLoop(
        `String q; void nest(int depth) { if (depth == 0) { q += "1"; return; } q += "ABS("; nest(depth - 1); q += ")"; }`,
        `q = "UPDATE d.t SET ${column} = "; nest(${size}); q += " WHERE a = 1"; ${SEND}`,
      ),
  ],
  "the depth of objects": [
    4,
    14,
    (size, column) =>
      formatLoop(
        `struct S${size} { String tail = ${formatTail(column)}; };
        ${repeat(size, (index) => `struct S${size - index - 1} { S${size - index} inner; };`)} S0 outer;`,
        `${HEAD} q += outer${".inner".repeat(size)}.tail; ${SEND}`,
      ),
  ],
  "the depth of type aliases": [
    4,
    14,
    (size, column) =>
      formatLoop(
        `typedef MySQL_Cursor T0; ${repeat(size, (index) => `typedef T${index} T${index + 1};`)}`,
        `T${size} cursor(&conn); ${HEAD} q += ${formatTail(column)}; cursor.execute(q.c_str());`,
      ),
  ],
  "the nesting of code": [
    200,
    300,
    (size, column) =>
      formatLoop(
        `String q; void finish() { ${"{".repeat(size)} q += ${formatTail(column)}; ${"}".repeat(size)} }`,
        `q = "INSERT INTO d.t (a) VALUES (0"; finish(); ${SEND}`,
      ),
  ],
  "the nesting of macros": [
    200,
    300,
    (size, column) =>
      formatLoop(
        `#define M${size} ${formatTail(column)}\n${repeat(size, (index) => `#define M${index} M${index + 1}`)}`,
        `${HEAD} q += M0; ${SEND}`,
      ),
  ],
  "the nesting of a preprocessor condition": [
    200,
    300,
    (size, column) =>
      `${HEAD}\n#if ${"(".repeat(size)}1${")".repeat(size)}\nq += ${formatTail(column)};\n#endif\n${SEND}`,
  ],
  "the nesting of headers": [
    25,
    40,
    (size, column) => ({
      code: formatLoop('String q;\n#include "h0.h"', `q = "INSERT INTO d.t (a) VALUES (0"; finish(); ${SEND}`),
      files: Object.fromEntries([
        ...Array.from({ length: size }, (_, index) => [`h${index}.h`, `#include "h${index + 1}.h"`]),
        [`h${size}.h`, `void finish() { q += ${formatTail(column)}; }`],
      ]),
    }),
  ],
  "the passes of loop() through a state machine": [
    10,
    40,
    (size, column) => `int step = 0; String q;
      void setup() { while (!login()); }
      void loop() { switch (step) {
        case 0: q = "INSERT INTO d.t (a) VALUES (0"; step = 1; break;
        ${repeat(size, (index) => `case ${index + 1}: step = ${index + 2}; break;`)}
        case ${size + 1}: q += ${formatTail(column)}; step = ${size + 2}; break;
        case ${size + 2}: if (conn.connected() || login()) ${SEND} step = 0; break;
      } }`,
  ],
  "the passes of loop() through a chain of flags": [
    8,
    30,
    (size, column) => `bool ${repeat(size + 1, (index) => `f${index}`, ", ")};
      void setup() { while (!login()); }
      void loop() {
        if (f${size} && !conn.connected()) login();
        ${repeat(size, (index) => `f${size - index} = f${size - index - 1};`)} f0 = true;
        ${HEAD} q += ${formatTail(column)}; if (conn.connected()) ${SEND}
      }`,
  ],
  "the paths that are kept apart": [
    2,
    7,
    (
      size,
      column,
    ) => `${repeat(size, (index) => `MySQL_Cursor *c${index} = digitalRead(${index}) ? new MySQL_Cursor(&conn) : NULL;`)}
      MySQL_Cursor cursor(&conn); bool ok = cursor.execute("SELECT ${column} FROM d.t"); delay(1);
      if (digitalRead(9)) delay(1);
      if (ok) { column_names *names = cursor.get_columns(); Serial.print(names->num_fields); while (cursor.get_next_row()); }
      ${repeat(size, (index) => `delete c${index};`)}`,
  ],
  "the steps": [
    2,
    8,
    (size, column) =>
      formatLoop(
        `int n; void f${size}() {} ${repeat(size, (index) => `void f${index}() { n++; ${`f${index + 1}();`.repeat(6)} }`)}
        void send(bool isWhole) { ${HEAD} if (isWhole) q += ${formatTail(column)}; ${SEND} }`,
        "send(true); f0();",
      ),
  ],
  "the nesting of SQL": [
    20,
    300,
    (size, column) =>
      `String q = "UPDATE d.t SET ${column} = ${"(".repeat(size)}1${")".repeat(size)} WHERE a = 1"; ${SEND}`,
  ],
  "the operators of SQL": [
    400,
    700,
    (size, column) => `String q = "UPDATE d.t SET ${column} = a${" + a".repeat(size)} WHERE a = 1"; ${SEND}`,
  ],
};

async function checkSketch(generated: ReturnType<SketchGenerator>) {
  const { code, files } = typeof generated === "string" ? { code: generated, files: {} } : generated;
  const schemaFiles = [{ path: "schema.sql", text: SCHEMA }];
  const { diagnostics, coverage } = await analyzeSketch(code, {
    board: "esp32",
    preamble: "wifi",
    files,
    schemaFiles,
  });
  return {
    faults: diagnostics.filter(({ severity }) => severity !== "info").map(({ rule, message }) => `${rule}: ${message}`),
    isChecked: coverage.unchecked.length === 0,
  };
}

it.each(Object.entries(GENERATORS))(
  "reports no false fault at the limit on %s, and finds a wrong column or says that it is not checked",
  async (_, [min, max, generate]) => {
    const property = fc.asyncProperty(fc.integer({ min, max }), async (size) => {
      const { faults, isChecked } = await checkSketch(generate(size, "last"));
      expect(faults).toEqual([]);
      if (isChecked) expect((await checkSketch(generate(size, "lsat"))).faults.join()).toContain("lsat");
    });
    const numRuns = Number(process.env.PROPERTY_RUNS ?? 4);
    await fc.assert(property, { seed: 19, numRuns, examples: [[min], [max]], endOnFailure: true });
  },
);
