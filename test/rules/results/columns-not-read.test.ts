import { testRule } from "../rule-cases";

testRule("columns-not-read", {
  valid: {
    "columns first": `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT a FROM d.t");
      cursor.get_columns();
      while (cursor.get_next_row()) {}`,
    "the bundled library": {
      code: `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT a FROM d.t");
      while (cursor.get_next_row()) {}`,
      library: "bundled",
    },
  },
  invalid: {
    "rows first": {
      code: `
      MySQL_Cursor cursor(&conn);
      cursor.execute("SELECT a FROM d.t");
      row_values *row;
      do {
        row = cursor.get_next_row();
           // ^ error
      } while (row);`,
      fixed: ["cursor.get_columns(); do {"],
    },
  },
});
