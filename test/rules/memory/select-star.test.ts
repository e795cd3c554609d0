import { testRule } from "../rule-cases";

const schemaFiles = [
  {
    path: "d.sql",
    text: "USE d; CREATE TABLE t (id INT, `order` INT); CREATE TABLE u (name CHAR(4), id INT); CREATE TABLE v (`a%` INT);",
  },
];

/** Creates a case that expects a diagnostic at the last `*`, and `fixed` after the fix. */
function createQueryCase(sql: string, fixed: string | null) {
  const line = `MySQL_Cursor c(&conn); c.execute("${sql}");`;
  const mark = `${" ".repeat(line.lastIndexOf("*") - 3)}// ^ info`;
  return { code: `${line}\n${mark}`, schemaFiles, fixed: fixed === null ? null : [`"${fixed}"`] };
}

const execute = (sql: string) => `MySQL_Cursor c(&conn); c.execute("${sql}");`;

testRule("select-star", {
  valid: {
    "named columns": execute("SELECT id FROM d.t"),
    "COUNT(*) and a product": execute("SELECT COUNT(*), 2 * 3 FROM d.t"),
    "a star inside EXISTS": execute("SELECT 1 FROM d.t WHERE EXISTS (SELECT * FROM d.u)"),
    "rows that stay on the server": execute("INSERT INTO d.u SELECT * FROM d.t"),
    "a large board": { code: execute("SELECT * FROM d.t"), board: "esp32" },
  },
  invalid: {
    "one table, with a reserved name": createQueryCase("SELECT * FROM d.t", "SELECT id, `order` FROM d.t"),
    "no spaces": createQueryCase("SELECT*FROM d.u", "SELECT name, id FROM d.u"),
    "a qualified star": createQueryCase(
      "SELECT t.id, x.* FROM d.t, d.u x",
      "SELECT t.id, x.name, x.id FROM d.t, d.u x",
    ),
    "a join": createQueryCase(
      "SELECT * FROM d.t JOIN d.u x",
      "SELECT t.id, t.`order`, x.name, x.id FROM d.t JOIN d.u x",
    ),
    "a join that merges columns, without a fix": createQueryCase("SELECT * FROM d.t JOIN d.u USING (id)", null),
    "a derived table, without a fix": createQueryCase("SELECT * FROM d.t, (SELECT 1) x", null),
    "an unknown table, without a fix": createQueryCase("SELECT * FROM d.unknown", null),
    "a name that printf would misread, without a fix": createQueryCase("SELECT * FROM d.v", null),
    "a format, with the bytes that its result takes": {
      schemaFiles,
      code: `
      char sql[80];
      sprintf(sql, "SELECT * FROM d.u WHERE id = %d", 2 * analogRead(0));
                        // ^ info: its 2 columns take up to
      MySQL_Cursor c(&conn); c.execute(sql); c.show_results();`,
      fixed: ['"SELECT name, id FROM d.u WHERE id = %d"'],
    },
  },
});
