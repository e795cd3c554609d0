import { testRule } from "../rule-cases";
import { createBundledCase, createStockCase } from "./readers";

testRule("no-result", {
  valid: {
    "a helper for both kinds": createBundledCase(
      `
      void run(const char *sql) {
        MySQL_Cursor cursor(&conn);
        if (cursor.execute(sql) && cursor.get_rows_affected() < 0) cursor.show_results();
      }
      void setup() { login(); }
      void loop() { run("DELETE FROM d.badges WHERE id = 1"); run("SELECT id FROM d.badges"); }`,
      { library: undefined },
    ),
    "a result that is read a row each pass": createStockCase(`
      static bool reading = false;
      if (!reading) { cursor.execute("SELECT id FROM d.badges"); cursor.get_columns(); reading = true; }
      else if (!cursor.get_next_row()) reading = false;`),
    "the rest of a result": createStockCase(`
      if (!cursor.execute("SELECT id FROM d.badges") || !cursor.get_columns()) return;
      if (cursor.get_next_row()) while (cursor.get_next_row()) {}`),
    "the bundled library's show_results": createStockCase(
      'cursor.execute("DELETE FROM d.badges WHERE id = 1"); cursor.show_results();',
      { library: "bundled" },
    ),
  },
  invalid: {
    "show_results after a DELETE": createStockCase(
      `
      cursor.execute("DELETE FROM d.badges WHERE id = 1");
      cursor.show_results();
   // ^ error: drops the connection`,
      { fixed: ['id = 1"); }'] },
    ),
    "rows of a DELETE, once": createStockCase(`
      cursor.execute("DELETE FROM d.badges WHERE id = 1");
      cursor.get_columns();
   // ^ error: has no rows
      while (cursor.get_next_row()) {}`),
    "next_row after a DELETE": createBundledCase(`
      conn.query(F("DELETE FROM d.badges WHERE id = 1"));
      if (conn.next_row()) conn.read(Serial);
       // ^ error: finds nothing`),
    "show_results after a procedure's rows": createStockCase(`
      if (!cursor.execute("CALL d.list()") || !cursor.get_columns()) return;
      while (cursor.get_next_row()) {}
      cursor.show_results();
   // ^ error: only once`),
    "a fetch after the last": createStockCase(`
      if (!cursor.execute("SELECT id FROM d.badges") || !cursor.get_columns()) return;
      while (cursor.get_next_row()) {}
      cursor.get_next_row();
   // ^ error: only once`),
    "show_results after get_columns": createStockCase(`
      if (!cursor.execute("SELECT id FROM d.badges") || !cursor.get_columns()) return;
      cursor.show_results();
   // ^ error: read already`),
  },
});
