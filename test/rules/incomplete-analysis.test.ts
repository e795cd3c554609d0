import { testRule } from "./rule-cases";

testRule("incomplete-analysis", {
  valid: {
    "a library's macro without a semicolon": `
      LOG_LINE("a", 1)
      delay(1);`,
    "a library's header in quotes": `
      @global #include "DHT.h"
      delay(1);`,
  },
  invalid: {
    "a missing secrets file": `
      #include "arduino_secrets.h"
   // ^ info: not in the sketch's folder
      void loop() {}`,
    "a half-typed line": `
      int level = ;
             // ^ info: cannot be parsed`,
    recursion: `
      int depth(int n) { return n ? depth(n - 1) : 0; }
                                 // ^ info: recursive
      void loop() { depth(3); }`,
  },
});
