import { testRule } from "../rule-cases";
import { createBundledCase, createCursorLoopCase, createStockCase, createStreamedCase } from "./readers";

testRule("result-interrupted", {
  valid: {
    "a query and then a break": createStreamedCase("id", 'conn.query(F("DELETE FROM d.badges WHERE id = 1")); break;'),
    "a query for the only row": createBundledCase(
      'if (conn.query(F("SELECT id FROM d.badges")) && conn.next_row()) conn.query(F("DELETE FROM d.badges WHERE id = 1"));',
    ),
    "a queue that is queried again": createBundledCase(
      'while (conn.query(F("SELECT id FROM d.badges")) && conn.next_row()) conn.query(F("DELETE FROM d.badges WHERE id = 1"));',
    ),
    "a query after the last row": createStockCase(`
      if (!cursor.execute("SELECT id FROM d.badges") || !cursor.get_columns()) return;
      row_values *row;
      do { row = cursor.get_next_row(); if (!row) cursor.execute("DELETE FROM d.badges WHERE id = 1"); } while (row);`),
    "a second connection": createStreamedCase(
      "id",
      `
      @global EthernetClient second; MySQL_Connection other(&second);
      other.query(F("DELETE FROM d.badges WHERE id = 1"));`,
    ),
  },
  invalid: {
    "a stock cursor": createCursorLoopCase(
      "id",
      `
      MySQL_Cursor(&conn).execute("DELETE FROM d.badges WHERE id = 1");
   // ^ warning: as its reply`,
    ),
    "a helper": createStreamedCase(
      "id",
      `
      @global void drop() { conn.query(F("DELETE FROM d.badges WHERE id = 1")); }
      if (digitalRead(2)) drop();
                       // ^ warning: drop() sends a query`,
    ),
    "a result inside a result": createStreamedCase(
      "id",
      `
      conn.query(F("SELECT pin FROM d.badges"));
   // ^ warning: are skipped
      if (conn.next_row()) conn.read(Serial);`,
    ),
  },
});
