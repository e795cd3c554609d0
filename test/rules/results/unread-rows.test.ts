import { testRule } from "../rule-cases";
import { createCursorLoopCase, createStockCase } from "./readers";

testRule("unread-rows", {
  valid: {
    "a query inside the loop, which has a rule of its own": createCursorLoopCase(
      "id",
      'MySQL_Cursor(&conn).execute("DELETE FROM d.badges WHERE id = 1");',
    ),
    "a procedure's last packet, read by hand": createStockCase(`
      if (!cursor.execute("CALL d.list()") || !cursor.get_columns()) return;
      while (cursor.get_next_row()) {}
      conn.read_packet();`),
    "the guide's loop": `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT a FROM d.t");
      cursor.get_columns();
      row_values *row = NULL;
      do {
        row = cursor.get_next_row();
      } while (row != NULL);`,
    show_results: `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT a FROM d.t");
      cursor.show_results();`,
    "one row and then close": `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT a FROM d.t");
      cursor.get_columns();
      row_values *row = cursor.get_next_row();
      if (row) Serial.println(row->values[0]);
      conn.close();`,
    "a procedure whose rows nobody asks for": `
      MySQL_Cursor(&conn).execute("CALL d.log(1)");`,
    "the bundled library": {
      code: `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT a FROM d.t");
      cursor.get_columns();
      row_values *row = cursor.get_next_row();
      if (row) Serial.println(row->values[0]);`,
      library: "bundled",
    },
  },
  invalid: {
    "a procedure's last packet with a cursor": createStockCase(`
      if (!cursor.execute("CALL d.list()") || !cursor.get_columns()) return;
        // ^ warning: Close the connection
      while (cursor.get_next_row()) {}`),
    "one row only": {
      code: `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT a FROM d.t");
   // ^ warning: this query runs again
      cursor.get_columns();
      row_values *row = cursor.get_next_row();
      if (row) Serial.println(row->values[0]);`,
      fixed: ["values[0]); if (row) while (cursor.get_next_row()) {}"],
    },
    "a result that is ignored": {
      code: `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT a FROM d.t");
   // ^ warning: get_columns(), then get_next_row()`,
      fixed: ["if (cursor.get_columns()) while (cursor.get_next_row()) {}"],
    },
    "a loop that is left early": `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT a FROM d.t");
   // ^ warning
      cursor.get_columns();
      while (cursor.get_next_row()) if (millis() > 5) break;`,
    "a procedure's last packet": {
      code: `
      conn.cmd_query("CALL d.list()");
   // ^ warning: one more packet
      conn.get_columns();
      while (conn.get_next_row()) conn.free_row_buffer();`,
      preamble: "1.0",
      fixed: ["conn.clear_ok_packet();"],
    },
  },
});
