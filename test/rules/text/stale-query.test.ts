import { testRule } from "../rule-cases";

testRule("stale-query", {
  valid: {
    "a value that never changes": `
      int level;
      String sql = "INSERT INTO d.t VALUES (" + String(level) + ")";
      void loop() {  MySQL_Cursor(&conn).execute(sql.c_str()); }`,
    "a query that is built again": `
      int level;
      String sql = "INSERT INTO d.t VALUES (" + String(level) + ")";
      void loop() { level++; sql = "SELECT " + String(level); MySQL_Cursor(&conn).execute(sql.c_str()); }`,
  },
  invalid: {
    "a reading that comes later": `
      int level;
      String sql = "INSERT INTO d.t VALUES (" + String(level) + ")";
          // ^ warning: initial value of level
      void loop() { level = analogRead(A0); MySQL_Cursor(&conn).execute(sql.c_str()); }`,
  },
});
