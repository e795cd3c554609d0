import { withSavedSchema } from "../case-options";
import { testRule } from "../rule-cases";

const insert = (column: string, value: string) =>
  `cursor.execute(("INSERT INTO d.log (${column}) VALUES (" + String(${value}) + ")").c_str());`;

testRule("sql-value", {
  valid: withSavedSchema({
    "OR and AND with brackets": `
      cursor.execute("DELETE FROM d.log WHERE (level = 1 OR level = 2) AND ms > 5");
      cursor.execute("DELETE FROM d.log WHERE level = 1 OR (level = 2 AND ms > 5)");
      cursor.execute("DELETE FROM d.log WHERE (ms > 5 AND level = 1) OR level = 2");`,
    "a condition for each value": `cursor.execute("DELETE FROM d.log WHERE ms > 9 AND level = 1 OR level = 2 AND ms > 5");`,
    "OR between two columns": `cursor.execute("DELETE FROM d.log WHERE small = 1 OR level = 2 AND ms > 5");`,
    "a range that fits": insert("level", "analogRead(A0)"),
    "a range that a condition narrows": `int v = analogRead(A0); if (v < 100) ${insert("small", "v")}`,
    "a value whose type alone is wide": `long v = meter.read(); ${insert("small", "v")}`,
    "a difference of two readings": `int a = analogRead(A0); int b = max(a, analogRead(A1)); ${insert("level", "b - a")}`,
    "a temperature, whose data sheet goes further": insert("temp", "dht.readTemperature() * 1.8 + 32"),
    "a date from a clock": `
      char q[90];
      sprintf(q, "INSERT INTO d.log (taken) VALUES ('%d-%d-%d %d:%d:00')", year(), month(), day(), hour(), minute());
      cursor.execute(q);`,
    "a key that is looked for first": `
      cursor.execute("DELETE FROM d.nodes WHERE id = 1");
      cursor.execute("INSERT INTO d.nodes (id, name) VALUES (1, 'a')");`,
  }),
  invalid: withSavedSchema({
    "OR before AND": {
      fixed: ["(level = 1 OR level = 2) AND"],
      code: `
      cursor.execute("DELETE FROM d.log WHERE level = 1 OR level = 2 AND ms > 5");
                                           // ^ warning: AND is evaluated before OR`,
    },
    "OR after AND": `
      cursor.execute("DELETE FROM d.log WHERE ms > 5 AND state = 'open' OR state = 'shut'");
                                                      // ^ warning: values of state`,
    "a reading beyond the column": `
      cursor.execute(("INSERT INTO d.log (small) VALUES (" + String(analogRead(A0)) + ")").c_str());
                                                                 // ^ warning: holds -128 to 127, and analogRead(A0) can make it 1023`,
    "millis() in an INT": `
      cursor.execute(("INSERT INTO d.log (ms) VALUES (" + String(millis()) + ")").c_str());
                                                              // ^ warning: 4294967295`,
    "a pressure in a narrow column": `
      cursor.execute(("INSERT INTO d.log (temp) VALUES (" + String(bme.readPressure()) + ")").c_str());
                                                                // ^ warning: holds -99.99 to 99.99`,
    "pascals in a column for hectopascals": `
      Adafruit_BME280 bme;
      cursor.execute(("INSERT INTO d.log (level) VALUES (" + String(bme.readPressure(), 0) + ")").c_str());
                                                                 // ^ warning: holds 0 to 65535`,
    "a signal strength in an unsigned column": `
      cursor.execute(("INSERT INTO d.log (level) VALUES (" + String(WiFi.RSSI()) + ")").c_str());
                                                                 // ^ warning: Make the column signed`,
    "no member, in one branch": {
      code: `
      char q[80];
      sprintf(q, "INSERT INTO d.log (state) VALUES ('%s')", digitalRead(2) ? "opened" : "shut");
                                                 // ^ error: takes only 'open' or 'shut', and this is 'opened'
      cursor.execute(q);`,
    },
    "no member, as a parameter": {
      library: "bundled",
      code: `
      conn.query(F("INSERT INTO d.log (state) VALUES (?)"), digitalRead(2) ? "opened" : "shut");
                                                         // ^ error: 'opened'`,
    },
    "a text that is too long": `
      cursor.execute("INSERT INTO d.log (room) VALUES ('kitchen')");
                                                    // ^ error: holds 6 characters`,
    "a date with the day first": `
      char q[90];
      sprintf(q, "INSERT INTO d.log (taken) VALUES ('%d/%d/%d')", day(), month(), year());
                                                 // ^ warning: the year last
      cursor.execute(q);`,
    "a variable's name in quotes": `
      int reading = analogRead(A0);
      cursor.execute("INSERT INTO d.log (level) VALUES ('reading')");
                                                     // ^ error: not the value of the sketch's variable`,
    "a required column that is left out": `
      cursor.execute("REPLACE INTO d.nodes (id) VALUES (1)");
                                  // ^ error: needs a value for name`,
    "a key that comes again": `
      cursor.execute("INSERT INTO d.nodes (id, name) VALUES (1, 'a')");
                                                          // ^ warning: the same each time`,
    "a comparison with NULL": {
      code: `
      cursor.execute("DELETE FROM d.log WHERE room = NULL");
                                                  // ^ warning: IS NULL`,
      fixed: ["room IS NULL"],
    },
  }),
});
