import { testRule } from "../rule-cases";

testRule("progmem-mismatch", {
  valid: {
    "flash read as flash": `
      @global const char SQL[] PROGMEM = "DELETE FROM d.t";
      MySQL_Cursor cursor(&conn);
      char query[40];
      strcpy_P(query, SQL);
      cursor.execute(SQL, true);
      Serial.println((const __FlashStringHelper *)SQL);`,
    "a board with one address space": {
      code: `
      @global const char SQL[] PROGMEM = "DELETE FROM d.t";
      MySQL_Cursor cursor(&conn);
      cursor.execute(SQL);`,
      board: "esp32",
    },
    "F() for the bundled cursor": {
      code: `
      MySQL_Cursor(&conn).execute(F("DELETE FROM d.t"));`,
      library: "bundled",
    },
    "a table of flash strings": `
      @global const char SQL[] PROGMEM = "DELETE FROM d.t";
      MySQL_Cursor cursor(&conn);
      @global const char *const ALL[] PROGMEM = {SQL, SQL};
      char query[40];
      strcpy_P(query, (char *)pgm_read_word(&ALL[random(2)]));`,
    "a helper that is told which it is": `
      @global void run(const char *sql, bool flash) { MySQL_Cursor(&conn).execute(sql, flash); }
      run(PSTR("DELETE FROM d.t"), true);
      run("DELETE FROM d.u", false);`,
  },
  invalid: {
    "flash sent as RAM": {
      code: `
      @global const char SQL[] PROGMEM = "DELETE FROM d.t";
      MySQL_Cursor cursor(&conn);
      cursor.execute(SQL);
                  // ^ error: is in flash`,
      fixed: ["execute(SQL, true)"],
    },
    "RAM sent as flash": {
      code: `
      MySQL_Cursor cursor(&conn);
      cursor.execute("DELETE FROM d.t", true);
                  // ^ error: is in SRAM`,
      fixed: ['execute("DELETE FROM d.t");'],
    },
    "a flash format for sprintf": {
      code: `
      @global const char SQL[] PROGMEM = "DELETE FROM d.t";
      MySQL_Cursor cursor(&conn);
      char query[80];
      sprintf(query, SQL);
                  // ^ error`,
      fixed: ["sprintf_P(query, SQL)"],
    },
    "1.0's cmd_query": {
      code: `
      @global const PROGMEM char SQL[] = "DELETE FROM d.t";
      conn.cmd_query(SQL);
                  // ^ error`,
      preamble: "1.0",
      fixed: ["cmd_query_P(SQL)"],
    },
  },
});
