import { testRule } from "../rule-cases";
import { createCursorLoopCase, createStockCase } from "./readers";

testRule("column-charset", {
  valid: {
    "numbers and members": createCursorLoopCase(
      "pin, state",
      "Serial.print(row->values[0]); Serial.print(row->values[1]);",
    ),
    "the bundled library": createCursorLoopCase("owner", "Serial.print(row->values[0]);", { library: "bundled" }),
    "SET NAMES": createStockCase(`
      cursor.execute("SET NAMES utf8mb4");
      if (!cursor.execute("SELECT owner FROM d.badges") || !cursor.get_columns()) return;
      while (row_values *row = cursor.get_next_row()) Serial.print(row->values[0]);`),
  },
  invalid: {
    "text that is shown, once": createCursorLoopCase(
      "owner, tag",
      `
      Serial.print(row->values[0]);
   // ^ info: arrives as ?
      Serial.print(row->values[1]);`,
    ),
    "a comparison with an accented word": createCursorLoopCase(
      "owner",
      `
      if (!strcmp(row->values[0], "Zoë")) delay(1);
        // ^ warning: never equals`,
    ),
  },
});
