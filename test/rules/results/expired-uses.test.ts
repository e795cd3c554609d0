import { testRule } from "../rule-cases";

const SEND = "@global void send(const char *sql) { MySQL_Cursor(&conn).execute(sql); }";

testRule("dangling-text", {
  valid: {
    "a static array": `${SEND}
      @global char *make() { static char sql[20]; strcpy(sql, "DO 1"); return sql; }
      send(make());`,
    "the caller's array": `${SEND}
      @global char *fill(char *sql) { strcpy(sql, "DO 1"); return sql; }
      char sql[20];
      send(fill(sql));`,
    "a temporary within its statement": `${SEND}
      @global String make() { return String("DO ") + 1; }
      send(make().c_str());
      send((String("DO ") + 2).c_str());`,
    "a returned reference": `${SEND}
      @global String kept = "DO 1";
      @global const String &get() { return kept; }
      const char *sql = get().c_str();
      send(sql);`,
    "a temporary for a constructor": `${SEND}
      @global struct Job { Job(const char *sql) { send(sql); } };
      Job job((String("DO ") + 1).c_str());`,
    "a String of an outer block": `${SEND}
      String sql = "DO 1";
      for (int n = 0; n < 2; n++) { const char *text = sql.c_str(); send(text); }`,
    "a callback that runs inside the owner": `
      const char *current;
      void onMessage() { Serial.println(current); }
      void setup() { mqtt.setCallback(onMessage); }
      void loop() { char name[] = "a"; current = name; mqtt.loop(); }`,
  },
  invalid: {
    "an array that a global points to": {
      code: `
      char *key;
      void setup() { char typed[20]; Serial.readBytes(typed, 19); key = typed; }
                       // ^ error: is destroyed when setup() returns
      void loop() { conn.connect(server, 3306, user, key); }`,
      fixed: ["static char typed[20];"],
    },
    "a temporary that a member keeps": `${SEND}
      @global struct Job { const char *sql; } job;
      job.sql = String(analogRead(0)).c_str();
             // ^ error: destroyed at the end of its statement
      send(job.sql);`,
    "a String of an inner block": `${SEND}
      const char *sql;
      { String text = "DO 1"; sql = text.c_str(); }
            // ^ error: closing brace
      send(sql);`,
    "a client that setup() owns": `
      MySQL_Connection *db;
      void setup() { EthernetClient link; db = new MySQL_Connection(&link); }
                                 // ^ error: can crash
      void loop() { db->connect(server, 3306, user, password); }`,
  },
});
