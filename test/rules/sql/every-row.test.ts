import { withSavedSchema } from "../case-options";
import { testRule } from "../rule-cases";

testRule("every-row", {
  valid: withSavedSchema({
    "clearing and resetting a table": `
      cursor.execute("DELETE FROM d.log");
      cursor.execute("UPDATE d.nodes SET level = 0 WHERE 1");`,
  }),
  invalid: withSavedSchema({
    "a reading without a WHERE": `
      cursor.execute("SELECT level FROM d.nodes WHERE id = 2");
      cursor.execute(("UPDATE d.nodes SET level = " + String(analogRead(A0))).c_str());
                    // ^ warning: changes every row of nodes`,
    "a variable that is the column": `
      int id = 2;
      cursor.execute("DELETE FROM d.nodes WHERE id = id");
                                             // ^ warning: deletes all of nodes`,
    "a bare number after OR": `
      cursor.execute("UPDATE d.nodes SET level = 1 WHERE id = 1 OR 2");
                                                                // ^ warning: id IN (1, 2)`,
  }),
});
