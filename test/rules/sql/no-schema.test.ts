import { withSavedSchema } from "../case-options";
import { testRule } from "../rule-cases";

testRule("no-schema", {
  valid: {
    ...withSavedSchema({ "a sketch with a schema": 'cursor.execute("DELETE FROM d.log WHERE id = 1");' }),
    "statements without a table": 'MySQL_Cursor(&conn).execute("SET @a = 1");',
  },
  invalid: {
    ...withSavedSchema(
      {
        "a table that could not be read": `
      cursor.execute("DELETE FROM d.bad WHERE id = 1");
                               // ^ info: Table bad was not read`,
        "another table that could not be read": `
      cursor.execute("DELETE FROM d.log WHERE id = 1");
   // ^ info: Table bad was not read`,
      },
      "USE d; CREATE TABLE log (id INT); CREATE TABLE bad (id);",
    ),
    ...withSavedSchema(
      {
        "a table that was not used when the schema was saved": `
      cursor.execute("SELECT 1 FROM d.view JOIN d.new");
                                             // ^ info: only the name of new`,
      },
      "-- Saved by Arduino MySQL, schema format 1\n-- Other tables and views: d.new, d.view\n-- Columns could not be saved for: d.view",
    ),
    "once for all queries": `
      MySQL_Cursor(&conn).execute("DELETE FROM d.a WHERE id = 1");
   // ^ info: Save Schema
      MySQL_Cursor(&conn).execute("DELETE FROM d.b WHERE id = 1");`,
  },
});
