import { testRule } from "../rule-cases";
import { createBundledCase, createCursorLoopCase, createStockCase, createStreamedCase } from "./readers";

testRule("column-index", {
  valid: {
    "every column": createCursorLoopCase("id, tag", "Serial.print(row->values[0]); Serial.print(row->values[1]);"),
    "a loop to num_fields": createCursorLoopCase(
      "id",
      "for (int i = 0; i < columns->num_fields; i++) Serial.print(row->values[i]);",
    ),
    "a loop to the first null pointer": createCursorLoopCase(
      "id",
      "for (int i = 0; i < 32 && row->values[i]; i++) Serial.print(row->values[i]);",
    ),
    "a star without a schema": createCursorLoopCase("*", "Serial.print(row->values[20]);", { schemaFiles: [] }),
    "a checked count": createCursorLoopCase("id", "if (columns->num_fields > 1) Serial.print(row->values[1]);"),
    "an index that goes with one form of the statement": createStockCase(`
      bool wide = digitalRead(2);
      if (!cursor.execute(wide ? "SELECT id, tag FROM d.badges" : "SELECT id FROM d.badges")) return;
      cursor.get_columns();
      while (row_values *row = cursor.get_next_row()) if (wide) Serial.print(row->values[1]);`),
    "reads to column_count": createStreamedCase(
      "id",
      "for (unsigned i = 0; i < conn.column_count(); i++) conn.read(Serial);",
    ),
    "a read or a skip": createStreamedCase(
      "id, pin",
      "long n; if (conn.is_null()) conn.skip(); else conn.read(n); conn.read(n);",
    ),
    "a value in pieces": createStreamedCase(
      "remark, id",
      "char piece[8]; while (conn.read_part(piece, 8)) {} conn.read(Serial);",
    ),
  },
  invalid: {
    "counting from 1, without a schema": createCursorLoopCase(
      "id, tag",
      `
      Serial.print(row->values[1]);
      Serial.print(row->values[2]);
                // ^ error: 2 columns (id, tag)`,
      { schemaFiles: [], fixed: ["values[0]); Serial.print(row->values[1])"] },
    ),
    "a star with a schema": createCursorLoopCase(
      "*",
      `
      Serial.print(row->values[11]);
                // ^ error: 11 columns`,
    ),
    "a counted loop": createCursorLoopCase(
      "id, tag",
      `
      for (int i = 0; i < 4; i++) Serial.print(row->values[i]);
                                            // ^ error: index 2`,
    ),
    "one pass too many": createCursorLoopCase(
      "*",
      `
      for (int i = 0; i <= columns->num_fields; i++) Serial.print(row->values[i]);
                   // ^ error: last iteration`,
      { fixed: ["i < columns"] },
    ),
    "a column's name": createCursorLoopCase(
      "id",
      `
      Serial.print(columns->fields[1]->name);
                // ^ error: Use index 0`,
    ),
    "a helper that two statements share": createBundledCase(`
      MySQL_Cursor cursor(&conn);
      void show(const char *sql, int column) {
        if (!cursor.execute(sql)) return;
        cursor.get_columns();
        while (row_values *row = cursor.get_next_row()) Serial.print(row->values[column]);
                                                                  // ^ error: 1 column (pin)
      }
      void setup() { login(); }
      void loop() { show("SELECT id, tag FROM d.badges", 1); show("SELECT pin FROM d.badges", 1); }`),
    "a read too many": createStreamedCase(
      "id",
      `
      long a, b, c;
      if (conn.read(a) && conn.read(b)) conn.read(c);
                       // ^ error: value 2 of the row`,
    ),
    "a read before next_row": createBundledCase(`
      long n;
      if (conn.query(F("SELECT COUNT(*) FROM d.badges"))) conn.read(n);
                                                       // ^ error: next_row() first`),
  },
});
