// The entry point of the SQL parser.

import type { Body, DialectFeature, Name, ParseError, Path, SqlRange } from "./ast";
import { readBody } from "./grammar/statements";
import { TokenCursor } from "./grammar/token-cursor";
import { getTokenRange, isKeyword, isSymbol, type SqlToken, tokenizeSql } from "./tokens";
import { listNodes, listNodesOutsideSubqueries, listTableSources } from "./walk";

const VERBS = {
  select: ["SELECT", "TABLE", "VALUES"],
  insert: ["INSERT"],
  replace: ["REPLACE"],
  update: ["UPDATE"],
  delete: ["DELETE"],
  call: ["CALL"],
  use: ["USE"],
  set: ["SET"],
  show: ["SHOW", "DESCRIBE", "DESC", "EXPLAIN"],
  ddl: ["CREATE", "ALTER", "DROP", "TRUNCATE", "RENAME"],
  transaction: ["START", "BEGIN", "COMMIT", "ROLLBACK", "SAVEPOINT", "RELEASE"],
} as const;

export type StatementKind = keyof typeof VERBS | "other";

const KINDS = new Map(
  Object.entries(VERBS).flatMap(([kind, verbs]) => verbs.map((verb) => [verb as string, kind as StatementKind])),
);
/** Next to a parse error, these tokens indicate a feature that the grammar lacks. */
const UNSUPPORTED_TOKEN = /^(SYSTEM_TIME|PORTION|PROCEDURE|TABLESAMPLE|QUALIFY|EXAMINED|XMLTABLE|LATERAL|[{\\])$/i;

export interface ObjectName extends SqlRange {
  readonly database: string | undefined;
  readonly name: string;
}

export interface TableUse extends ObjectName {
  readonly alias: string | undefined;
  /** Whether the statement may change the table. In an UPDATE or DELETE over a join, true for every joined table. */
  readonly written: boolean;
  /** Whether only a subquery names the table. */
  readonly nested: boolean;
}

export interface Statement extends SqlRange {
  readonly kind: StatementKind;
  /** In upper case, after any WITH clause; empty when the statement starts with no word. */
  readonly verb: string;
  readonly body: Body;
  /** Undefined if the whole statement was parsed. */
  readonly parseError: ParseError | undefined;
  readonly dialectFeatures: readonly DialectFeature[];
  readonly bareNames: readonly Name[];
  /** Without comments and the semicolon. */
  readonly tokens: readonly SqlToken[];
  readonly tables: readonly TableUse[];
  /** The procedure of a CALL. */
  readonly procedure: ObjectName | undefined;
  /** The database of a USE. */
  readonly usedDatabase: string | undefined;
  /** Whether the reply is a result set. Undefined when only the server knows, as for CALL. */
  readonly returnsRows: boolean | undefined;
}

/** The sql_mode flags that change how SQL is tokenized. */
export interface QuotingMode {
  readonly backslashEscapes?: boolean;
  readonly ansiQuotes?: boolean;
}

/** Splits `sql` into statements, omits empty ones, and parses each. Never throws. */
export function parseStatements(
  sql: string,
  { backslashEscapes = true, ansiQuotes = false }: QuotingMode = {},
): Statement[] {
  const groups: SqlToken[][] = [[]];
  let hasHiddenCode = false;
  for (const token of tokenizeSql(sql, backslashEscapes)) {
    const group = groups.at(-1) ?? [];
    if (isSymbol(token, ";") && !definesProgram(group)) groups.push([]);
    else if (token.kind !== "comment") group.push(token);
    else hasHiddenCode ||= /^\/\*M?!/.test(token.text);
  }
  return groups
    .filter((tokens) => tokens.length > 0)
    .map((tokens) => parseStatement(tokens, ansiQuotes, hasHiddenCode));
}

/** A stored program's body holds semicolons of its own, and runs to the end of the text. */
function definesProgram(tokens: readonly SqlToken[]): boolean {
  if (isKeyword(tokens[0], "BEGIN") && isKeyword(tokens[1], "NOT")) return true;
  if (!isKeyword(tokens[0], "CREATE")) return false;
  const object = tokens.find((token) => isKeyword(token, "PROCEDURE", "FUNCTION", "TRIGGER", "EVENT", "TABLE", "VIEW"));
  return !!object && !isKeyword(object, "TABLE", "VIEW") && tokens.some((token) => isKeyword(token, "BEGIN"));
}

function parseStatement(tokens: readonly SqlToken[], ansiQuotes: boolean, hasHiddenCode: boolean): Statement {
  const cursor = new TokenCursor(tokens, ansiQuotes);
  const body = readBody(cursor);
  if (cursor.peek()) cursor.fail();
  const { parseError, dialectFeatures, bareNames } = cursor;
  const isUnsupported =
    parseError &&
    tokens
      .slice(Math.max(0, parseError.tokenIndex - 1), parseError.tokenIndex + 2)
      .some(({ text }) => UNSUPPORTED_TOKEN.test(text));
  const first = tokens[0] as SqlToken;
  const range = getTokenRange(tokens);
  const bodyVerb = { select: "SELECT", compound: "SELECT", update: "UPDATE", delete: "DELETE" }[body.kind as string];
  const verb = bodyVerb ?? (first.kind === "word" ? first.text.toUpperCase() : "");
  const kind = KINDS.get(verb) ?? "other";
  return {
    ...{ ...range, kind, verb, body, dialectFeatures, bareNames, tokens },
    parseError: hasHiddenCode
      ? { tokenIndex: 0, expected: undefined, ...range, kind: "unsupported" }
      : isUnsupported
        ? { ...parseError, kind: "unsupported" }
        : parseError,
    tables: listTableUses(body),
    procedure: body.kind === "call" ? toObjectName(body.procedure) : undefined,
    usedDatabase: (body.kind === "use" && body.database.text) || undefined,
    returnsRows: returnsRows(kind, body),
  };
}

export function toObjectName({ database, name, start, end }: Path): ObjectName {
  return { database: database?.text, name: name.text, start, end };
}

function listTableUses(body: Body): TableUse[] {
  const nodes = listNodes(body);
  const common = nodes.flatMap((node) => ("with" in node ? node.with : []));
  const inner = new Set(common.flatMap(({ query }) => listNodes(query)));
  const outermost = new Set(listNodesOutsideSubqueries(body));
  const written =
    body.kind === "insert"
      ? [body.target]
      : body.kind === "ddl"
        ? body.tables
        : body.kind === "update" || body.kind === "delete"
          ? listTableSources(body.from)
          : [];
  return nodes.flatMap((node) => {
    if (node.kind !== "table" || node.path.name.text === "") return [];
    if (!node.path.database && common.some(({ name }) => name.text === node.path.name.text)) return [];
    const nested = !outermost.has(node) || inner.has(node);
    return { ...toObjectName(node.path), alias: node.alias?.text, written: written.includes(node), nested };
  });
}

function returnsRows(kind: StatementKind, body: Body): boolean | undefined {
  if (kind === "call" || kind === "other") return undefined;
  if (kind === "select")
    return !listNodesOutsideSubqueries(body).some((node) => node.kind === "select" && node.hasInto);
  return kind === "show" || ("returning" in body && body.returning.length > 0);
}
