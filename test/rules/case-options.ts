/** A schema as Save Schema writes it. */
export const SAVED_SCHEMA = `-- Server version: 9.7.0
-- sql_mode: STRICT_TRANS_TABLES,ONLY_FULL_GROUP_BY
-- lower_case_table_names: 0
-- Every table is named here of: d
-- Other tables and views: d.latest
USE d;
CREATE TABLE log (
  id INT AUTO_INCREMENT PRIMARY KEY, level SMALLINT UNSIGNED, small TINYINT, temp DECIMAL(4,2), ms INT,
  state ENUM('open','shut'), room VARCHAR(6), taken DATETIME
);
CREATE TABLE nodes (id INT PRIMARY KEY, name VARCHAR(20) NOT NULL, level INT);`;

/** Rule cases with that schema, and a `cursor`. */
export function withSavedSchema(cases: Record<string, string | object>, schema = SAVED_SCHEMA) {
  return Object.fromEntries(
    Object.entries(cases).map(([name, given]) => {
      const own = typeof given === "string" ? { code: given } : given;
      return [
        name,
        {
          schemaFiles: [{ path: "schema.sql", text: schema }],
          ...own,
          code: `@global MySQL_Cursor cursor(&conn);\n${own.code}`,
        },
      ];
    }),
  );
}

/** Rule cases for a sketch on Wi-Fi. */
export function onWifi(cases: Record<string, string | { code: string; [option: string]: unknown }>, board = "nodemcu") {
  return Object.fromEntries(
    Object.entries(cases).map(([name, given]) => [
      name,
      { board, preamble: "wifi" as const, ...(typeof given === "string" ? { code: given } : given) },
    ]),
  );
}
