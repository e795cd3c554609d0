import { testRule } from "../rule-cases";

testRule("cursor-leak", {
  valid: {
    "a cursor that is made with the only login": `
      MySQL_Cursor *cursor; bool online;
      void setup() {}
      void loop() {
        if (!online) { online = login(); cursor = new MySQL_Cursor(&conn); }
        if (conn.connected()) cursor->execute("DO 1");
      }`,
    "new and delete": `
      MySQL_Cursor *cursor = new MySQL_Cursor(&conn);
      cursor->execute("DELETE FROM d.t");
      delete cursor;`,
    "one global cursor": `
      MySQL_Cursor *cursor;
      void setup() { cursor = new MySQL_Cursor(&conn); }
      void loop() { cursor->execute("DELETE FROM d.t"); }`,
    "a cursor made on first use": `
      @global MySQL_Cursor *cursor;
      if (!cursor) cursor = new MySQL_Cursor(&conn);`,
    "a cursor made once, by a flag": `
      @global MySQL_Cursor *cursor;
      static bool first = true;
      if (first) { cursor = new MySQL_Cursor(&conn); first = false; }`,
    "a static cursor": `
      static MySQL_Cursor *cursor = new MySQL_Cursor(&conn);`,
    "a smart pointer": `
      std::unique_ptr<MySQL_Cursor> cursor(new MySQL_Cursor(&conn));
      cursor->execute("DELETE FROM d.t");`,
    "a class whose destructor deletes it": `
      @global struct Job { MySQL_Cursor *cursor; Job() { cursor = new MySQL_Cursor(&conn); } ~Job() { delete cursor; } };
      while (millis() < 9) { Job job; }
      delete new Job();`,
    "a loss in setup": `
      void setup() { MySQL_Cursor *cursor = new MySQL_Cursor(&conn); }
      void loop() {}`,
    "a loss before deep sleep": {
      code: `
      @global void save() { MySQL_Cursor *cursor = new MySQL_Cursor(&conn); }
      save();
      ESP.deepSleep(60e6);`,
      board: "nodemcu",
    },
    "a count that ends the loop first": `
      void setup() { for (int n = 0; n < 3; n++) new MySQL_Cursor(&conn); }
      void loop() {}`,
    "a restart that comes first": {
      code: `
      @global int passes;
      MySQL_Cursor *cursor = new MySQL_Cursor(&conn);
      if (++passes == 20) ESP.restart();`,
      board: "nodemcu",
    },
    "helpers that make and delete it": `
      @global MySQL_Cursor *make() { return new MySQL_Cursor(&conn); }
      @global void drop(MySQL_Cursor *cursor) { delete cursor; }
      MySQL_Cursor *a = make(), *b = make();
      drop(a);
      drop(b);`,
  },
  invalid: {
    "a cursor that is never deleted": {
      code: `
      MySQL_Cursor *cursor = new MySQL_Cursor(&conn);
                          // ^ warning: leaks 141 bytes
      cursor->execute("DELETE FROM d.t");`,
      fixed: ["MySQL_Cursor cursor(&conn); cursor.execute("],
    },
    "an early return": {
      code: `
      MySQL_Cursor *cursor = new MySQL_Cursor(&conn);
                          // ^ warning: not deleted on every path
      if (!cursor->execute("DELETE FROM d.t")) return;
      delete cursor;`,
      fixed: ['if (!cursor.execute("DELETE FROM d.t")) return; }'],
    },
    "a global that another function uses": {
      code: `
      @global MySQL_Cursor *cursor;
      @global void save() { cursor->execute("DELETE FROM d.t"); }
      cursor = new MySQL_Cursor(&conn);
            // ^ warning: freezes after about
      save();`,
      fixed: ["delete cursor; cursor = new"],
    },
    "a count that is too high": `
      void setup() { for (int n = 0; n < 80; n++) new MySQL_Cursor(&conn); }
                                               // ^ warning: freezes
      void loop() {}`,
    "a restart that only failures lead to": {
      code: `
      @global int failures;
      MySQL_Cursor *cursor = new MySQL_Cursor(&conn);
                          // ^ warning: unless the sketch restarts it first
      if (!cursor->execute("DO 1")) failures++;
      if (failures == 20) ESP.restart();`,
      board: "nodemcu",
    },
    "a callback": `
      void onMessage() { MySQL_Cursor *cursor = new MySQL_Cursor(&conn); }
                                             // ^ warning
      void setup() { mqtt.setCallback(onMessage); }
      void loop() {}`,
  },
});
