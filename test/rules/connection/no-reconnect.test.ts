import { testRule } from "../rule-cases";

testRule("no-reconnect", {
  valid: {
    "a reconnect in a helper": `
      MySQL_Cursor(&conn).execute("DELETE FROM d.t");`,
    "a restart": `
      void (*reset)() = 0;
      void setup() { login(); }
      void loop() { if (!conn.connected()) reset(); MySQL_Cursor(&conn).execute("DELETE FROM d.t"); }`,
    "a flag that is cleared when a query fails": `
      bool online;
      void setup() {}
      void loop() { if (!online) online = login(); else if (!MySQL_Cursor(&conn).execute("DO 1")) online = false; }`,
    "a flag that is cleared when the connection is gone": `
      bool online;
      void setup() {}
      void loop() {
        if (online) MySQL_Cursor(&conn).execute("DO 1"); else online = login();
        if (!conn.connected()) online = false;
      }`,
    "one login for one query in loop()": `
      bool done;
      void setup() {}
      void loop() { if (!done && login()) { MySQL_Cursor(&conn).execute("DO 1"); done = true; } }`,
    "queries in setup alone": `
      void setup() { login(); MySQL_Cursor(&conn).execute("DELETE FROM d.t"); }
      void loop() {}`,
  },
  invalid: {
    "a timer's restart, which is not the board's": `
      void setup() { login(); }
      void loop() {
        timer.restart();
        MySQL_Cursor(&conn).execute("DELETE FROM d.t");
     // ^ warning
      }`,
    "the sketch's own close()": `
      void setup() { while (!login()); }
      void loop() {
        if (!conn.connected()) return;
        MySQL_Cursor(&conn).execute("DELETE FROM d.t");
        conn.close();
     // ^ warning: no query is sent after the first pass
      }`,
    "a close() in setup": `
      void setup() { if (login()) conn.close(); }
                               // ^ warning: loop() never sends
      void loop() { if (conn.connected()) MySQL_Cursor(&conn).execute("DELETE FROM d.t"); }`,
    "a close() after an error, which is not the first cause": `
      void setup() { while (!login()); }
      void loop() {
        if (!MySQL_Cursor(&conn).execute("DELETE FROM d.t")) conn.close();
          // ^ warning: After the first server restart
      }`,
    "a flag that is never cleared": `
      int angemeldet = 0;
      void setup() {}
      void loop() {
        if (angemeldet == 0) { if (login()) angemeldet = 1; }
        if (conn.connected()) MySQL_Cursor(&conn).execute("DO 1");
                           // ^ warning: once a login has succeeded
      }`,
    "a static flag in a helper": `
      bool prepare() { static bool ready; if (ready) return true; ready = login(); return ready; }
      void setup() {}
      void loop() {
        if (prepare()) MySQL_Cursor(&conn).execute("DO 1");
                    // ^ warning: once a login has succeeded
      }`,
    "a close() behind a helper that logs in": `
      bool verbinde() { return login(); }
      void setup() { if (verbinde()) conn.close(); }
                                  // ^ warning: loop() never sends
      void loop() { MySQL_Cursor(&conn).execute("DO 1"); }`,
    "one login in setup": {
      code: `
      void setup() { login(); }
      void loop() {
        MySQL_Cursor(&conn).execute("DELETE FROM d.t");
     // ^ warning: If the first login fails
      }`,
      fixed: ["if (!conn.connected()) { conn.close(); if (!conn.connect(server, 3306, user, password)) {"],
    },
  },
});
