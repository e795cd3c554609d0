import { expect, it } from "vitest";
import { renderText } from "../../extension/src/sketch/string-template";
import { SAVED_SCHEMA } from "../rules/case-options";
import { analyzeSketch } from "../testbed/sketches";

async function listWarnings(code: string, options = {}) {
  const { diagnostics } = await analyzeSketch(code, {
    schemaFiles: [{ path: "schema.sql", text: SAVED_SCHEMA }],
    board: "mega",
    ...options,
  });
  return diagnostics
    .filter(({ severity, rule }) => severity !== "info" || rule === "incomplete-analysis")
    .map(({ rule, message }) => `${rule}: ${message}`);
}

const buildStateMachine = (afterFailure: string) => `
  enum { JOIN, SEND, WAIT } stage;
  MySQL_Cursor *cursor;
  void setup() {}
  void loop() {
    switch (stage) {
      case JOIN: stage = conn.connected() || login() ? SEND : ${afterFailure}; break;
      case SEND: cursor = new MySQL_Cursor(&conn); cursor->execute("DO 1"); stage = WAIT; break;
      case WAIT: delete cursor; cursor = nullptr; if (millis() % 1000 == 0) stage = JOIN; break;
    }
  }`;

it("follows a state machine from pass to pass", async () => {
  expect(await listWarnings(buildStateMachine("WAIT"))).toEqual([]);
  expect(await listWarnings(buildStateMachine("SEND"))).toEqual([expect.stringContaining("query-without-connection")]);
});

const STAGES = "enum Stage { JOIN, SEND, WAIT };";
const SEND = 'MySQL_Cursor(&conn).execute("DO 1"); conn.close();';

const MACHINES = {
  "a local variable": (failed: string) => `${STAGES} Stage stage;
    void loop() {
      Stage next = stage;
      switch (stage) {
        case JOIN: next = login() ? SEND : ${failed}; break;
        case SEND: ${SEND} next = WAIT; break;
        case WAIT: if (millis() % 1000 == 0) next = JOIN;
      }
      if (next != stage) stage = next;
    }`,
  "what functions return": (failed: string) => `${STAGES} Stage stage;
    Stage joining() { if (digitalRead(2)) return JOIN; return login() ? SEND : ${failed}; }
    Stage sending() { ${SEND} return digitalRead(3) ? JOIN : WAIT; }
    void loop() {
      if (stage == JOIN) stage = joining();
      else if (stage == SEND) stage = sending();
      else stage = JOIN;
    }`,
  "a field": (failed: string) => `${STAGES}
    class Uplink {
      Stage stage = JOIN;
     public:
      void tick() {
        switch (stage) {
          case JOIN: stage = login() ? SEND : ${failed}; break;
          case SEND: ${SEND} stage = WAIT; break;
          case WAIT: stage = JOIN;
        }
      }
    } uplink;
    void loop() { uplink.tick(); }`,
};

it.each(Object.entries(MACHINES))("follows a step that is handed on by %s", async (_, code) => {
  expect(await listWarnings(`void setup() {} ${code("WAIT")}`)).toEqual([]);
  expect(await listWarnings(`void setup() {} ${code("SEND")}`)).toEqual([
    expect.stringContaining("query-without-connection"),
  ]);
});

it.each([
  ["a pointer from strchr", `char sql[] = "INSERT INTO d.log (level) VALUES (?)"; *strchr(sql, '?') = '1';`, "sql"],
  [
    "a pointer from strstr",
    `char sql[60] = "INSERT INTO d.log (level) VALUES (@@"; strcpy(strstr(sql, "@@"), "12)");`,
    "sql",
  ],
  ["setCharAt", `String sql = "INSERT INTO d.log (level) VALUES (?)"; sql.setCharAt(34, '1');`, "sql.c_str()"],
  ["memcpy", `char sql[] = "INSERT INTO d.log (level) VALUES (??)"; memcpy(sql + 34, "12", 2);`, "sql"],
])("does not check a text that is changed in place with %s", async (_, code, text) => {
  const sketch = `${code} MySQL_Cursor(&conn).execute(${text});`;
  expect(await listWarnings(sketch)).toEqual([]);
  expect((await analyzeSketch(sketch)).coverage.checkedQueries).toBe(0);
});

it("takes no range for reached whose one end nothing has tested", async () => {
  const code = (condition: string) => `long mm = pulseIn(3, HIGH) / 6 - 20;
    if (${condition}) MySQL_Cursor(&conn).execute(("INSERT INTO d.log (level) VALUES (" + String(mm) + ")").c_str());`;
  expect(await listWarnings(code("mm >= 0"))).toEqual([]);
  for (const condition of ["mm >= 0 && mm < 90000", "mm < 90000 && mm >= 0"])
    expect(await listWarnings(code(condition))).toEqual([expect.stringContaining("89999")]);
});

it("knows whether a helper was handed a function, and follows it", async () => {
  const code = (body: string) => `
    void run(const char *sql, void (*onRow)(char **) = nullptr) {
      MySQL_Cursor cursor(&conn);
      if (!cursor.execute(sql) || !onRow || !cursor.get_columns()) return;
      while (row_values *row = cursor.get_next_row()) onRow(row->values);
    }
    void show(char **values) { Serial.println(values[0]); ${body} }
    void setup() {}
    void loop() { if (!conn.connected() && !login()) return; run("SELECT id FROM d.log", show); run("DO 1"); }`;
  expect(await listWarnings(code(""))).toEqual([]);
  expect(await listWarnings(code('MySQL_Cursor(&conn).execute("DO 2");'))).toEqual([
    expect.stringMatching(/^(unread-rows|result-interrupted)/),
  ]);
});

it("says that it does not follow operators that read rows, and raises no alarm", async () => {
  const found = await listWarnings(`
    @global struct Rows { MySQL_Cursor c; Rows() : c(&conn) { c.execute("SELECT id FROM d.log"); c.get_columns(); } row_values *operator()() { return c.get_next_row(); } };
    Rows next; while (next()) {}`);
  expect(found).toEqual([expect.stringContaining("An operator that uses the connection is not followed")]);
});

it("follows a guard's operator bool", async () => {
  const code = (condition: string) => `
    struct Session { bool live = login(); explicit operator bool() const { return live; } ~Session() { conn.close(); } };
    void setup() {}
    void loop() { Session session; if (${condition}) MySQL_Cursor(&conn).execute("DO 1"); }`;
  expect(await listWarnings(code("session"))).toEqual([]);
  expect(await listWarnings(code("!session"))).toEqual([expect.stringContaining("query-without-connection")]);
});

it.each([
  ["Session().send().send();", true],
  ['if (Session().live && MySQL_Cursor(&conn).execute("DO 1")) delay(1);', true],
  ["bool sent = Session().send().send().live;", true],
  ['if (Session().live) MySQL_Cursor(&conn).execute("DO 1");', false],
  ['bool sent = Session().send().live; if (sent) MySQL_Cursor(&conn).execute("DO 1");', false],
])("keeps an object without a name to the end of its expression: %s", async (code, isSound) => {
  const found = await listWarnings(`
    struct Session {
      bool live = login();
      Session &send() { if (live) MySQL_Cursor(&conn).execute("DO 2"); return *this; }
      ~Session() { conn.close(); }
    };
    void setup() {}
    void loop() { ${code} }`);
  expect(found).toEqual(isSound ? [] : [expect.stringContaining("query-without-connection")]);
});

it("does not check a text that a recursive function writes into", async () => {
  const found = await listWarnings(`
    @global char *digits(char *at, int n) { if (n > 9) at = digits(at, n / 10); *at++ = '0' + n % 10; return at; }
    char sql[60] = "INSERT INTO d.log (level) VALUES (";
    strcpy(digits(sql + strlen(sql), analogRead(A0)), ")");
    MySQL_Cursor(&conn).execute(sql);`);
  expect(found).toEqual([expect.stringContaining("digits() is recursive")]);
});

const QUERY = 'MySQL_Cursor(&conn).execute("DO 1");';

it.each([
  ["a bit mask", `flags = PINB & 5; if (login()) flags |= 2; if ((flags & 3) == 3) ${QUERY}`],
  ["a count of tries", `int tries = 0; while (!conn.connected() && tries++ < 2) login(); if (tries <= 2) ${QUERY}`],
  ["an error code", `if (attach() == 0) ${QUERY}`],
])("says that it does not follow a login whose outcome is in %s", async (_, code) => {
  const found = await listWarnings(`byte flags;
    int attach() { return login() ? ERROR_NONE : ERROR_OFFLINE; }
    void setup() {}
    void loop() { ${code} conn.close(); }`);
  expect(found).toEqual([expect.stringContaining("Cannot verify that the connection is open")]);
});

it.each([
  ["a time", `if (login()) since = millis(); if (millis() - since > 1000) ${QUERY}`],
  ["MQTT's connection", `login(); bool isUp = mqtt.connected(); if (isUp) ${QUERY}`],
  ["a flag that is read the wrong way round", `bool ok = login(); if (!ok) ${QUERY}`],
])("still finds a query without a connection behind a test of %s", async (_, code) => {
  const found = await listWarnings(`unsigned long since; PubSubClient mqtt;
    void setup() {}
    void loop() { ${code} conn.close(); }`);
  expect(found).toEqual([expect.stringContaining("query-without-connection")]);
});

it("says that it does not follow rows that are read by recursion", async () => {
  const found = await listWarnings(`@global void drain(MySQL_Cursor &c) { if (c.get_next_row()) drain(c); }
    MySQL_Cursor c(&conn);
    if (c.execute("SELECT id FROM d.log") && c.get_columns()) drain(c);`);
  expect(found).toEqual([expect.stringContaining("drain() is recursive")]);
});

it("takes a flag that was set from a row's pointer to guard it", async () => {
  const found = await listWarnings(`MySQL_Cursor c(&conn);
    if (!c.execute(statementFromElsewhere()) || !c.get_columns()) return;
    row_values *row = c.get_next_row();
    bool isFound = row != nullptr;
    if (isFound) Serial.println(row->values[0]);`);
  expect(found).toEqual([]);
});

it.each([
  ["chained appends", 'sql.append("1").append(" + 2").append(1, \')\');', "1 + 2)"],
  ["push_back and pop_back", `sql += "1,"; sql.pop_back(); sql.push_back(')');`, "1)"],
])("follows a std::string through %s", async (_, code, end) => {
  const { model } = await analyzeSketch(`std::string sql("DO ("); ${code} MySQL_Cursor(&conn).execute(sql.c_str());`, {
    board: "esp32",
    preamble: "wifi",
  });
  expect(model.queries[0].variants.map((text) => renderText(text))).toEqual([`DO (${end}`]);
});

it("takes a piece that is chosen for the first column to come once", async () => {
  const found = await listWarnings(`@global String sql; int count;
    @global void set(const char *pair) { if (digitalRead(2)) return; sql += count++ ? ", " : " SET "; sql += pair; }
    sql = "INSERT INTO d.log"; count = 0;
    set("level = 1"); set("id = NULL");
    if (count) MySQL_Cursor(&conn).execute(sql.c_str());`);
  expect(found).toEqual([]);
});

it("takes text for escaped that goes through a table of replacements", async () => {
  const found = await listWarnings(`@global const char *SWAPS[][2] = {{"\\\\", "/"}, {"'", "''"}};
    @global void tidy(String &text) { for (auto &swap : SWAPS) text.replace(swap[0], swap[1]); }
    String name = Serial.readString();
    tidy(name);
    MySQL_Cursor(&conn).execute(("DO '" + name + "'").c_str());`);
  expect(found).toEqual([]);
});

it("takes a number that is printed with its sign for an operator too", async () => {
  const found = await listWarnings(`char sql[60];
    sprintf(sql, "UPDATE d.log SET level = level %+d WHERE id = 1", analogRead(A0) - 512);
    MySQL_Cursor(&conn).execute(sql);`);
  expect(found).toEqual([]);
});

it("does not take a list's separator for the start of its statement", async () => {
  const found = await listWarnings(`String sql;
    const char *glue = "INSERT INTO d.log (level) VALUES ";
    while (digitalRead(2)) { sql += glue; sql += "(1)"; glue = ","; }
    if (sql.length()) MySQL_Cursor(&conn).execute(sql.c_str());`);
  expect(found).toEqual([]);
});

it("gives one diagnostic for a String that accumulates statements", async () => {
  const found = await listWarnings(`@global String sql;
    sql += "INSERT INTO d.log (level) VALUES (";
    sql += digitalRead(2) ? "1)" : "0)";
    MySQL_Cursor(&conn).execute(sql.c_str());`);
  expect(found).toEqual([expect.stringContaining("growing-query")]);
});

it("says that it does not follow the test of a smart pointer, and raises no alarm", async () => {
  const found = await listWarnings(`
    std::unique_ptr<MySQL_Cursor> cursor(new MySQL_Cursor(&conn));
    if (!cursor->execute("SELECT id FROM d.log") || !cursor->get_columns()) cursor.reset();
    if (cursor) while (cursor->get_next_row()) {}`);
  expect(found).toEqual([expect.stringContaining("A test of a smart pointer is not followed")]);
});

it.each(["NULL !=", "nullptr !=", "0 !="])("reads %s before a fetch as it does after one", async (test) => {
  const found = await listWarnings(`MySQL_Cursor c(&conn); row_values *row;
    if (!c.execute("SELECT id FROM d.log") || !c.get_columns()) return;
    while (${test} (row = c.get_next_row())) Serial.println(row->values[0]);`);
  expect(found).toEqual([]);
});

it("finds a pointer into a row that is kept only when there is one", async () => {
  const found = await listWarnings(`@global const char *text = "none";
    { MySQL_Cursor c(&conn); if (c.execute("SELECT name FROM d.nodes") && c.get_columns()) while (row_values *r = c.get_next_row()) text = r->values[0]; }
    Serial.println(text);`);
  expect(found).toEqual([expect.stringContaining("use-after-free")]);
});

it.each([
  ["%Y-%m-%d %H:%M:%S", 0],
  ["%F %T", 0],
  ["%y-%m-%d", 0],
  ["%d/%m/%Y %H:%M", 1],
  ["%D", 1],
])("judges the date that strftime writes for %s", async (format, count) => {
  const found = await listWarnings(`char stamp[24], sql[90]; strftime(stamp, sizeof stamp, "${format}", &now);
    sprintf(sql, "INSERT INTO d.log (taken) VALUES ('%s')", stamp); MySQL_Cursor(&conn).execute(sql);`);
  expect(found).toEqual(Array(count).fill(expect.stringContaining("the year last")));
});

it("finds accents on a latin1 connection, and a value that has no format specifier", async () => {
  const code = `char sql[90]; sprintf(sql, "INSERT INTO d.log (room) VALUES ('é')", analogRead(A0)); MySQL_Cursor(&conn).execute(sql);`;
  expect(await listWarnings(code)).toEqual([
    expect.stringContaining("é as 2 other characters"),
    expect.stringContaining("never sent"),
  ]);
  expect(await listWarnings(code, { library: "bundled", severities: { "unidentified-server": "off" } })).toHaveLength(
    1,
  );
});
