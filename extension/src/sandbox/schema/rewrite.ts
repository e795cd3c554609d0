// Rewrites SQL that was written for MySQL 8 or for another account, so that the sandbox's MariaDB accepts it.

const QUOTED = /'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"|`[^`]*`/.source;
/** Excludes versioned comments, which the server executes. */
const COMMENT = /(?:-- |#)[^\n]*|\/\*(?!M?!).*?\*\//.source;
const MYSQL_COLLATION = /utf8mb4_(?:[a-z]+_)*0900_([a-z_]+)/.source;
const ACCOUNT_PART = `(?:${QUOTED}|[\\w.%$-]+)`;
const COLLATIONS = new RegExp(
  `\\b(COLLATE\\s*=?\\s*|collation_\\w+\\s*=\\s*)(['"\`]?)${MYSQL_COLLATION}\\2|${QUOTED}|${COMMENT}`,
  "gis",
);
const DEFINERS = new RegExp(
  `\\b(DEFINER\\s*=\\s*${ACCOUNT_PART}(?:\\s*\\(\\s*\\)|\\s*@\\s*${ACCOUNT_PART})?)|${QUOTED}|${COMMENT}`,
  "gis",
);

export function withMariaDbCollations(sql: string): string {
  if (!sql.includes("_0900_")) return sql;
  return sql.replace(COLLATIONS, (whole, before: string | undefined, _quote, kind: string) =>
    before === undefined ? whole : `${before}${/bin|cs/i.test(kind) ? "utf8mb4_bin" : "utf8mb4_general_ci"}`,
  );
}

/** Removes DEFINER clauses, whose accounts do not exist in the sandbox. */
export function withoutDefiners(sql: string): string {
  return sql.replace(DEFINERS, (whole, definer: string | undefined) => (definer === undefined ? whole : ""));
}
