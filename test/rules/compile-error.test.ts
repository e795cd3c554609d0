import { testRule } from "./rule-cases";

testRule("compile-error", {
  valid: {
    "a library's global, and a field's name in a list": `
      struct Point { int level; };
      void other() { int level = 1; Point p = {.level = level}; }
      void loop() { Point p = {.level = 2}; Blynk.run(); timer0_millis = 0; }`,
    "a name that another board's branch declares": `
      #ifdef ESP32
      int level;
      #endif
      void other() { int level = 1; }
      void loop() { level = 2; }`,
  },
  invalid: {
    "a missing semicolon": {
      code: `
      int level = analogRead(A0)
                            // ^ error: semicolon is missing
      delay(1);`,
      fixed: ["analogRead(A0); delay"],
    },
    "two of them, and one after a list": `
      byte pins[] = {1, 2}
                      // ^ error
      void loop() {
        Serial.println(1)
                     // ^ error
        delay(1);
        delay(2)
            // ^ error
      }`,
    "a brace that is never closed": `
      void other() { if (digitalRead(2)) { delay(1); }
                // ^ error: never closed
      void loop() {}`,
    "a bracket too many": `
      delay(1));
           // ^ error: closes nothing`,
    "a text that goes on in the next line": `
      Serial.println("a
                  // ^ error: no closing
        b");`,
    "a typographic quote": `
      Serial.println(“a”);
                  // ^ error: typographic`,
    "a variable outside its block": `
      if (digitalRead(2)) { int level = analogRead(A0); }
      Serial.println(level);
                  // ^ error: exists only`,
  },
});
