import { withSavedSchema } from "../case-options";
import { testRule } from "../rule-cases";

testRule("sql-syntax", {
  valid: {
    "functions, keywords and escaped quotes": `
      MySQL_Cursor cursor(&conn);
      cursor.execute("INSERT INTO d.t (a, b, c) VALUES (CONCAT('a', 'it''s “ok”'), NOW(), DEFAULT)");`,
    "a piece that we cannot see": `
      MySQL_Cursor cursor(&conn);
      cursor.execute(("INSERT INTO d.t (a, b) VALUES (" + sensors.csv()).c_str());`,
    "a bracket that is written character by character": `
      char query[80];
      char tag[4];
      Serial.readBytes(tag, 2);
      tag[2] = ')';
      strcpy(query, "INSERT INTO d.t VALUES (");
      strcat(query, tag);
      MySQL_Cursor(&conn).execute(query);`,
    "a list built in a loop": `
      MySQL_Cursor cursor(&conn);
      String sql = "INSERT INTO d.t (a, b, c) VALUES (";
      for (int i = 0; i < 3; i++) { if (i) sql += ","; sql += analogRead(i); }
      cursor.execute((sql + ")").c_str());`,
    "columns and values that the same conditions add": `
      bool wet = digitalRead(2), cold = digitalRead(3);
      String names = "id", values = "1";
      if (wet) { names += ",wet"; values += ",1"; }
      if (cold) { names += ",cold"; values += ",1"; }
      MySQL_Cursor(&conn).execute(("INSERT INTO d.t (" + names + ") VALUES (" + values + ")").c_str());`,
    "a batch of unknown size": `
      String sql = "INSERT INTO d.t (a) VALUES ";
      bool first = true;
      while (Serial.available()) { if (!first) sql += ","; first = false; sql += "(" + String(analogRead(0)) + ")"; }
      if (!first) MySQL_Cursor(&conn).execute(sql.c_str());`,
    "SQL that the grammar does not cover": `
      MySQL_Cursor(&conn).execute("SELECT a FROM d.t FOR SYSTEM_TIME ALL");`,
    "an ignore comment at the call": `
      const char *sql = "INSERT INTO d.t (a,) VALUES (1)";
      MySQL_Cursor(&conn).execute(sql); // arduino-mysql-ignore sql-syntax`,
  },
  invalid: withSavedSchema({
    "a word that is no column": `
      cursor.execute("INSERT INTO e.t (a, b) VALUES (1, a)");
      cursor.execute("INSERT INTO e.t (a, b) VALUES (1, kitchen)");
                                                     // ^ error: kitchen is text`,
    "an open quote": {
      code: `
      cursor.execute("INSERT INTO e.t VALUES ('a)");
                                           // ^ error: never closed`,
      fixed: ["VALUES ('a')"],
    },
    "an open bracket": `
      cursor.execute("INSERT INTO e.t VALUES (1");
                                           // ^ error: 1 more ( than )`,
    "typographic quotes": {
      code: `
      cursor.execute("INSERT INTO e.t VALUES (‘a’)");
                                           // ^ error: typographic`,
      fixed: ["VALUES ('a')"],
    },
    "counts that differ": `
      cursor.execute("INSERT INTO e.t (a, b) VALUES (1)");
                                                 // ^ error: 2 columns but gives 1 value. The server refuses the statement with error 1136`,
    "unquoted text": {
      code: `
      char query[80];
      sprintf(query, "INSERT INTO d.log (room) VALUES (%s)", "shed");
                                                           // ^ error: shed is text
      cursor.execute(query);`,
      fixed: [`"'shed'"`],
    },
    "a space that is lost between two literals, in a macro": {
      code: `
#define TABLE "d.log"
              // ^ error: A space is missing in logSET
      cursor.execute("UPDATE " TABLE "SET level = 1 WHERE id = 2");`,
      fixed: ['"d.log "'],
    },
    "a reserved word after escapes": {
      code: `
      cursor.execute("SELECT \\"a\\tb\\", key FROM e.t");
                                    // ^ error: reserved word`,
      fixed: ["`key` FROM"],
    },
    "a word that this server reserves": `
      cursor.execute("SELECT rank FROM e.t");
                          // ^ error: reserved word in MySQL`,
    "the comma that a loop leaves at the end": `
      String sql = "INSERT INTO d.log (level) VALUES ";
      for (int i = 0; i < 3; i++) sql += "(" + String(analogRead(i)) + "),";
                                                                      // ^ error: A comma follows the last item
      cursor.execute(sql.c_str());`,
    "a fault in one branch": `
      String sql = "SELECT id FROM d.log";
      if (digitalRead(2)) sql += " WHERE level == 1";
                                             // ^ error: does not belong
      cursor.execute(sql.c_str());`,
    "changes joined with AND": {
      code: `
      cursor.execute("UPDATE d.log SET level = 1 AND small = 2 WHERE id = 1");
                                              // ^ warning: becomes 0 or 1`,
      fixed: ["level = 1 , small"],
    },
    "a variable's name without its value": `
      int reading = analogRead(A0);
      cursor.execute("INSERT INTO d.log (level) VALUES (reading)");
                                                     // ^ error: not the sketch's variable`,
    "C literals joined with +": `
      int n = analogRead(A0);
      cursor.execute("DELETE FROM d.log WHERE id = 1" + n);
                  // ^ error: moves the pointer`,
  }),
});
