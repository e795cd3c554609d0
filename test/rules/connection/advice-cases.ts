import { computeBlockBytes } from "../../../extension/src/memory/heap";
import { computeResultTableBytes } from "../../../extension/src/memory/row-cost";
import { UNO } from "../../../extension/src/targets/boards";
import { LIBRARIES } from "../../../extension/src/targets/libraries";
import type { FirmwareRun } from "../../testbed/firmware";

/** The preamble of every case. */
export const COMMON = `#include <Ethernet.h>
#include <sha1.h>
#include <mysql.h>
#include <MySQL_Cursor.h>
byte mac[] = {2, 0, 0, 0, 0, 1};
IPAddress server(192, 0, 2, 10);
char user[] = "logger", password[] = "s3cret";
EthernetClient client;
MySQL_Connection conn(&client);
void start() { Ethernet.begin(mac, IPAddress(192, 0, 2, 77)); }
bool login() { return conn.connect(server, 3306, user, password); }
bool online() { return conn.connected() || login(); }
void save(MySQL_Connection &db) { MySQL_Cursor(&db).execute(PSTR("INSERT INTO d.t (n) VALUES (1)"), true); }
`;

export interface AdviceCase {
  rule: string;
  /** Without a `setup()`, one that starts the network is added. */
  code: string;
  /** A fragment of the message, and the edit that it suggests. If omitted, the diagnostic's first fix is applied. */
  advice?: [says: string, from: string, to: string];
  /** The stock library to analyze for. The sketch is always compiled with the bundled library. */
  library?: "1.0" | "1.2";
  /** The expected compiler error for the unfixed sketch. */
  compilerError?: string;
  /** The fault needs a stock library, or what the virtual board lacks, so only the result is run. */
  skipsFaultyRun?: true;
  passes?: number;
  /** The network is down until the sketch prints "late". */
  startsOffline?: true;
  /** The success condition; by default, every iteration stored its row. `heapInUse` counts only what this sketch took. */
  isHealthy?(run: FirmwareRun): boolean;
}

export function countStoredRows({ statements }: FirmwareRun) {
  return statements.filter(({ text, answer }) => text.startsWith("INSERT") && answer?.kind === "ok").length;
}

const buildLoginSketch = (args: string, globals = "") =>
  `${globals}\nvoid loop() { if (conn.connect(${args})) save(conn); conn.close(); }`;
const hasNoLeak = (run: FirmwareRun) => run.heapInUse === 0 && countStoredRows(run) > 0;
const buildReaderSketch = (sql: string, print: string) => `void loop() {
  if (!online()) return;
  MySQL_Cursor cursor(&conn);
  cursor.execute(F("${sql}"));
  if (!cursor.get_columns()) return;
  while (row_values *row = cursor.get_next_row()) Serial.println(${print});
}`;

export const SCHEMA = `CREATE DATABASE d; CREATE TABLE d.t (n INT NOT NULL); CREATE TABLE d.pair (a INT, b INT);
  CREATE TABLE d.many (${Array.from({ length: 33 }, (_, at) => `c${at} TINYINT DEFAULT 7`).join()});`;

export const CASES: Record<string, AdviceCase> = {
  "a USE that is lost": {
    rule: "lost-setting",
    passes: 2,
    code: `void setup() { start(); if (conn.connect(server, 3306, user, password)) conn.query(F("USE d")); }
void loop() {
  if (conn.connected() || conn.connect(server, 3306, user, password)) conn.query(F("INSERT INTO t VALUES (1)"));
  conn.close();
}`,
  },
  "a variable that is lost": {
    rule: "lost-setting",
    passes: 2,
    code: `void greet() { conn.query(F("SET @room = 4")); }
void setup() { start(); if (login()) greet(); }
void loop() {
  if (!conn.connected()) { if (!login()) return; }
  conn.query(F("INSERT INTO d.t VALUES (@room)"));
  conn.close();
}`,
    advice: ["after every login", "return; }", "return; greet(); }"],
  },
  "a web client in the database's client": {
    rule: "shared-client",
    passes: 6,
    code: `EthernetClient link;
MySQL_Connection db(&link);
EthernetServer web(80);
void loop() {
  link = web.available();
  if (db.connected() || db.connect(server, 3306, user, password)) save(db);
}`,
  },
  "a close() with no new login": {
    rule: "no-reconnect",
    passes: 2,
    code: `void setup() { start(); while (!login()) delay(9); }
void loop() { if (!conn.connected()) return; save(conn); conn.close(); }`,
  },
  "a query after a failed login": {
    rule: "query-without-connection",
    startsOffline: true,
    code: `void loop() { login(); Serial.println(F("late")); delay(9); conn.query(F("INSERT INTO d.t VALUES (1)")); }`,
  },
  "the board itself as the server": {
    rule: "loopback-server",
    code: buildLoginSketch("IPAddress(127, 0, 0, 1), 3306, user, password"),
    advice: ["address on your network", "127, 0, 0, 1", "192, 0, 2, 10"],
  },
  "an address that is never set": {
    rule: "wrong-address",
    code: buildLoginSketch("db, 3306, user, password", "IPAddress db;"),
    advice: ["address on your network", "db;", "db(192, 0, 2, 10);"],
  },
  "a URL as the host": {
    rule: "wrong-address",
    code: buildLoginSketch('"mysql://192.0.2.10/d", 3306, user, password'),
  },
  "a web server's port": { rule: "wrong-address", code: buildLoginSketch("server, 8080, user, password") },
  "swapped arguments": { rule: "wrong-login", code: buildLoginSketch("server, 3306, password, user") },
  "an option in the database's name": {
    rule: "wrong-login",
    code: buildLoginSketch('server, 3306, user, password, "d:useSSL=true"'),
  },
  root: {
    rule: "root-user",
    code: buildLoginSketch('server, 3306, "root", password'),
    advice: ["only the privileges", '"root"', '"least"'],
    skipsFaultyRun: true,
  },
  "a printed password": {
    rule: "password-printed",
    code: "void loop() { Serial.println(password); if (online()) save(conn); }",
    advice: ["Remove it", "Serial.println(password);", ""],
    isHealthy: (run) => countStoredRows(run) === 1 && !run.serial.includes("s3cret"),
  },
  "a TLS client": {
    rule: "wrong-client",
    code: `SSLClient link(client);
MySQL_Connection db(&link);
void loop() { if (db.connect(server, 3306, user, password)) save(db); }`,
    advice: ["Use a plain client", "SSLClient link(client)", "EthernetClient link"],
    skipsFaultyRun: true,
  },
  "a server as the client": {
    rule: "wrong-client",
    code: `EthernetServer link(80);
MySQL_Connection db((Client *)&link);
void loop() { if (db.connect(server, 3306, user, password)) save(db); }`,
    advice: ["Pass an EthernetClient", "EthernetServer link(80)", "EthernetClient link"],
  },
  "a missing []": {
    rule: "wrong-call",
    code: `char name = "d";
void loop() { if (conn.connect(server, 3306, user, password, name)) conn.query(F("INSERT INTO t VALUES (1)")); }`,
  },
  "1.0's name for close()": {
    rule: "wrong-call",
    code: "void loop() { if (login()) save(conn); conn.disconnect(); }",
    compilerError: "no member named 'disconnect'",
  },
  "a cursor's private method": {
    rule: "wrong-call",
    code: "void loop() { MySQL_Cursor cursor(&conn); cursor.free_row_buffer(); if (online()) save(conn); }",
    compilerError: "no member named 'free_row_buffer'",
  },
  "a String as the password": {
    rule: "wrong-call",
    code: buildLoginSketch("server, 3306, user, key", 'String key = "s3cret";'),
    compilerError: "String&)",
  },
  "a statement that 1.0 corrupts": {
    rule: "library-problem",
    library: "1.0",
    code: `Connector db;
const char SQL[] PROGMEM = "INSERT INTO d.t VALUES (1${" + 1".repeat(60)})";
void loop() { if (db.mysql_connect(server, 3306, user, password)) db.cmd_query_P(SQL); db.disconnect(); }`,
    skipsFaultyRun: true,
  },
  "a cursor that is never deleted": {
    rule: "cursor-leak",
    code: `void loop() {
  if (!online()) return;
  MySQL_Cursor *cursor = new MySQL_Cursor(&conn);
  cursor->execute(F("INSERT INTO d.t VALUES (1)"));
  cursor->close();
}`,
    isHealthy: hasNoLeak,
  },
  "a connection that is never deleted": {
    rule: "connection-leak",
    code: `void loop() { MySQL_Connection *db = new MySQL_Connection(&client);
  if (db->connect(server, 3306, user, password)) save(*db);
}`,
    advice: [
      "once, outside any function",
      "void loop() { MySQL_Connection *db = new MySQL_Connection(&client);",
      "MySQL_Connection *db = &conn;\nvoid loop() {",
    ],
    isHealthy: hasNoLeak,
  },
  "a connection and a client that end while open": {
    rule: "connection-leak",
    library: "1.2",
    passes: 6,
    code: `void loop() { EthernetClient link; MySQL_Connection db(&link);
  if (db.connect(server, 3306, user, password)) save(db);
}`,
    advice: [
      "once, outside any function",
      "void loop() { EthernetClient link; MySQL_Connection db(&link);\n  if (",
      "EthernetClient link; MySQL_Connection db(&link);\nvoid loop() { if (db.connected() || ",
    ],
    skipsFaultyRun: true,
  },
  "a returned array": {
    rule: "dangling-text",
    code: `char *make() { char sql[30]; strcpy_P(sql, PSTR("INSERT INTO d.t VALUES (1)")); return sql; }
void loop() { if (online()) MySQL_Cursor(&conn).execute(make()); }`,
  },
  "the c_str() of a temporary": {
    rule: "dangling-text",
    code: `void loop() {
  if (!online()) return;
  const char *sql = String(F("INSERT INTO d.t VALUES (1)")).c_str(); String note(F("Sending")); conn.query(sql);
}`,
    advice: [
      "Keep it in a String variable",
      'const char *sql = String(F("INSERT INTO d.t VALUES (1)")).c_str(); String note(F("Sending")); conn.query(sql)',
      'String sql(F("INSERT INTO d.t VALUES (1)")); String note(F("Sending")); conn.query(sql.c_str())',
    ],
  },
  "a value that is kept past its row": {
    rule: "use-after-free",
    code: `void loop() {
  if (!online()) return;
  MySQL_Cursor cursor(&conn);
  cursor.execute(F("SELECT 'kept'"));
  if (!cursor.get_columns()) return;
  char *value = NULL;
  while (row_values *row = cursor.get_next_row()) value = row->values[0];
  String note(F("The value is this:"));
  Serial.println(note);
  Serial.println(value);
}`,
    advice: ["Copy the value", "char *value = NULL;", "String value;"],
    isHealthy: ({ lines }) => lines.includes("kept"),
  },
  "a result that keeps its SRAM": {
    rule: "result-not-freed",
    library: "1.0",
    code: `Connector db;
void loop() {
  if (!db.is_connected() && !db.mysql_connect(server, 3306, user, password)) return;
  if (!db.cmd_query_P(PSTR("SELECT 'kept'"))) return;
  db.get_columns();
  while (row_values *row = db.get_next_row()) {
    Serial.println(row->values[0]);
  }
}`,
    // The bundled library keeps its empty tables, in one block.
    isHealthy: (run) =>
      run.lines.includes("kept") &&
      run.heapInUse === computeBlockBytes(computeResultTableBytes(LIBRARIES.bundled, UNO), 2),
  },
  "33 columns": {
    rule: "row-too-large",
    code: buildReaderSketch("SELECT * FROM d.many", "row->values[0]"),
    advice: ["Select fewer columns", "SELECT *", "SELECT c0"],
    isHealthy: ({ lines }) => lines.includes("7"),
  },
  "SELECT * of a table that has since grown": {
    rule: "select-star",
    code: buildReaderSketch("SELECT * FROM d.pair", "row->values[0]"),
    isHealthy: ({ lines }) => lines.includes("1"),
  },
  "a String that only grows": {
    rule: "low-memory",
    passes: 4,
    code: `String journal;
void loop() { journal += millis() + 1000000000; Serial.println(journal); }`,
    advice: ["Free the memory", "println(journal);", 'println(journal); journal = "";'],
    isHealthy: ({ heapInUse }) => heapInUse < 20,
  },
};

/** Faults with a stock library, which the bundled one takes: a connection that ends while open, and a String as SQL. */
export const ACCEPTED = [
  `void setup() { start(); }
void loop() {
  EthernetClient link;
  MySQL_Connection db(&link);
  String sql = F("INSERT INTO d.t VALUES (1)");
  if (db.connect(server, 3306, user, password)) MySQL_Cursor(&db).execute(sql);
}`,
];
