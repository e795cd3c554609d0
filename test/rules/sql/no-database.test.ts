import { testRule } from "../rule-cases";

testRule("no-database", {
  valid: {
    "a qualified table": `
      MySQL_Cursor(&conn).execute("DELETE FROM d.t");`,
    USE: `
      MySQL_Cursor cursor(&conn);
      cursor.execute("USE garden");
      cursor.execute("DELETE FROM t");`,
    "a default database": `
      void loop() { conn.connect(server, 3306, user, password, "garden"); MySQL_Cursor(&conn).execute("DELETE FROM t"); }`,
    "a table that a value names": `
      MySQL_Cursor cursor(&conn);
      cursor.execute(("DELETE FROM " + settings.table()).c_str());`,
    "no table": `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT NOW()");`,
  },
  invalid: {
    "a bare table": `
      MySQL_Cursor cursor(&conn);
      cursor.execute("DELETE FROM readings");
   // ^ error: your_database.readings`,
  },
});
