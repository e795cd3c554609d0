interface Fault {
  rule: string;
  globals?: string;
  /** The body of a function, with a connected `cursor`. */
  code: string;
  /** The file of the diagnostic, if it is not in `code`. */
  file?: string;
  /** Replaces the first fix: a fragment of the message, and the edits that it suggests. */
  advice?: { says: string; change: Record<string, string> };
  input?: string;
  /** The server stops responding once the sketch prints "asking". */
  isServerSilent?: boolean;
  /** The bundled library, which the board runs, does not have the fault. So only the fixed code is run. */
  isOfStockLibrary?: boolean;
  /** The rows that a correct run stores, with `|` between the values that are not NULL. */
  rows: string[];
}

export const SCHEMA = `-- Every table is named here of: d
CREATE DATABASE d;
CREATE TABLE d.t (n BIGINT, v FLOAT, s VARCHAR(40), state ENUM('open', 'shut'));
CREATE TABLE d.required (v FLOAT NOT NULL);`;

/** Stubs of failing sensors, an MQTT client with one buffer, and a short timeout. The analysis does not see them. */
export const FAILING_SENSOR_STUBS = `#include <Arduino.h>
struct DHT {
  DHT(int, int) {}
  float readTemperature() { volatile float reading = NAN; return reading; }
  float readHumidity() { return readTemperature(); }
  float computeHeatIndex(float celsius, float humidity, bool) { return celsius + humidity / 20; }
};
struct PubSubClient {
  void (*callback)(char *, byte *, unsigned);
  byte buffer[8];
  void setCallback(void (*given)(char *, byte *, unsigned)) { callback = given; }
  void deliver(const char *text) { memcpy(buffer, text, strlen(text)); callback(nullptr, buffer, strlen(text)); }
};
struct DallasTemperature { float getTempCByIndex(int) { return -127; } };
template <class Connection> void hurry(Connection &conn) { conn.set_timeout(100); }
`;

const buildSprintfInsert = (columns: string, values: string, args: string) => `char sql[120];
sprintf(sql, "INSERT INTO d.t (${columns}) VALUES (${values})", ${args});
cursor.execute(sql);`;

export const FAULTS: Record<string, Fault> = {
  "a buffer that cuts the query": {
    rule: "buffer-overflow",
    code: `char sql[20];
snprintf(sql, sizeof sql, "INSERT INTO d.t (n) VALUES (%d)", analogRead(A0));
cursor.execute(sql);`,
    rows: ["512"],
  },
  "a buffer that is never emptied": {
    rule: "buffer-overflow",
    globals: "char growing[90];",
    code: `for (int pass = 0; pass <= digitalRead(A0); pass++) {
  strcat(growing, "INSERT INTO d.t (n) VALUES (1)");
  cursor.execute(growing);
  }`,
    advice: { says: "growing[0] = 0;", change: { "strcat(growing": "growing[0] = 0; strcat(growing" } },
    rows: ["1", "1"],
  },
  "a float of any size": {
    rule: "float-format",
    code: `float level = Serial.readStringUntil(10).toFloat();\n${buildSprintfInsert("v", "%.2f", "level")}`,
    input: "3e38\n",
    rows: ["3e38"],
  },
  "a .cpp file without the core's header": {
    rule: "float-format",
    file: "describe.cpp",
    globals: "void describe(char *out, int room, float level);",
    code: "char sql[60];\ndescribe(sql, sizeof sql, analogRead(A0) / 5.0);\ncursor.execute(sql);",
    rows: ["102.4"],
  },
  "a long long that fits a long": {
    rule: "format-mismatch",
    code: `long long serial = 70000;\n${buildSprintfInsert("n, s", "%d, '%s'", 'serial, "loft"')}`,
    rows: ["70000|loft"],
  },
  "a long long that does not": {
    rule: "format-mismatch",
    code: `long long big = 5000000007LL;\n${buildSprintfInsert("n", "%lld", "big")}`,
    advice: {
      says: "pass (long)(big / 1000000000) and (long)(big % 1000000000) to %ld%09ld",
      change: { '%lld)", big': '%ld%09ld)", (long)(big / 1000000000), (long)(big % 1000000000)' },
    },
    rows: ["5000000007"],
  },
  "a String for %s": {
    rule: "format-mismatch",
    code: `String room = "loft";\n${buildSprintfInsert("s", "'%s'", "room")}`,
    rows: ["loft"],
  },
  "flash that is read as SRAM": {
    rule: "progmem-mismatch",
    globals: 'const char IN_FLASH[] PROGMEM = "INSERT INTO d.t (n) VALUES (2)";',
    code: "cursor.execute(IN_FLASH);",
    rows: ["2"],
  },
  "a quote in a line": {
    rule: "unescaped-text",
    code: `String line = Serial.readStringUntil(10);
String sql = "INSERT INTO d.t (s) VALUES ('" + line + "')";
cursor.execute(sql.c_str());`,
    input: "it's \\\n",
    rows: ["it's \\"],
  },
  "a line in place of a number": {
    rule: "unescaped-text",
    code: `String amount = Serial.readStringUntil(10);
String sql = "INSERT INTO d.t (n) VALUES (" + amount + ")";
cursor.execute(sql.c_str());`,
    advice: { says: "Convert it to a number", change: { "+ amount +": "+ String(amount.toInt()) +" } },
    input: "12 kg\n",
    rows: ["12"],
  },
  "a reading and its heat index": {
    rule: "nan-value",
    globals: "DHT loft(2, 22);",
    code: `float celsius = loft.readTemperature();
float felt = loft.computeHeatIndex(celsius, loft.readHumidity(), false);
char a[12], b[12];
dtostrf(celsius, 1, 1, a);
dtostrf(felt, 1, 1, b);
${buildSprintfInsert("v, s, n", "%s, '%s', 9", "a, b")}`,
    rows: ["9"],
  },
  "a column that cannot be NULL": {
    rule: "nan-value",
    globals: "DHT cellar(3, 22);",
    code: `float celsius = cellar.readTemperature();
String sql = "INSERT INTO d.required VALUES (" + String(celsius) + ")";
cursor.execute(sql.c_str());`,
    rows: [],
  },
  "an integer": {
    rule: "nan-value",
    globals: "DHT barn(5, 22);",
    code: `int degrees = barn.readTemperature();\n${buildSprintfInsert("n", "%d", "degrees")}`,
    advice: {
      says: "Keep the reading in a float, and check that with isnan() first",
      change: {
        "int degrees = barn.readTemperature();":
          "float exact = barn.readTemperature(); if (isnan(exact)) return; int degrees = exact;",
      },
    },
    rows: [],
  },
  "a global String": {
    rule: "stale-query",
    globals: 'int level;\nString once = "INSERT INTO d.t (n) VALUES (" + String(level) + ")";',
    code: "level = analogRead(A0);\ncursor.execute(once.c_str());",
    advice: {
      says: "Build it just before you send it",
      change: {
        "cursor.execute(once": 'once = "INSERT INTO d.t (n) VALUES (" + String(level) + ")";\ncursor.execute(once',
      },
    },
    rows: ["512"],
  },
  "a String that is never emptied": {
    rule: "growing-query",
    globals: "String piling;",
    code: `for (int pass = 0; pass <= digitalRead(A0); pass++) {
  piling += "INSERT INTO d.t (n) VALUES (1)";
  cursor.execute(piling.c_str());
  }`,
    rows: ["1", "1"],
  },
  "an MQTT message after a longer one": {
    rule: "unended-message",
    globals: `PubSubClient mqtt;
int watts;
void onMessage(char *, byte *payload, unsigned length) { watts = atoi((char *)payload); }`,
    code: `mqtt.setCallback(onMessage);
mqtt.deliver("1234");
mqtt.deliver("56");
${buildSprintfInsert("n", "%d", "watts")}`,
    advice: {
      says: "into your own array",
      change: {
        "watts = atoi((char *)payload);":
          "char text[8]; if (length >= sizeof text) return; memcpy(text, payload, length); text[length] = 0; watts = atoi(text);",
      },
    },
    rows: ["56"],
  },
  "a DS18B20": {
    rule: "failed-reading",
    globals: "DallasTemperature probes;",
    code: `float celsius = probes.getTempCByIndex(0);
String sql = "INSERT INTO d.t (v) VALUES (" + String(celsius) + ")";
cursor.execute(sql.c_str());`,
    rows: [],
  },
  "an int, 40 seconds after the start": {
    rule: "narrow-time",
    globals: "extern volatile unsigned long timer0_millis;\nint lastSent;",
    code: `timer0_millis = 40000;
for (int pass = 0; pass < 3; pass++) {
  if (millis() - lastSent < 10000) continue;
  lastSent = millis();
  cursor.execute("INSERT INTO d.t (n) VALUES (3)");
  }`,
    rows: ["3"],
  },
  "an interrupt, and a server that is silent": {
    rule: "query-in-callback",
    globals: `volatile bool due;
void ask() { cursor.execute("DO 1"); }
ISR(TIMER2_OVF_vect) { TIMSK2 = 0; ask(); }`,
    code: `hurry(conn);
Serial.println("asking");
delay(10);
TIMSK2 = _BV(TOIE2);
delay(10);`,
    advice: {
      says: "set a flag here, and send the query from loop()",
      change: {
        "TIMSK2 = 0; ask();": "TIMSK2 = 0; due = true;",
        "_BV(TOIE2);\ndelay(10);": "_BV(TOIE2);\ndelay(10);\nif (due) ask();",
      },
    },
    isServerSilent: true,
    rows: [],
  },
  "a missing comma": {
    rule: "sql-syntax",
    code: `cursor.execute("INSERT INTO d.t (n, v) VALUES (4 5)");`,
    rows: ["4|5"],
  },
  "a misspelt column": {
    rule: "sql-name",
    code: `cursor.execute("INSERT INTO d.t (n, stat) VALUES (6, 'open')");`,
    rows: ["6"],
  },
  "no member of the ENUM": {
    rule: "sql-value",
    code: `cursor.execute("INSERT INTO d.t (n, state) VALUES (7, 'opened')");`,
    rows: ["7"],
  },
  "a condition that always holds": {
    rule: "every-row",
    code: `cursor.execute("INSERT INTO d.t (n) VALUES (1), (2), (3)");
cursor.execute("DELETE FROM d.t WHERE n = 1 OR 2");`,
    advice: { says: "IN (1, 2)", change: { "n = 1 OR 2": "n IN (1, 2)" } },
    rows: ["3"],
  },
  "OR without brackets": {
    rule: "sql-value",
    code: `cursor.execute("INSERT INTO d.t (n, v) VALUES (1, 5), (2, 6)");
cursor.execute("DELETE FROM d.t WHERE n = 1 OR n = 2 AND v = 6");`,
    rows: ["1|5"],
  },
  "a product beyond an int": {
    rule: "number-overflow",
    code: `long scaled = analogRead(A0) * 1000 / 8;\n${buildSprintfInsert("n", "%ld", "scaled")}`,
    rows: ["64000"],
  },
  "a constant beyond an int": {
    rule: "number-overflow",
    code: `int pause = 90000;\n${buildSprintfInsert("n", "%ld", "(long)pause")}`,
    rows: ["90000"],
  },
  "a sum beyond an int": {
    rule: "number-overflow",
    code: `int total = 0;\nfor (int i = 0; i < 80; i++) total += analogRead(A0);\n${buildSprintfInsert("n", "%ld", "(long)total")}`,
    rows: ["40960"],
  },
  "a whole-number division": {
    rule: "lost-fraction",
    code: `float share = analogRead(A0) / 5;
cursor.execute((String("INSERT INTO d.t (v) VALUES (") + share + ")").c_str());`,
    rows: ["102.4"],
  },
  "values in the wrong order": {
    rule: "swapped-columns",
    code: `int n = analogRead(A0), v = n / 2;\n${buildSprintfInsert("n, v", "%d, %d", "v, n")}`,
    advice: { says: "in the order of the columns", change: { '", v, n': '", n, v' } },
    rows: ["512|256"],
  },
  "an id without its zeros": {
    rule: "unpadded-hex",
    code: `byte card[] = {(byte)(analogRead(A0) / 128), 163};
String id;
for (byte i = 0; i < 2; i++) id += String(card[i], HEX);
cursor.execute(("INSERT INTO d.t (s) VALUES ('" + id + "')").c_str());`,
    rows: ["04a3"],
  },
  "a 12-hour clock": {
    rule: "twelve-hour-time",
    globals: "#include <time.h>",
    code: `struct tm moment = {};
moment.tm_hour = 15;
char shown[9];
strftime(shown, sizeof shown, "%I:%M", &moment);\n${buildSprintfInsert("s", "'%s'", "shown")}`,
    rows: ["15:00"],
  },
  "a transaction that is never committed": {
    rule: "no-commit",
    code: `cursor.execute("START TRANSACTION");
cursor.execute("INSERT INTO d.t (n) VALUES (6)"); // stored
conn.close();`,
    advice: { says: 'Send "COMMIT"', change: { " // stored": ' cursor.execute("COMMIT");' } },
    rows: ["6"],
  },
  "a table without its database": {
    rule: "no-database",
    code: `cursor.execute("INSERT INTO t (n) VALUES (8)");`,
    advice: { says: "Write your_database.t", change: { "INTO t ": "INTO d.t " } },
    rows: ["8"],
  },
  "two statements in one call": {
    rule: "multi-statement",
    code: `cursor.execute("INSERT INTO d.t (n) VALUES (1); INSERT INTO d.t (n) VALUES (2)");`,
    advice: { says: "a call of its own", change: { "(1); INSERT": '(1)"); cursor.execute("INSERT' } },
    isOfStockLibrary: true,
    rows: ["1", "2"],
  },
};
