import { testRule } from "../rule-cases";

const ADD = 'sql += "INSERT INTO d.t VALUES ("; sql += analogRead(A0); sql += ")";';
const SEND = "MySQL_Cursor(&conn).execute(sql.c_str());";

testRule("growing-query", {
  valid: {
    "a local String": `String sql; ${ADD} ${SEND}`,
    "one that is emptied afterwards": `String sql; void loop() { ${ADD} ${SEND} sql = ""; }`,
    "one that a helper empties": `
      String sql;
      void reset(String &text) { text.remove(0); }
      void loop() { ${ADD} ${SEND} if (digitalRead(2)) reset(sql); }`,
    "a list that is built once": `
      String sql = "SELECT 0";
      bool isBuilt;
      void loop() {
        if (!isBuilt) { while (digitalRead(2)) sql += ", 1"; isBuilt = true; }
        ${SEND}
      }`,
    "a list that is built in setup()": `
      String sql = "SELECT 0";
      void setup() { while (digitalRead(2)) sql += ", 1"; sql += ", 2"; ${SEND} }
      void loop() {}`,
    "a board that sleeps after each query": {
      board: "nodemcu",
      preamble: "wifi",
      code: `String sql; void loop() { ${ADD} ${SEND} ESP.deepSleep(60e6); }`,
    },
  },
  invalid: {
    "a statement that is added to the last": {
      code: `
      String sql;
      void loop() {
        ${ADD} ${SEND}
     // ^ warning: sql = "";
      }`,
      fixed: ['sql = ""; sql += "INSERT'],
    },
    "one that a helper builds": `
      String sql;
      void build() { sql = sql + "INSERT INTO d.t VALUES (" + millis() + ")"; }
                  // ^ warning
      void loop() { build(); Serial.println(sql); ${SEND} }`,
    "values that are added to a fixed beginning": {
      code: `
      String sql = "INSERT INTO d.t VALUES ";
      void loop() {
        sql.concat("(1)"); ${SEND}
     // ^ warning: Rebuild it
      }`,
      fixed: null,
    },
  },
});
