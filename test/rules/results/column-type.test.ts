import { testRule } from "../rule-cases";
import { createBundledCase, createCursorLoopCase, createStockCase, createStreamedCase } from "./readers";

testRule("column-type", {
  valid: {
    "a pin's state": createCursorLoopCase(
      "pin, credit",
      "digitalWrite(3, atoi(row->values[0])); byte credit = atoi(row->values[1]);",
    ),
    "a number kept as text": createCursorLoopCase("tag, setting", "int value = atoi(row->values[1]);"),
    "an id in a long": createCursorLoopCase("id", "long id = atol(row->values[0]);"),
    "an id in a 32-bit int": createCursorLoopCase("id", "int id = atoi(row->values[0]);", { board: "esp32" }),
    "a small number in a long": createCursorLoopCase(
      "pin",
      "long pin = atoi(row->values[0]); if (pin > 1000) delay(1);",
    ),
    "a count and an average": createCursorLoopCase(
      "COUNT(*), AVG(pin)",
      "int n = atoi(row->values[0]), mean = atoi(row->values[1]);",
    ),
    "a fraction that is scaled, or cast away": createCursorLoopCase(
      "temp",
      "int tenths = atof(row->values[0]) * 10; int whole = (int)atof(row->values[0]);",
    ),
    "a date in pieces": createCursorLoopCase(
      "seen",
      "int year = atoi(row->values[0]), month = atoi(row->values[0] + 5);",
    ),
    "a BIT that read() decodes": createStreamedCase("lit", "bool lit; conn.read(lit);"),
    "reads in order": createStreamedCase(
      "tag, temp, id",
      "char tag[9]; float temp; long id; conn.read(tag); conn.read(temp); conn.read(id);",
    ),
  },
  invalid: {
    "an id in an int": createCursorLoopCase(
      "id",
      `
      int id = atoi(row->values[0]);
            // ^ warning: ends at 32767`,
      { fixed: ["long id = atol("] },
    ),
    "the greatest id, by way of a helper": createBundledCase(`
      MySQL_Cursor cursor(&conn);
      long number(row_values *row) { return atol(row->values[0]); }
      void setup() { login(); }
      void loop() {
        if (!cursor.execute("SELECT MAX(id) FROM d.badges")) return;
        cursor.get_columns();
        while (row_values *row = cursor.get_next_row()) { int last = number(row); }
                                                                  // ^ warning: MAX(id) grows
      }`),
    "a time in a float": createCursorLoopCase(
      "UNIX_TIMESTAMP()",
      `
      float now = atof(row->values[0]);
               // ^ warning: 7 digits`,
      { schemaFiles: [], fixed: ["long now = atol("] },
    ),
    "a DECIMAL as an integer": createCursorLoopCase(
      "temp",
      `
      int temp = atoi(row->values[0]);
              // ^ warning: loses its fraction`,
      { fixed: ["float temp = atof("] },
    ),
    "a DECIMAL by way of a String": createCursorLoopCase(
      "temp",
      `
      String text = row->values[0];
      float temp = text.toInt();
                // ^ warning: fraction`,
      { fixed: ["text.toFloat()"] },
    ),
    "words, a date and bits": createCursorLoopCase(
      "state, owner, seen, lit",
      `
      Serial.print(atoi(row->values[0]));
                // ^ warning: ENUM
      Serial.print(atoi(row->values[1]));
                // ^ warning: a word in it
      Serial.print(atol(row->values[2]));
                // ^ warning: only its year
      Serial.print(atoi(row->values[3]));
                // ^ warning: lit + 0`,
      { dependsOnNames: true },
    ),
    "the address as the number": createCursorLoopCase(
      "pin",
      `
      int pin = (int)row->values[0];
                  // ^ error: its address`,
      { schemaFiles: [], fixed: ["(int)atol(row->values[0])"] },
    ),
    "reads in the wrong order": createStreamedCase(
      "tag, pin",
      `
      int pin; char tag[9];
      conn.read(pin);
   // ^ warning: pin is the number
      conn.read(tag);`,
    ),
    "an id read into an int": createStreamedCase(
      "id",
      `
      int id;
      conn.read(id);
   // ^ warning: 2903`,
      { fixed: ["long id;"] },
    ),
    "a stock cursor's insert id": createStockCase(`
      cursor.execute("INSERT INTO d.badges (pin) VALUES (1)");
      long id = cursor.get_last_insert_id();
             // ^ warning: LAST_INSERT_ID()`),
  },
});
