import { testRule } from "../rule-cases";

testRule("query-without-connection", {
  valid: {
    "steps that change through a helper": `
      enum class Step { Login, Send, Rest };
      Step step = Step::Login;
      void go(Step next) { step = next; }
      void setup() {}
      void loop() {
        MySQL_Cursor cursor(&conn);
        switch (step) {
          case Step::Login: go(login() ? Step::Send : Step::Rest); break;
          case Step::Send: if (!cursor.execute("DO 1")) { conn.close(); go(Step::Rest); } break;
          case Step::Rest: go(Step::Login); break;
        }
      }`,
    "a flag that remembers the login": `
      bool online;
      void setup() { if (login()) online = true; }
      void loop() { if (online) MySQL_Cursor(&conn).execute("DELETE FROM d.t"); }`,
    "a login that is retried": `
      void setup() { while (!login()) delay(500); }
      void loop() { MySQL_Cursor(&conn).execute("DELETE FROM d.t"); }`,
    "a limited number of tries": `
      void loop() {
      int tries = 0;
      while (tries < 5 && !login()) tries++;
      if (tries == 5) return;
      MySQL_Cursor(&conn).execute("DELETE FROM d.t");
      conn.close();
      }`,
    "a state machine": `
      enum Step { IDLE, CONNECT, SEND, CLOSE } step;
      void loop() {
      switch (step) {
      case IDLE: if (millis() > 9) step = CONNECT; break;
      case CONNECT: step = login() ? SEND : IDLE; break;
      case SEND: MySQL_Cursor(&conn).execute("DELETE FROM d.t"); step = CLOSE; break;
      case CLOSE: conn.close(); step = IDLE;
      }
      }`,
    "a halt after failure": `
      void setup() { if (!login()) for (;;); }
      void loop() { MySQL_Cursor(&conn).execute("DELETE FROM d.t"); }`,
    "a sketch that no-reconnect reports": `
      void setup() { login(); }
      void loop() { MySQL_Cursor(&conn).execute("DELETE FROM d.t"); }`,
    "the client's own connected()": `
      void setup() { login(); }
      void loop() { if (client.connected()) MySQL_Cursor(&conn).execute("DELETE FROM d.t"); }`,
  },
  invalid: {
    "a step, set by a helper, that skips the login": `
      enum class Step { Login, Send, Rest };
      Step step = Step::Login;
      void go(Step next) { step = next; }
      void setup() {}
      void loop() {
        MySQL_Cursor cursor(&conn);
        switch (step) {
          case Step::Login: go(login() ? Step::Send : Step::Rest); break;
          case Step::Send: if (!cursor.execute("DO 1")) { conn.close(); go(Step::Rest); } break;
                             // ^ warning: is then lost
          case Step::Rest: go(digitalRead(2) ? Step::Send : Step::Login); break;
        }
      }`,
    "a failure that is only printed": {
      code: `
      void loop() {
        if (!login()) Serial.println("failed");
        MySQL_Cursor(&conn).execute("DELETE FROM d.t");
     // ^ warning: login has failed
      }`,
      fixed: ["while (!conn.connected() && !conn.connect(server, 3306, user, password)) delay(1000); MySQL_Cursor"],
    },
    "a query after close": `
      conn.close();
      MySQL_Cursor(&conn).execute("DELETE FROM d.t");
   // ^ warning: was closed`,
  },
});
