import { testRule } from "../rule-cases";
import { createBundledCase, createStockCase } from "./readers";

testRule("result-misread", {
  valid: {
    "the count of a DELETE": createStockCase(
      'cursor.execute("DELETE FROM d.badges WHERE id = 1"); Serial.print(cursor.get_rows_affected());',
    ),
    "a stock cursor's own count after another's SELECT": createStockCase(`
      cursor.execute("DELETE FROM d.badges WHERE id = 1");
      MySQL_Cursor other(&conn); other.execute("SELECT 1"); other.show_results(); Serial.print(cursor.get_rows_affected());`),
    "cmd_query tested for a SELECT": {
      code: `
      if (conn.cmd_query("SELECT 1")) conn.show_results();`,
      preamble: "1.0",
    },
    "execute tested for an INSERT": `
      if (MySQL_Cursor(&conn).execute("INSERT INTO d.t VALUES (1)")) delay(1);`,
    "connectNonBlocking against RESULT_FAIL": {
      code: `
#include <MySQL_Generic.h>
      MySQL_Connection conn((Client *)&client);
      void loop() {
        if (conn.connectNonBlocking("db.example", 3306, "u", "p") != RESULT_FAIL) conn.close();
      }`,
      preamble: "none",
    },
  },
  invalid: {
    "the count of a SELECT": createStockCase(`
      if (!cursor.execute("SELECT id FROM d.badges") || !cursor.get_columns()) return;
      while (cursor.get_next_row()) {}
      Serial.print(cursor.get_rows_affected());
                // ^ error: always -1`),
    "the bundled library's count of a SELECT": createBundledCase(`
      if (conn.query(F("SELECT id FROM d.badges")) && conn.rows_affected() > 0) delay(1);
                                                   // ^ error: always 0`),
    "cmd_query tested for an INSERT": {
      code: `
      bool saved = conn.cmd_query("INSERT INTO d.t VALUES (1)");
                // ^ error
      if (!saved) Serial.println("failed");`,
      preamble: "1.0",
    },
    "connect against RESULT_FAIL": {
      code: `
#include <MySQL_Generic.h>
      MySQL_Connection conn((Client *)&client);
      void loop() {
        if (conn.connect("db.example", 3306, "u", "p") != RESULT_FAIL) conn.close();
         // ^ error: this test is inverted
      }`,
      preamble: "none",
    },
  },
});
