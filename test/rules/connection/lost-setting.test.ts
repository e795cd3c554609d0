import { testRule } from "../rule-cases";
import { createBoardCase } from "./boards";

/** `first` is sent after the login of setup() alone, and `later` on every pass. */
const buildSketch = (first: string, later: string, mark = "") =>
  createBoardCase(
    "uno",
    `void setup() {
   if (login())
   send("${first}");
${mark && `// ^ ${mark}`}
}
void loop() { if (online()) send("${later}"); }`,
  );

testRule("lost-setting", {
  valid: {
    "a USE after every login": createBoardCase(
      "uno",
      `bool open() { if (!login()) return false; send("USE d"); return true; }
      void setup() { open(); }
      void loop() { if (conn.connected() || open()) send("DELETE FROM t"); }`,
    ),
    "a USE that a flag asks for": createBoardCase(
      "uno",
      `bool isFresh;
      void setup() { isFresh = login(); }
      void loop() {
        if (!conn.connected()) { if (!login()) return; isFresh = true; }
        if (isFresh) send("USE d");
        isFresh = false;
        send("DELETE FROM t");
      }`,
    ),
    "tables with their database": buildSketch("USE d", "DELETE FROM d.t"),
    "a time zone that nothing depends on": buildSketch("SET time_zone = '+01:00'", "DELETE FROM d.t"),
    "a variable of the whole server": buildSketch("SET GLOBAL time_zone = '+01:00'", "INSERT INTO d.t VALUES (NOW())"),
    "a variable that the statement sets itself": buildSketch("SET @n = 1", "UPDATE d.t SET n = (@n := 2)"),
    "ASCII text": buildSketch("SET NAMES utf8mb4", "INSERT INTO d.t VALUES ('a')"),
    "the character set that the library has anyway": {
      ...buildSketch("SET NAMES utf8mb4", "INSERT INTO d.t VALUES ('é')"),
      library: "bundled",
    },
    "a statement that cannot be seen": createBoardCase(
      "uno",
      `void setup() { if (login()) send("USE d"); }
      void loop() { if (online()) { send(settings.first()); send("DELETE FROM t"); } }`,
    ),
  },
  invalid: {
    USE: {
      ...buildSketch("USE d", "DELETE FROM t", "warning: fails with error 1046"),
      fixed: ['user, password, (char *)"d")'],
    },
    "a USE before the sketch's own close()": createBoardCase(
      "uno",
      `void setup() {
        if (login()) send("USE d");
                  // ^ warning: After the login on line 17
        conn.close();
      }
      void loop() { if (login()) send("DELETE FROM t"); conn.close(); }`,
    ),
    "SET NAMES": buildSketch("SET NAMES utf8mb4", "INSERT INTO d.t VALUES ('é')", "warning: corrupts non-ASCII"),
    "a time zone": buildSketch(
      "SET time_zone = '+01:00'",
      "INSERT INTO d.t VALUES (NOW())",
      "warning: server's time zone",
    ),
    "a variable": buildSketch("SET @room = 4", "INSERT INTO d.t VALUES (@room)", "warning: finds NULL in @room"),
    "a variable from a SELECT": buildSketch("SELECT 4 INTO @room", "INSERT INTO d.t VALUES (@room)", "warning: @room"),
    "a temporary table": buildSketch(
      "CREATE TEMPORARY TABLE d.s (n INT)",
      "INSERT INTO d.s VALUES (1)",
      "warning: 1146",
    ),
    "a prepared statement": buildSketch("PREPARE p FROM 'DO 1'", "EXECUTE p", "warning: 1243"),
    "another option": buildSketch("SET SESSION sql_mode = ''", "DELETE FROM d.t", "info: server's own sql_mode"),
  },
});
