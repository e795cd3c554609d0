import { testRule } from "../rule-cases";

testRule("null-result", {
  valid: {
    "a checked row": `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT a FROM d.t");
      cursor.get_columns();
      row_values *row = cursor.get_next_row();
      if (row) Serial.println(row->values[0]);`,
    "columns after a checked query": `
      MySQL_Cursor cursor(&conn);
      bool ok = cursor.execute("SELECT a FROM d.t");
      if (!ok) return;
      Serial.println(cursor.get_columns()->num_fields);`,
    "columns used only while there are rows": `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT a FROM d.t");
      column_names *columns = cursor.get_columns();
      while (cursor.get_next_row()) Serial.println(columns->num_fields);`,
    "the row of a checked COUNT": `
      MySQL_Cursor cursor(&conn);
      if (!cursor.execute("SELECT COUNT(*) FROM d.t")) return;
      cursor.get_columns();
      Serial.println(cursor.get_next_row()->values[0]);`,
  },
  invalid: {
    "columns of a query that can fail": {
      code: `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT a FROM d.t");
      column_names *columns = cursor.get_columns();
      for (int i = 0; i < columns->num_fields; i++) Serial.print(columns->fields[i]->name);
                       // ^ warning: query fails`,
      fixed: ["if (columns != NULL) { for (int i = 0;"],
    },
    "a row that may not exist": {
      code: `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT a FROM d.t");
      cursor.get_columns();
      row_values *row = cursor.get_next_row();
      long n = atol(row->values[0]);
                 // ^ warning: no row
      Serial.println(n);`,
      fixed: ["if (row != NULL) { long n = atol(row->values[0]); Serial.println(n); }"],
    },
  },
});
