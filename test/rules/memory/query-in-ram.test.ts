import { testRule } from "../rule-cases";

testRule("query-in-ram", {
  valid: {
    "a query in flash": `
      @global const char SQL[] PROGMEM = "DELETE FROM d.t";
      MySQL_Cursor cursor(&conn);
      cursor.execute(SQL, true);
      cursor.execute(PSTR("DELETE FROM d.u"), true);`,
    "a board that keeps literals in flash": {
      code: `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT a FROM d.t");`,
      board: "esp32",
    },
    "text that is never sent": `
      Serial.println("SELECT is not sent here");`,
  },
  invalid: {
    "a global, updating every use": {
      code: `
      char SQL[] = "DELETE FROM d.t";
                // ^ info: 16 of the Uno's 2048
      void loop() { Serial.println(SQL); MySQL_Cursor(&conn).execute(SQL); }`,
      fixed: ['const char SQL[] PROGMEM = "DELETE', "println((const __FlashStringHelper *)SQL)", "execute(SQL, true)"],
    },
    "a local pointer": {
      code: `
      char query[80];
      const char *format = "DELETE FROM d.t WHERE a = %d";
                        // ^ info
      sprintf(query, format, 1);
      MySQL_Cursor(&conn).execute(query);`,
      fixed: ["static const char format[] PROGMEM =", "sprintf_P(query, format, 1)"],
    },
    "a macro": {
      code: `
      @global #define SQL "DELETE FROM d.t"
      conn.cmd_query(SQL);
                  // ^ info`,
      preamble: "1.0",
      fixed: ["cmd_query_P(PSTR(SQL))"],
    },
    "the pieces of a String": {
      code: `
      String sql = "DELETE FROM d.t WHERE a = " + String(millis()) + " AND b IS NULL";
                // ^ info: 42 of
      MySQL_Cursor(&conn).execute(sql.c_str());`,
      fixed: ['String(F("DELETE FROM d.t WHERE a = ")) + String(millis()) + F(" AND b IS NULL")'],
    },
    "a text that a helper needs in RAM, without a fix": {
      code: `
      @global void run(const char *sql) { MySQL_Cursor(&conn).execute(sql); }
      run("DELETE FROM d.t");
       // ^ info`,
      fixed: null,
    },
  },
});
