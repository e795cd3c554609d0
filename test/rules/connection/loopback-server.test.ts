import { testRule } from "../rule-cases";

testRule("loopback-server", {
  valid: {
    "a network address": `
      void loop() {
        conn.connect(server, 3306, user, password);
      }`,
    "an address that a look-up replaces": `
      IPAddress found(127, 0, 0, 1);
      void loop() { WiFi.hostByName("db.example", found); conn.connect(found, 3306, user, password); }`,
  },
  invalid: {
    "127.0.0.1": `
      void loop() {
        conn.connect(IPAddress(127, 0, 0, 1), 3306, user, password);
                  // ^ error: the board itself
      }`,
    localhost: `
      void loop() {
        conn.connect("localhost", 3306, user, password);
                  // ^ error
      }`,
  },
});
