import { describe, expect, it } from "vitest";
import { renderText } from "../../extension/src/sketch/string-template";
import { analyzeSketch, type SketchOptions } from "../testbed/sketches";

const SEND = "MySQL_Cursor(&conn).execute";

async function analyzeQueries(code: string, options?: SketchOptions) {
  const { model } = await analyzeSketch(code, options);
  expect(model.problems).toEqual([]);
  return model.queries.map((query) => ({ ...query, sql: query.variants.map((text) => renderText(text)).sort() }));
}

describe("the text of a query", () => {
  it.each([
    ["adjacent and raw literals", `${SEND}("SELECT " R"sql('a"b')sql" " \\x41");`, [`SELECT 'a"b' A`]],
    [
      "macros that paste and quote",
      `@global #define TEXT(x) #x\n@global #define T(n) TEXT(log_##n)\n${SEND}("SELECT * FROM " T(2));`,
      ["SELECT * FROM log_2"],
    ],
    [
      "%s for a table",
      `char q[40]; const char *table = "d.t"; sprintf(q, "DELETE FROM %s", table); ${SEND}(q);`,
      ["DELETE FROM d.t"],
    ],
    [
      "constants, printed",
      `char q[40], f[9]; dtostrf(50.26, 1, 1, f); sprintf(q, "SELECT %03d, %X, %s", 7, 255, f); ${SEND}(q);`,
      ["SELECT 007, FF, 50.3"],
    ],
    [
      "+= and concat",
      `String q = "SELECT "; q += millis(); q.concat(F(", 1")); ${SEND}(q.c_str());`,
      ["SELECT {millis()}, 1"],
    ],
    [
      "toCharArray",
      `String s = String("SELECT ") + analogRead(0); char q[20]; s.toCharArray(q, 20); ${SEND}(q);`,
      ["SELECT {analogRead(0)}"],
    ],
    ["an alias of c_str()", `String s = "SELECT 1"; const char *q = s.c_str(); ${SEND}(q);`, ["SELECT 1"]],
    [
      "strcpy and strcat",
      `char q[20], n[6]; strcpy(q, "SELECT "); strcat(q, itoa(random(9), n, 10)); ${SEND}(q);`,
      ["SELECT {random(9)}"],
    ],
    [
      "writing at the end",
      `char q[30]; int n = sprintf(q, "SELECT 1"); n += sprintf(q + n, ", 2"); sprintf(q + strlen(q), ", 3"); ${SEND}(q);`,
      ["SELECT 1, 2, 3"],
    ],
    [
      "a template",
      `String q = "SELECT @a, 2"; q.replace("@a", String(millis())); ${SEND}(q.c_str());`,
      ["SELECT {millis()}, 2"],
    ],
    [
      "a copy, character by character",
      `String s = "SELECT " + String(millis()); char q[30]; for (int i = 0; i < s.length(); i++) q[i] = s[i]; ${SEND}(q);`,
      ["SELECT {millis()}"],
    ],
    [
      "a smart pointer",
      `std::unique_ptr<MySQL_Cursor> c(new MySQL_Cursor(&conn)); c->execute("SELECT 1");`,
      ["SELECT 1"],
    ],
    [
      "a template function",
      `@global template <typename T> void put(T v) { ${SEND}((String("SELECT ") + v).c_str()); }\nput(2.5);`,
      ["SELECT 2.50"],
    ],
    [
      "branches",
      `char q[30]; sprintf(q, "SELECT '%s'", digitalRead(2) ? "on" : "off"); ${SEND}(q);`,
      ["SELECT 'off'", "SELECT 'on'"],
    ],
    [
      "a switch",
      `const char *q = "SELECT 0"; switch (random(3)) { case 1: q = "SELECT 1"; break; case 2: return; } ${SEND}(q);`,
      ["SELECT 0", "SELECT 1"],
    ],
    [
      "a table of queries",
      `const char *all[] = {"SELECT 1", "SELECT 2"}; ${SEND}(all[random(2)]);`,
      ["SELECT 1", "SELECT 2"],
    ],
    [
      "a counted loop",
      `String q = "SELECT 0"; for (int i = 1; i < 3; i++) q += "," + String(i); ${SEND}(q.c_str());`,
      ["SELECT 0,1,2"],
    ],
    [
      "a buffer that another function fills",
      `@global char q[20];\n@global void fill() { strcpy(q, "SELECT 1"); }\nif (millis() > 9) fill(); ${SEND}(q);`,
      ["SELECT 1"],
    ],
    [
      "a String that a function returns",
      `@global String make(int n) { return "SELECT " + String(n); }\n${SEND}(make(4).c_str());`,
      ["SELECT 4"],
    ],
    [
      "a struct's fields",
      `@global struct Room { const char *name; int pin; } room = {"hall", 3};\nchar q[30]; sprintf(q, "SELECT '%s', %d", room.name, room.pin); ${SEND}(q);`,
      ["SELECT 'hall', 3"],
    ],
    [
      "an #if for this board",
      `\n#if defined(ESP32) || ARDUINO < 100\n${SEND}("SELECT 32");\n#elif __AVR__\n${SEND}("SELECT 8");\n#endif`,
      ["SELECT 8"],
    ],
    [
      "code that never runs",
      `@global void unused(int n) { ${SEND}(("SELECT " + String(n)).c_str()); }\n`,
      ["SELECT {n}"],
    ],
    ["a lambda", `@global void start() { web.on("/", []() { ${SEND}("SELECT 1"); }); }\nstart();`, ["SELECT 1"]],
  ])("follows %s", async (_name, code, sql) => {
    expect((await analyzeQueries(code)).map((query) => query.sql)).toEqual([sql]);
  });

  it("gives each call of a helper its own query", async () => {
    const queries = await analyzeQueries(
      `@global void run(String sql) { ${SEND}(sql.c_str()); }\nrun("SELECT 1");\nrun("SELECT 2");`,
    );
    expect(queries.map(({ sql, span }) => [sql, span.end - span.start])).toEqual([
      [["SELECT 1"], 'run("SELECT 1")'.length],
      [["SELECT 2"], 'run("SELECT 2")'.length],
    ]);
  });

  it("sizes a placeholder by what is known of its value, on this board", async () => {
    const code = `@global volatile int any;\nchar q[64]; sprintf(q, "SELECT %d %d %d", any, analogRead(0), map(analogRead(0), 0, 4095, 0, 9)); ${SEND}(q);`;
    expect(await analyzeQueries(code)).toMatchObject([
      { minBytes: 12, maxBytes: 20, storage: "buffer", buffer: { name: "q", bytes: 64 } },
    ]);
    expect(await analyzeQueries(code, { board: "esp32" })).toMatchObject([{ maxBytes: 25 }]);
  });

  it("marks an unresolvable query as unknown", async () => {
    expect(await analyzeQueries(`${SEND}(settings.query());`)).toMatchObject([
      { sql: ["{settings.query()}"], maxBytes: Infinity, storage: "unknown" },
    ]);
  });

  it("binds the values of the bundled query()", async () => {
    const queries = await analyzeQueries(`conn.query(F("SELECT '?', ?, ?"), 7, millis());`, { library: "bundled" });
    expect(queries).toMatchObject([{ sql: ["SELECT '?', 7, {millis()}"], storage: "streamed" }]);
  });

  it("knows the database from the USE before it", async () => {
    const queries = await analyzeQueries(
      `${SEND}("USE a"); ${SEND}("DELETE FROM t"); ${SEND}("USE b"); ${SEND}("DELETE FROM t");`,
    );
    expect([queries[1].database, queries[3].database]).toMatchObject([{ value: "a" }, { value: "b" }]);
  });

  it("follows a class across a header, its .cpp and a tab", async () => {
    const files = {
      "src/Store.h": `#pragma once
#include <MySQL_Cursor.h>
class Store {
 public:
  Store(Client &client, const char *table);
  void save(int value);
 private:
  MySQL_Connection db;
  const char *table;
};`,
      "src/Store.cpp": `#include "Store.h"
Store::Store(Client &client, const char *table) : db(&client), table(table) {}
void Store::save(int value) {
  char sql[48];
  snprintf(sql, sizeof sql, "INSERT INTO %s VALUES (%d)", table, value);
  MySQL_Cursor cursor(&db);
  cursor.execute(sql);
}`,
      "work.ino": "void loop() { store.save(analogRead(0)); }",
    };
    const queries = await analyzeQueries(
      '#include "src/Store.h"\nEthernetClient client;\nStore store(client, "d.t");',
      {
        preamble: "none",
        files,
      },
    );
    expect(queries).toMatchObject([
      { sql: ["INSERT INTO d.t VALUES ({value})"], maxBytes: 29, span: { file: "src/Store.cpp" } },
    ]);
  });
});
