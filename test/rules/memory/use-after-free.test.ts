import { createStockCase } from "../results/readers";
import { testRule } from "../rule-cases";

testRule("use-after-free", {
  valid: {
    "a value that is copied in time": `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT a FROM d.t");
      cursor.get_columns();
      long n;
      while (row_values *row = cursor.get_next_row()) n = atol(row->values[0]);
      Serial.println(n);`,
    "a global cursor recreated in each iteration": `
      @global MySQL_Cursor *cursor;
      cursor = new MySQL_Cursor(&conn);
      cursor->execute("DELETE FROM d.t");
      delete cursor;`,
  },
  invalid: {
    "a value that is converted after its row": createStockCase(`
      if (!cursor.execute("SELECT id FROM d.badges") || !cursor.get_columns()) return;
      char *last = NULL;
      while (row_values *row = cursor.get_next_row()) last = row->values[0];
      if (last) Serial.print(atol(last));
                               // ^ error: into a row`),
    "a column's name after close": createStockCase(`
      if (!cursor.execute("SELECT id FROM d.badges")) return;
      char *name = cursor.get_columns()->fields[0]->name;
      cursor.close();
      Serial.print(name);
                // ^ error: names of the columns`),
    "a cursor deleted on the last pass": `
      MySQL_Cursor *cursor = new MySQL_Cursor(&conn);
      void loop() {
        cursor->execute("DELETE FROM d.t");
     // ^ error: was deleted on line
        delete cursor;
     // ^ error: already deleted
      }`,
    "a cursor that a helper deleted": `
      @global void finish(MySQL_Cursor *done) { delete done; }
      MySQL_Cursor *cursor = new MySQL_Cursor(&conn);
      finish(cursor);
      cursor->close();
   // ^ error`,
    "a value kept past the last fetch": `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT a FROM d.t");
      cursor.get_columns();
      char *name = NULL;
      while (row_values *row = cursor.get_next_row()) name = row->values[0];
      Serial.println(name);
                  // ^ error: row that was freed`,
  },
});
