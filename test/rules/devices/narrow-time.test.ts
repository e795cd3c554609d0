import { testRule } from "../rule-cases";

testRule("narrow-time", {
  valid: {
    "an unsigned long": `
      @global unsigned long last;
      if (millis() - last > 1000) last = millis();`,
    "an int of four bytes": {
      board: "esp32",
      code: `
      @global int last;
      if (millis() - last > 1000) last = millis();`,
    },
    "a difference that is cut to the same width": `
      @global uint16_t last;
      if ((uint16_t)(millis() - last) > 1000) last = millis();`,
    "two narrow times": `
      @global uint16_t last;
      uint16_t now = millis();
      if (now - last > 1000) last = now;`,
    "a duration": `
      int start = millis();
      delay(5);
      int took = millis() - start;
      if (took > 3) Serial.println(took);`,
    "a seed, and a part of the time": `
      byte seed = millis();
      int blink = millis() % 1000;
      if (blink > 500) randomSeed(seed);`,
    "a time-out in setup()": `
      void setup() { int start = millis(); while (millis() - start < 3000) delay(1); }
      void loop() {}`,
  },
  invalid: {
    "an int": {
      code: `
      static int last = 0;
              // ^ warning: first 32 seconds
      if (millis() - last > 10000) last = millis();`,
      fixed: ["static unsigned long last = 0;"],
    },
    "a copy of the time, in a helper that setup() calls too": {
      code: `
      unsigned int last;
                // ^ warning: first 65 seconds
      void tick() { unsigned long now = millis(); if (now >= last + 500) last = now; }
      void setup() { tick(); }
      void loop() { tick(); }`,
      fixed: ["unsigned long last;"],
    },
    "seconds that go into a query": `
      int uptime = millis() / 1000;
       // ^ warning: 9 hours. After that the query
      char sql[60];
      sprintf(sql, "INSERT INTO d.t VALUES (%d)", uptime);
      MySQL_Cursor(&conn).execute(sql);`,
  },
});
