import { testRule } from "../rule-cases";

testRule("format-mismatch", {
  valid: {
    "a surplus argument": `
      char query[80];
      sprintf(query, "%d", 1, 2);`,
    "long for %d where both are four bytes": {
      code: `
      char query[80];
      long n = random(100000);
      sprintf(query, "%d %d", n, 1);`,
      board: "esp32",
    },
    "a small long as the last argument": `
      char query[80];
      sprintf(query, "%d", random(100));`,
    "a byte and a char": `
      char query[80];
      byte b = 7;
      sprintf(query, "%d %02X %c", b, b, 'x');`,
    "a library's value of unknown type": `
      char query[80];
      sprintf(query, "%ld %d", sensor.count(), WiFi.RSSI());`,
  },
  invalid: {
    "%lld with the printf of newlib-nano": {
      code: `
      char text[40];
      long long total = millis();
      sprintf(text, "%lld", total);
                         // ^ error: printf has no %lld and prints letters instead`,
      board: "uno-r4-wifi",
    },
    "long for %d": {
      code: `
      char query[80];
      sprintf(query, "%d, %d", millis(), 1);
                            // ^ error: 4 bytes`,
      fixed: ['"%lu, %d"'],
    },
    "int for %ld": {
      code: `
      char query[80];
      sprintf(query, "%ld", analogRead(A0));
                         // ^ error: Use %d`,
      fixed: ['"%d"'],
    },
    "String for %s": {
      code: `
      char query[80];
      String name = "x";
      sprintf(query, "%s", name);
                        // ^ error: is a String`,
      fixed: ["name.c_str()"],
    },
    "a number for %s": {
      code: `
      char query[80];
      int n = 1;
      sprintf(query, "%s", n);
                        // ^ error`,
      fixed: ['"%d"'],
    },
    "a float for %d": `
      char query[80];
      float t = 1.5;
      sprintf(query, "%d", t);
                        // ^ error: dtostrf`,
    "a missing argument": `
      char query[80];
      sprintf(query, "%d %d", 1);
   // ^ error: No argument`,
    "LIKE's percent sign": {
      code: `
      char query[80];
      sprintf(query, "SELECT 1 LIKE 'a%'");
   // ^ error: Write %%`,
      fixed: ["'a%%'"],
    },
    "NULL for the bundled query()": {
      code: `
      conn.query(F("SELECT ?"), NULL);
                             // ^ warning: the number 0`,
      library: "bundled",
      fixed: ["nullptr"],
    },
    "too few values for the bundled query()": {
      code: `
      conn.query(F("SELECT ?, ?, '?'"), 1);
   // ^ error: has 2 ?`,
      library: "bundled",
    },
    "a long long, where printf has no %lld": {
      code: `
      long long serial = 7;
      char query[80];
      sprintf(query, "%d, %s", serial, "loft");
                            // ^ error: Pass (long)serial to %ld.`,
      fixed: ['"%ld, %s", (long)serial,'],
    },
    "%llu for a number that may not fit a long": `
      uint64_t serial = meter.serial();
      char query[80];
      sprintf(query, "%llu", serial);
                          // ^ error: to %ld%09ld`,
  },
});
