import { withSavedSchema } from "../case-options";
import { testRule } from "../rule-cases";

const INSERT = 'cursor.execute("INSERT INTO d.log (level) VALUES (1)");';

testRule("no-commit", {
  valid: withSavedSchema({
    "a transaction that is committed": `cursor.execute("BEGIN"); ${INSERT} cursor.execute(digitalRead(2) ? "COMMIT" : "ROLLBACK");`,
    "a statement that cannot be seen": `cursor.execute("BEGIN"); ${INSERT} cursor.execute(menu.ending());`,
    "a transaction that only reads": 'cursor.execute("START TRANSACTION"); cursor.execute("SELECT id FROM d.log");',
  }),
  invalid: withSavedSchema({
    "a transaction": `
      cursor.execute("START TRANSACTION"); ${INSERT}
   // ^ warning: never sends COMMIT`,
    "autocommit that is turned off": `
      cursor.execute("SET autocommit = 0"); ${INSERT}
   // ^ warning: never sends COMMIT`,
  }),
});
