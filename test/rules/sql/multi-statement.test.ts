import { testRule } from "../rule-cases";

testRule("multi-statement", {
  valid: {
    "a final semicolon, and one in quotes": `
      MySQL_Cursor cursor(&conn);
      cursor.execute("INSERT INTO d.t VALUES (';');");`,
    "the bundled library": {
      code: `
      MySQL_Cursor cursor(&conn);
      cursor.execute("USE d; DELETE FROM t");`,
      library: "bundled",
    },
  },
  invalid: {
    "a USE before a statement that snprintf may cut": `
      char sql[200]; snprintf(sql, sizeof sql, "USE d; INSERT INTO t VALUES ('%s')", Serial.readString().c_str());
      MySQL_Cursor(&conn).execute(sql);
   // ^ warning: 2 statements`,
    "two statements": `
      MySQL_Cursor cursor(&conn);
      cursor.execute("USE d; DELETE FROM t");
   // ^ warning: 2 statements`,
  },
});
