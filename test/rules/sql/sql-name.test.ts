import { withSavedSchema } from "../case-options";
import { testRule } from "../rule-cases";

testRule("sql-name", {
  valid: withSavedSchema({
    "aliases, views and the server's own tables": `
      cursor.execute("SELECT l.LEVEL AS v, n.name FROM d.log l JOIN d.nodes n USING (id) ORDER BY v");
      cursor.execute("SELECT anything FROM d.latest");
      cursor.execute("SELECT user FROM mysql.user");`,
    "names that are put together while it runs": `
      cursor.execute(("UPDATE d.log SET level" + String(digitalRead(2)) + " = 1 WHERE id = 1").c_str());
      cursor.execute(("SELECT a FROM d." + settings.table()).c_str());`,
    "a table that the sketch creates, and a column that it adds": `
      cursor.execute("CREATE TABLE IF NOT EXISTS d.own (a INT)");
      cursor.execute("INSERT INTO d.own (a) VALUES (1)");
      cursor.execute("ALTER TABLE d.log ADD b INT");
      cursor.execute("INSERT INTO d.log (b) VALUES (1)");`,
  }),
  invalid: withSavedSchema({
    "a misspelt column": {
      code: `
      cursor.execute("INSERT INTO d.log (levle) VALUES (1)");
                                      // ^ error: log has no column levle. The server refuses the statement with error 1054. Did you mean level?`,
      fixed: ["(level)"],
    },
    "a misspelt table": {
      code: `
      cursor.execute("DELETE FROM d.logs WHERE id = 1");
                                 // ^ error: no table logs`,
      fixed: ["d.log WHERE"],
    },
    "the wrong letter case": `
      cursor.execute("SELECT id FROM d.Log");
                                    // ^ error: a different name`,
    "a column of two tables": {
      code: `
      cursor.execute("SELECT level FROM d.log JOIN d.nodes ON log.id = nodes.id");
                          // ^ error: 1052`,
      fixed: ["SELECT log.level"],
    },
    "a column that the sketch's own table lacks": `
      cursor.execute("CREATE TABLE IF NOT EXISTS d.own (a INT)");
      cursor.execute("INSERT INTO d.own (b) VALUES (1)");
                                      // ^ error: own has no column b`,
    "a name after a streamed value": {
      library: "bundled",
      code: `
      conn.query(F("UPDATE d.log SET level = ?, rom = ? WHERE id = 1"), 1, "a");
                                             // ^ error: no column rom`,
      fixed: ["room = ?"],
    },
  }),
});
