// Resolves a position in a string literal to the table or column that it names.

import { getSecrets } from "../sketch/secrets";
import { getPosition, getSourceFile, getStartPosition, type Position, type Span } from "../sketch/source";
import { hasPlaceholderIn } from "../sketch/sql/rendered";
import { getSentSql, type SentSql } from "../sketch/sql/sent";
import { mapSpanToSqlRange, mapSqlRangeToSpan } from "../sketch/sql/source-map";
import type { SqlRange } from "../sql/ast";
import { maskMessage } from "../sql/mask";
import { resolveNames } from "../sql/resolve/resolve-names";
import { describeColumn, describeTable } from "../sql/schema/describe";
import { type Column, canBeSameObject, findTable, isSameName, type Schema, type Table } from "../sql/schema/schema";
import { getPositionInDump } from "../sql/schema/strip-rows";
import { splitList } from "../sql/token-list";
import { getIdentifier, getTokenRange, isSymbol } from "../sql/tokens";
import type { Analysis } from "./analysis";

export interface SqlName {
  readonly span: Span;
  /** Plain text: the name with its type, then a line for each fact. */
  readonly title: string;
  readonly lines: readonly string[];
  /** The definition's location, in a schema file or in the sketch. */
  readonly definition: Definition | undefined;
}

export interface Definition extends Position {
  readonly file: string;
  /** For a schema file, the offset in its text after data rows were removed. */
  readonly offset?: number;
}

interface ResolvedName {
  readonly range: SqlRange;
  readonly table: Table;
  readonly column?: Column;
}

export function findSqlNameAt(analysis: Analysis, at: Span): SqlName | undefined {
  const { model, schema } = analysis;
  for (const sent of getSentSql(model)) {
    const offset = mapSpanToSqlRange(model.sources, sent, at)?.start;
    const found = offset === undefined ? undefined : resolveNameAt(sent, schema, offset);
    const span = found && mapSqlRangeToSpan(model.sources, sent, found.range);
    if (!found || !span) continue;
    const { table, column } = found;
    const [title = "", ...lines] = column ? describeColumn(table, column) : describeTable(table);
    const definition = LOCATORS[table.origin](analysis, found);
    const source = {
      file: `Defined in ${definition?.file}.`,
      sketch: "The sketch creates it.",
      comment: "Defined in a comment.",
    };
    const masked = lines.map((line) => maskMessage(line, getSecrets(analysis)));
    return { span, title, lines: [...masked, source[table.origin]], definition };
  }
  return undefined;
}

function resolveNameAt(sent: SentSql, schema: Schema, offset: number): ResolvedName | undefined {
  const containsOffset = (range: SqlRange | undefined): range is SqlRange =>
    !!range && range.start <= offset && offset < range.end;
  const statement = sent.statements.find(containsOffset);
  if (!statement) return undefined;
  const used = sent.statements.findLast(({ end, usedDatabase }) => usedDatabase && end <= offset)?.usedDatabase;
  const database = used ?? sent.database;
  const { tables, columns } = resolveNames(statement, {
    schema,
    database,
    isDynamic: (range) => hasPlaceholderIn(sent, range),
  });
  for (const [{ name, table: owner }, { origin }] of columns) {
    if (origin && containsOffset(name)) return { range: name, table: origin.table, column: origin.column };
    if (origin && containsOffset(owner)) return { range: owner, table: origin.table };
  }
  for (const [{ path }, table] of tables) if (containsOffset(path)) return table && { range: path, table };
  // The resolver skips TRUNCATE and other DDL.
  const use = statement.kind === "ddl" ? statement.tables.find(containsOffset) : undefined;
  const table = use && findTable(schema, { database: use.database ?? database, name: use.name });
  return use && table && { range: use, table };
}

type Locator = (analysis: Analysis, found: ResolvedName) => Definition | undefined;

const LOCATORS: Readonly<Record<Table["origin"], Locator>> = {
  file({ schema, schemaFiles }, { table, column }) {
    const location = schema.locations.get(column ?? table);
    const file = location && schemaFiles[location.script];
    return (
      location && file && { file: file.path, offset: location.offset, ...getPositionInDump(file.text, location.offset) }
    );
  },

  sketch({ model }, { table, column }) {
    for (const sent of getSentSql(model)) {
      for (const { verb, tables, tokens } of sent.statements) {
        const [created] = verb === "CREATE" ? tables : [];
        if (!created || !canBeSameObject({ ...created, database: created.database ?? sent.database }, table)) continue;
        const items = splitList(tokens.slice(tokens.findIndex((token) => isSymbol(token, "(")) + 1));
        const item = column && items.find(([first]) => isSameName(getIdentifier(first), column.name));
        const span = mapSqlRangeToSpan(model.sources, sent, item ? getTokenRange(item.slice(0, 1)) : created);
        if (span) return { file: span.file, ...getStartPosition(model.sources, span) };
      }
    }
    return undefined;
  },

  /** Searches the source text, since comment delimiters may interrupt the definition anywhere. */
  comment({ model }, { table, column }) {
    const toWordPattern = (name: string): string =>
      `(?<![\\w$])${name.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")}(?![\\w$])`;
    const head = new RegExp(`\\bCREATE\\s+TABLE\\b[^(;]{0,200}?(?=${toWordPattern(table.name)}[^(;.]*\\()`, "gi");
    const item = column && new RegExp(`[(,](?:[\\s/*\`"]|(?:--|#).*[\\r\\n])*(?=${toWordPattern(column.name)})`, "gi");
    for (const comment of model.comments) {
      const file = getSourceFile(model.sources, comment);
      head.lastIndex = comment.start;
      if (!/\bCREATE\b/i.test(comment.text) || (head.exec(file.text)?.index ?? Infinity) >= comment.end) continue;
      if (item) item.lastIndex = head.lastIndex;
      return { file: file.path, ...getPosition(file, item?.test(file.text) ? item.lastIndex : head.lastIndex) };
    }
    return undefined;
  },
};
