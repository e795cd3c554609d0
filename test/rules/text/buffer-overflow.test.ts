import { testRule } from "../rule-cases";

testRule("buffer-overflow", {
  valid: {
    "text from an array that is sized at run time": `
      @global MFRC522 reader(5, 22); String readBlock(byte size) { byte raw[size]; reader.MIFARE_Read(4, raw, &size); return String((char *)raw); }
      char sql[60]; sprintf(sql, "INSERT INTO d.t VALUES ('%s')", readBlock(18).c_str());
      MySQL_Cursor(&conn).execute(sql);`,
    "text from an allocation of unknown size": `
      char *line = (char *)malloc(analogRead(0) + 2); Serial.readBytes(line, 1);
      char sql[60]; sprintf(sql, "INSERT INTO d.t VALUES ('%s')", line); free(line);
      MySQL_Cursor(&conn).execute(sql);`,
    "a text that fits exactly": `
      char query[30];
      sprintf(query, "INSERT INTO d.t VALUES (%d)", analogRead(A0));
      MySQL_Cursor(&conn).execute(query);`,
    "a constrained value": `
      @global volatile int level;
      char query[29];
      sprintf(query, "INSERT INTO d.t VALUES (%d)", constrain(level, 0, 100));
      MySQL_Cursor(&conn).execute(query);`,
    "an average of readings": `
      long sum = 0;
      for (int i = 0; i < 10; i++) sum += analogRead(A0);
      char text[5];
      sprintf(text, "%ld", sum / 10);`,
    "a clock's two-digit fields": `
      @global RTC_DS3231 rtc;
      DateTime now = rtc.now();
      char time[9];
      sprintf(time, "%02d:%02d:%02d", now.hour(), now.minute(), now.second());`,
    "toCharArray that drops the semicolon and so fits": `
      String sql = "SELECT 1;";
      char query[9];
      sql.toCharArray(query, sql.length());
      MySQL_Cursor(&conn).execute(query);`,
    "a counter that starts over": `
      @global int minute;
      if (++minute > 59) minute = 0;
      char query[10];
      sprintf(query, "SELECT %d", minute);
      MySQL_Cursor(&conn).execute(query);`,
    "a checked snprintf": `
      String name = Serial.readString();
      char query[40];
      if (snprintf(query, sizeof query, "SELECT '%s'", name.c_str()) >= 40) return;
      MySQL_Cursor(&conn).execute(query);`,
    "a checked length": `
      String name = Serial.readString();
      if (name.length() > 10) return;
      char copy[11];
      strcpy(copy, name.c_str());`,
    "a local that shadows a small global": `
      @global char query[8];
      char query[64];
      strcpy(query, "INSERT INTO d.t VALUES (1)");`,
    "text from a library that we cannot see": `
      char name[16];
      strcpy(name, sensor.name());`,
    "a global that is emptied before strcat": `
      @global char query[40];
      query[0] = 0;
      strcat(query, "SELECT ");
      strcat(query, "1");`,
    ...Object.fromEntries(
      Object.entries({
        "with a return": "if (name.length() > 20) return;",
        "in a sum": "if (name.length() + 30 >= 60) return;",
        "with a flag": "bool fits = name.length() <= 20; if (!fits) return;",
        "in a helper": "if (!isShort(name)) return;",
      }).map(([way, test]) => [
        `input whose length is tested ${way}`,
        `@global bool isShort(String text) { return text.length() <= 20; }
        String name = Serial.readString();
        char sql[60];
        ${test}
        sprintf(sql, "INSERT INTO d.t VALUES ('%s')", name.c_str());
        MySQL_Cursor(&conn).execute(sql);`,
      ]),
    ),
  },
  invalid: {
    "text from an array that is sized at run time, and too long": `
      @global String readLine(byte size) { char raw[size]; Serial.readBytes(raw, size - 1); return raw; }
      char sql[60];
      sprintf(sql, "INSERT INTO d.t VALUES ('%s')", readLine(50).c_str());
   // ^ warning: up to 77 bytes
      MySQL_Cursor(&conn).execute(sql);`,
    "a text that never fits": {
      code: `
      char query[20];
      sprintf(query, "INSERT INTO d.t VALUES (%d)", 7);
   // ^ error: needs 27 bytes
      MySQL_Cursor(&conn).execute(query);`,
      fixed: ["char query[27];"],
    },
    "a number that can be too wide": {
      code: `
      char query[30];
      sprintf(query, "INSERT INTO d.t VALUES (%lu)", millis());
   // ^ warning: up to 36 bytes
      MySQL_Cursor(&conn).execute(query);`,
      fixed: ["char query[36];"],
    },
    "an int at the board's own width": {
      code: `
      @global volatile int level;
      char query[32];
      sprintf(query, "INSERT INTO d.t VALUES (%d)", level);
   // ^ warning: up to 37 bytes
      MySQL_Cursor(&conn).execute(query);`,
      board: "esp32",
    },
    "bytes, not characters": `
      char unit[3];
      strcpy(unit, "°C");
   // ^ error: needs 4 bytes`,
    "a float of unknown range, with what it assumes": `
      char text[6];
      dtostrf(sensor.read(), 4, 2, text);
   // ^ warning: assumed to stay between -999 and 9999`,
    itoa: `
      char text[4];
      itoa(analogRead(A0), text, 10);
   // ^ warning: up to 5 bytes`,
    "only the first strcat that overflows": {
      code: `
      char query[16] = "SELECT ";
      strcat(query, "a, b, c, d, e");
   // ^ error
      strcat(query, " FROM d.t");`,
      fixed: ["char query[30]"],
    },
    "an snprintf that cuts the query": {
      code: `
      char query[64];
      snprintf(query, 20, "INSERT INTO d.t VALUES (%d)", 7);
   // ^ error: cuts the query short
      MySQL_Cursor(&conn).execute(query);`,
      fixed: ["snprintf(query, sizeof(query),"],
    },
    "text of any length": {
      code: `
      char query[64];
      String name = Serial.readString();
      sprintf(query, "SELECT '%s'", name.c_str());
   // ^ warning: Nothing limits`,
      fixed: ["snprintf(query, sizeof(query), "],
    },
    "toCharArray with the String's own length": `
      String sql = "INSERT INTO d.t VALUES (1)";
      char query[20];
      sql.toCharArray(query, sql.length() + 1);
   // ^ error: needs 27 bytes`,
    "toCharArray with no room for the NUL": `
      String sql = "INSERT INTO d.t VALUES (1)";
      char query[sql.length()];
      sql.toCharArray(query, sql.length());
   // ^ error: loses its last character
      MySQL_Cursor(&conn).execute(query);`,
    "an array as long as the String": {
      code: `
      String sql = "SELECT 1";
      char query[sql.length()];
      sql.toCharArray(query, sql.length() + 1);
   // ^ error: no room for the NUL terminator`,
      fixed: ["query[sql.length() + 1]"],
    },
    "a buffer that a helper fills": `
      void fill(char *out) {
        strcpy_P(out, PSTR("SELECT 1 FROM d.t"));
     // ^ error: query holds 10
      }
      void loop() { char query[10]; fill(query); }`,
    "a global that only ever grows": `
      @global char log[200];
      strcat(log, "x");
   // ^ warning: never removed`,
    "input that is only tested for being there": `
      String name = Serial.readString();
      char sql[60];
      if (name.length() > 0) sprintf(sql, "INSERT INTO d.t VALUES ('%s')", name.c_str());
                          // ^ warning: Nothing limits`,
    "input whose limit is too great": `
      String name = Serial.readString();
      char sql[60];
      if (name.length() > 50) return;
      sprintf(sql, "INSERT INTO d.t VALUES ('%s')", name.c_str());
   // ^ warning: up to 78 bytes`,
  },
});
