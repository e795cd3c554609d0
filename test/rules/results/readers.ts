export const BADGES_SCHEMA = `CREATE DATABASE d CHARACTER SET utf8mb4; USE d;
CREATE TABLE badges (
  id INT AUTO_INCREMENT PRIMARY KEY, tag VARCHAR(8) NOT NULL, owner VARCHAR(60) NOT NULL, pin INT NOT NULL, credit INT,
  temp DECIMAL(4,1) NOT NULL, state ENUM('ON','OFF') NOT NULL, seen DATETIME NOT NULL, lit BIT NOT NULL,
  setting VARCHAR(10) NOT NULL, remark TEXT
);
CREATE TABLE presses (strokes INT NOT NULL);`;

export const SCHEMA_FILES = [{ path: "schema.sql", text: BADGES_SCHEMA }];

/** A case whose body runs for each `row` of a cursor. */
export function createCursorLoopCase(list: string, body: string, options: object = {}) {
  const code = `MySQL_Cursor cursor(&conn);
if (!cursor.execute("SELECT ${list.includes(" FROM ") ? list : `${list} FROM d.badges`}")) return;
column_names *columns = cursor.get_columns();
while (row_values *row = cursor.get_next_row()) {
${body}
}`;
  return { code, schemaFiles: SCHEMA_FILES, ...options };
}

/** The same with the bundled library's `next_row()`. */
export function createStreamedCase(list: string, body: string, options: object = {}) {
  const code = `if (!conn.query(F("SELECT ${list.includes(" FROM ") ? list : `${list} FROM d.badges`}"))) return;
while (conn.next_row()) {
${body}
}`;
  return createBundledCase(code, options);
}

export function createBundledCase(code: string, options: object = {}) {
  return { code, schemaFiles: SCHEMA_FILES, library: "bundled" as const, ...options };
}

export function createStockCase(code: string, options: object = {}) {
  return { code: `@global MySQL_Cursor cursor(&conn);\n${code}`, schemaFiles: SCHEMA_FILES, ...options };
}
