import { getTokenEnd, isKeyword, isSymbol, quoteIdentifier, type SqlToken, tokenizeSql } from "../tokens";

const VERSIONED_COMMENT = /^\/\*M?!\d*/;
/** Excludes a column named `delimiter`, which is followed by its type. */
const DELIMITER_LINE = /(?:^|\n)[ \t]*DELIMITER[ \t]+(?!\w*(?:CHAR|TEXT|INT|ENUM|BINARY)\b)(\S+)[ \t]*(?=\r?\n|$)/gi;
/**
 * The database comments of mysqldump and of phpMyAdmin, which translates them. Neither tool writes a USE by default.
 */
const DUMP_HEADERS = [
  /^-- Host: .*\sDatabase: (\S.*)$/,
  /^-- (?:Database|Datenbank|Base de d\w+|Banco de dados)\s?: `(.+)`$/u,
];

export interface ScriptStatement {
  /** As written, without the comments around it. */
  readonly sql: string;
  /** Excludes comments, but includes the content of versioned ones. */
  readonly tokens: SqlToken[];
}

/** Splits a file as the command-line client does, following its DELIMITER lines. Token offsets refer to `script`. */
export function splitScript(script: string): ScriptStatement[] {
  const text = (script.includes("\n") ? script : script.replaceAll("\r", "\n")).replace(/^\uFEFF/, " ");
  const sections: ScriptStatement[][] = [];
  const lines = new RegExp(DELIMITER_LINE);
  let [start, delimiter] = [0, ";"];
  for (let line = lines.exec(text); ; line = lines.exec(text)) {
    const statements = splitSection(text.slice(start, line?.index), start, delimiter);
    const last = statements.at(-1)?.tokens.at(-1);
    if (line && last?.kind === "name" && last.unclosed) {
      // The line is part of a name.
      lines.lastIndex = text.indexOf("`", line.index) + 1 || text.length;
      continue;
    }
    sections.push(statements);
    if (!line) return sections.flat();
    [start, delimiter] = [lines.lastIndex, line[1] ?? ";"];
  }
}

/** Replaces no-break spaces, which text copied from a web page has and which would become part of names. */
export function normalizeSpaces(script: string): string {
  if (!script.includes("\u00a0")) return script;
  const words = tokenizeSql(script).filter(({ kind }) => kind === "word");
  const inWords = new Set(
    words.flatMap(({ text, start }) => Array.from(text.matchAll(/\u00a0/g), ({ index }) => start + index)),
  );
  return script.replace(/\u00a0/g, (space, index: number) => (inWords.has(index) ? " " : space));
}

/** Under another delimiter, a semicolon is part of a routine's body. */
function splitSection(section: string, offset: number, delimiter: string): ScriptStatement[] {
  if (delimiter === ";") return splitStatements(section, offset, ";");
  let next = offset;
  return section.split(delimiter).flatMap((piece) => {
    const start = next;
    next += piece.length + delimiter.length;
    return splitStatements(piece, start);
  });
}

/** A dump's database comment is returned as the equivalent USE statement. */
function splitStatements(source: string, offset: number, terminator?: string): ScriptStatement[] {
  const statements: ScriptStatement[] = [];
  let tokens: SqlToken[] = [];
  let [start, end] = [0, 0];
  const finish = (): void => {
    if (tokens.length > 0)
      statements.push({ sql: source.slice(start, end).replaceAll("\r\n", "\n"), tokens: normalizeQuotedNames(tokens) });
    tokens = [];
  };
  for (const token of tokenizeSql(source)) {
    if (token.text === terminator) {
      finish();
      continue;
    }
    const significantTokens = token.kind === "comment" ? tokenizeVersionedComment(token) : [token];
    if (tokens.length === 0) start = token.start;
    if (significantTokens.length > 0) end = getTokenEnd(token);
    for (const each of significantTokens) tokens.push(offset === 0 ? each : { ...each, start: each.start + offset });
    if (token.kind !== "comment") continue;
    const database = DUMP_HEADERS.map((header) => header.exec(token.text.trimEnd())?.[1]).find(Boolean);
    if (database) statements.push(...splitStatements(`USE ${quoteIdentifier(database)}`, offset + token.start));
  }
  finish();
  return statements;
}

/** Replaces the double quotes of ANSI_QUOTES names with backticks, which mean the same in every mode. */
function normalizeQuotedNames(tokens: SqlToken[]): SqlToken[] {
  const isDoubleQuoted = (token: SqlToken | undefined): boolean => token?.kind === "string" && token.text[0] === '"';
  if (!isKeyword(tokens[0], "CREATE", "ALTER")) return tokens;
  const bracket = tokens.findIndex((token) => isSymbol(token, "("));
  const table = tokens.findIndex((token) => isKeyword(token, "TABLE"));
  const name = tokens.slice(table + 1).find((token) => !isKeyword(token, "IF", "NOT", "EXISTS"));
  const firstColumn = isKeyword(tokens[0], "CREATE") ? tokens[bracket + 1] : undefined;
  if (table < 0 || !(isDoubleQuoted(name) || isDoubleQuoted(firstColumn))) return tokens;
  // Manually written files use double quotes for both names and strings.
  const isValue = (index: number): boolean => isKeyword(tokens[index - 1], "DEFAULT", "COMMENT");
  return tokens.map((token, index) =>
    isDoubleQuoted(token) && !token.unclosed && !isValue(index)
      ? { ...token, kind: "name", text: quoteIdentifier(token.text.slice(1, -1).replaceAll('""', '"')) }
      : token,
  );
}

function tokenizeVersionedComment(comment: SqlToken): SqlToken[] {
  const opening = VERSIONED_COMMENT.exec(comment.text)?.[0].length;
  // MariaDB's dumps open with a client command in a comment for a version that will never exist.
  if (opening === undefined || comment.text.includes("!999999")) return [];
  return tokenizeSql(comment.text.slice(opening, -2))
    .filter((token) => token.kind !== "comment")
    .map((token) => ({ ...token, start: token.start + comment.start + opening }));
}
