import { testRule } from "../rule-cases";
import { createCursorLoopCase, createStreamedCase } from "./readers";

testRule("column-null", {
  valid: {
    "caution with a NOT NULL column": createCursorLoopCase(
      "pin",
      "if (row->values[0] != NULL) Serial.print(row->values[0]);",
    ),
    "caution without a schema": createCursorLoopCase("credit", "if (row->values[0]) Serial.print(row->values[0]);", {
      schemaFiles: [],
    }),
    "caution before a look at the text": createCursorLoopCase(
      "credit",
      "if (row->values[0] && isdigit(row->values[0][0])) Serial.print(atoi(row->values[0]));",
    ),
    "both tests": createCursorLoopCase("credit", 'if (row->values[0] && strcmp(row->values[0], "NULL")) delay(1);'),
    "caution in a loop over the columns": createCursorLoopCase(
      "credit, pin",
      "for (int i = 0; i < columns->num_fields; i++) if (row->values[i]) Serial.print(row->values[i]);",
    ),
    "a fork's pointer that is tested": createCursorLoopCase(
      "credit",
      "if (row->values[0]) Serial.print(atoi(row->values[0]));",
      {
        library: "esp32",
        board: "esp32",
      },
    ),
    "NULL that the statement rules out": createCursorLoopCase(
      "credit, IFNULL(remark, 0) FROM d.badges WHERE credit > 0",
      "Serial.print(atoi(row->values[0]) + strlen(row->values[1]));",
      { library: "esp32", board: "esp32" },
    ),
    "a read that is tested": createStreamedCase("MAX(pin)", "int pin; if (conn.read(pin)) Serial.print(pin);"),
  },
  invalid: {
    "a pointer test as the only use": createCursorLoopCase(
      "closed_on",
      `
      if (row->values[0] != NULL) Serial.print("closed");
       // ^ warning: never a null pointer`,
      { schemaFiles: [], fixed: ['strcmp(row->values[0], "NULL") != 0'] },
    ),
    "a pointer test of a nullable column": createCursorLoopCase(
      "credit",
      `
      if (!row->values[0]) continue;
        // ^ warning: credit is NULL
      Serial.print(atoi(row->values[0]));`,
      { library: "bundled", fixed: ['"NULL") == 0) continue'] },
    ),
    "a fork's null pointer": createCursorLoopCase(
      "credit",
      `
      Serial.print(atoi(row->values[0]));
                     // ^ warning: can crash`,
      { library: "esp32", board: "esp32" },
    ),
    "the text NULL with a fork": createCursorLoopCase(
      "credit",
      `
      if (!strcmp(row->values[0], "NULL")) delay(1);
               // ^ warning: not the text`,
      { library: "esp32", board: "esp32", schemaFiles: [] },
    ),
    "a number that NULL leaves unset": createStreamedCase(
      "MAX(pin)",
      `
      int pin;
      conn.read(pin);
   // ^ warning: when no row matches
      Serial.print(pin);`,
      { fixed: ["int pin = 0;"] },
    ),
  },
});
