import { testRule } from "../rule-cases";

testRule("result-not-freed", {
  valid: {
    "both calls": {
      code: `
      conn.cmd_query("SELECT a FROM d.t");
      conn.get_columns();
      while (conn.get_next_row()) conn.free_row_buffer();
      conn.free_columns_buffer();`,
      preamble: "1.0",
    },
    "the bundled library": {
      code: `
      conn.cmd_query("SELECT a FROM d.t");
      conn.get_columns();`,
      preamble: "1.0",
      library: "bundled",
    },
  },
  invalid: {
    "neither call": {
      code: `
      conn.cmd_query("SELECT a FROM d.t");
      conn.get_columns();
   // ^ info: rows and columns
      while (row_values *row = conn.get_next_row()) {
        Serial.println(row->values[0]);
      }`,
      preamble: "1.0",
      fixed: ["values[0]); conn.free_row_buffer(); } conn.free_row_buffer(); conn.free_columns_buffer();"],
    },
  },
});
