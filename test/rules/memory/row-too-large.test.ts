import { testRule } from "../rule-cases";

const many = Array.from({ length: 33 }, (_, at) => `c${at} TINYINT`).join();
const schemaFiles = [
  {
    path: "d.sql",
    text: `USE d;
      CREATE TABLE small (id INT, name VARCHAR(20));
      CREATE TABLE wide (a VARCHAR(240), b VARCHAR(240), c VARCHAR(240));
      CREATE TABLE notes (id INT, body VARCHAR(251));
      CREATE TABLE books (body LONGTEXT);
      CREATE TABLE many (${many});`,
  },
];

const createReadCase = (sql: string, mark = "") => ({
  schemaFiles,
  code: `
   MySQL_Cursor c(&conn);
   c.execute("${sql}");
${mark && `// ^ ${mark}`}
   c.get_columns();
   while (c.get_next_row()) {}`,
});

testRule("row-too-large", {
  valid: {
    "a small row": createReadCase("SELECT * FROM d.small"),
    "a wide row on a Mega": { ...createReadCase("SELECT * FROM d.wide"), board: "mega" },
    "a narrow column of a table with a long one": createReadCase("SELECT id FROM d.notes"),
    "a value that LEFT shortens": createReadCase("SELECT LEFT(body, 40) FROM d.books"),
    "a table that the schema lacks": createReadCase("SELECT * FROM d.unknown"),
    "a long value with the bundled library": {
      ...createReadCase("SELECT * FROM d.notes"),
      library: "bundled",
      board: "mega",
    },
    "a result that is streamed": {
      schemaFiles,
      library: "bundled",
      code: 'conn.query(F("SELECT * FROM d.books")); while (conn.next_row()) conn.read(Serial);',
    },
    "a result that the bundled library only shows": {
      schemaFiles,
      library: "bundled",
      code: 'MySQL_Cursor c(&conn); c.execute("SELECT * FROM d.many"); c.show_results();',
    },
  },
  invalid: {
    "a row wider than the free SRAM": createReadCase("SELECT * FROM d.wide", "warning: can take 1458 bytes"),
    "multi-byte characters on a UTF-8 connection": {
      ...createReadCase("SELECT a, b FROM d.wide", "warning: a holds up to 960"),
      library: "bundled",
    },
    "a value over 250 bytes": {
      ...createReadCase("SELECT * FROM d.notes", "warning: body can hold 251"),
      board: "mega",
    },
    "a LONGTEXT on an ESP32": {
      ...createReadCase("SELECT body FROM d.books", "warning: up to 4294967295"),
      board: "esp32",
    },
    "33 columns": { ...createReadCase("SELECT * FROM d.many", "error: 33 columns"), board: "mega" },
    "a table that a comment defines": {
      code: `@global // CREATE TABLE d.t (body TEXT);${createReadCase("SELECT * FROM d.t", "warning: body").code}`,
    },
    "a row that a query test measured": {
      ...createReadCase("CALL d.report()", "warning: summary holds up to 900"),
      learned: [{ sql: "CALL d.report()", columns: [{ database: "", table: "", name: "summary", valueBytes: 900 }] }],
    },
  },
});
