import { testRule } from "../rule-cases";

testRule("number-overflow", {
  valid: {
    "a long factor": `delay(60L * 1000); delay(60 * 1000UL); Serial.print((long)analogRead(A0) * 1200);`,
    "an int of four bytes": {
      board: "esp32",
      code: `int wait = 60000; delay(wait + 60 * 1000 + analogRead(A0) * 1200);`,
    },
    "a reading that fits": `Serial.print(analogRead(A0) * 5 + (analogRead(A1) - 512) * 60);`,
    "a reading that a test narrows": `int raw = analogRead(A0); if (raw < 300) Serial.print(raw * 100);`,
    "a value of unknown range": `int n = Serial.parseInt(); if (n > 0 && n < 900) Serial.print(n * 1000);`,
    "a counter": `static int tries = 0; if (++tries > 40) tries = 0; delay(tries * 1000);`,
    "a sentinel for no value": `int n = 9999; bool ok = digitalRead(2); if (ok) n = 5; if (ok) Serial.print(n * 100);`,
    "two readings": `int a = analogRead(A0); Serial.print(a * (1023 - a) / 8);`,
    "a type that is not known": `TickType_t seconds = 60; delay(seconds * 1000); delay((TickType_t)60 * 1000);`,
    "a hash and a seed": `unsigned h = analogRead(A0) * 40503u; randomSeed(analogRead(A1) * 1000); Serial.print(h ^ (analogRead(A2) * 100));`,
    "bit work": `unsigned top = 1 << 15; int word = analogRead(A0) << 8; int mask = 0xFFFF; byte all = -1; Serial.print(top + word + mask + all);`,
    "unsigned time": `static unsigned long last; Serial.print((millis() - last) * 1000); last = millis();`,
    "a result that wraps back": {
      board: "esp32",
      code: `uint32_t us = 3600 * 1000000; if (millis() > 30 * 24 * 3600 * 1000) delay(us);`,
    },
    "a pitch that is handed on as unsigned": `int pitch = 38000; tone(3, pitch);`,
    "a low byte": `const int both = 700; byte low = both; Serial.print(low + (byte)300);`,
    "sums that fit": `
      int a = 0; long b = 0; unsigned c = 0;
      for (int i = 0; i < 32; i++) a += analogRead(A0);
      for (int i = 0; i < 64; i++) { b += analogRead(A0); c += analogRead(A1); }`,
    "a sum that is emptied on the way": `int a = 0; for (int i = 0; i < 99; i++) { a += analogRead(A0); if (i % 9 == 0) a = 0; }`,
  },
  invalid: {
    "a minute": {
      fixed: ["delay((long)60 * 1000)"],
      code: `
      delay(60 * 1000);
         // ^ warning: 60 * 1000 is 60000`,
    },
    "minutes in a variable": {
      fixed: ["(long)minutes * 60"],
      code: `
      @global int minutes = 5;
      unsigned long wait = minutes * 60 * 1000;
                        // ^ warning: 300 * 1000`,
    },
    "minutes in a parameter": `
      void rest(int seconds) { delay(seconds * 1000); }
                                  // ^ warning: 90 * 1000
      void setup() {}
      void loop() { rest(2); rest(90); }`,
    "a macro": {
      fixed: null,
      code: `
      @global #define PAUSE (60 * 1000)
      delay(PAUSE);
         // ^ warning: in the definition of PAUSE`,
    },
    "a scaled reading": {
      fixed: ["(long)raw * 100"],
      code: `
      int raw = analogRead(A0);
      long level = raw * 100 / 1023;
                // ^ warning: 1023 * 100 is 102300`,
    },
    "a reading with an offset": {
      fixed: ["(long)(analogRead(A0) - 100) * 100"],
      code: `
      long level = (analogRead(A0) - 100) * 100;
                // ^ warning: 92300`,
    },
    "the hour": `
      long second = now.hour() * 3600;
                 // ^ warning: 23 * 3600`,
    "a long sleep": {
      board: "esp32",
      fixed: ["(int64_t)seconds"],
      code: `
      const int seconds = 3600;
      esp_sleep_enable_timer_wakeup(seconds * 1000000);
                                 // ^ warning: (int64_t)`,
    },
    "a shift": `
      long steps = 1 << 20;
                // ^ warning: 1 << 20`,
    "a constant in an int": {
      fixed: ["const long interval"],
      code: `
      const int interval = 60000;
                        // ^ warning: at most 32767
      if (millis() > interval) delay(1);`,
    },
    "a constant in a byte": `
      byte limit = 300;
                // ^ warning: at most 255
      Serial.print(limit);`,
    "a sum through a variable": `
      unsigned total = 0;
      for (int i = 1; i <= 100; i++) {
        int raw = analogRead(A0);
        total = total + raw;
     // ^ warning: 100 readings
      }`,
    "a sum": {
      fixed: ["long total"],
      code: `
      const int SAMPLES = 50;
      int total = 0;
      for (int i = 0; i < SAMPLES; i++) total += analogRead(A0);
                                     // ^ warning: as much as 51150`,
    },
  },
});
