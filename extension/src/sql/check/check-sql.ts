// The entry point of the SQL checks. It runs the other files of this directory on each statement.

import { ERRNO, isErrno } from "../../protocol/errno";
import type { SqlRange } from "../ast";
import { getDestinations } from "../resolve/destinations";
import type { Catalog } from "../resolve/resolution";
import { resolveNames } from "../resolve/resolve-names";
import { hasSqlMode, type ServerInfo } from "../server-info";
import { parseStatements, type QuotingMode, type Statement } from "../statement";
import { checkColumns } from "./columns";
import { checkConditions } from "./conditions";
import {
  findHolesInRange,
  type SketchContext,
  type SqlDiagnostic,
  type SqlEdit,
  type SqlHole,
  type StatementContext,
} from "./context";
import { checkCounts } from "./counts";
import { checkGrouping } from "./grouping";
import { checkKeys } from "./keys";
import { canChangeStructure, checkDialect, checkSyntax, type Recheck } from "./syntax";
import { checkTables } from "./tables";
import { checkValues } from "./values";

export interface SqlCheckResult {
  readonly problems: readonly SqlDiagnostic[];
  /** False if the grammar does not cover some of the text, or a hole may change its structure. */
  readonly isFullyChecked: boolean;
}

export type SqlCheckOptions = Pick<Catalog, "schema" | "database"> & SketchContext;

export function getQuotingMode(server: ServerInfo | undefined): QuotingMode {
  return {
    backslashEscapes: !hasSqlMode(server, "NO_BACKSLASH_ESCAPES"),
    ansiQuotes: hasSqlMode(server, "ANSI_QUOTES", "ANSI"),
  };
}

/** Reports what the schema's server would reject or silently change in `sql`. `statements` is `sql`, parsed. */
export function checkSql(
  sql: string,
  options: SqlCheckOptions,
  statements: readonly Statement[] = parseStatements(sql, getQuotingMode(options.schema.server)),
): SqlCheckResult {
  if (hasSqlMode(options.schema.server, "ORACLE")) return { problems: [], isFullyChecked: false };
  const problems: SqlDiagnostic[] = [];
  let isFullyChecked = true;
  let { database } = options;
  for (const [index, statement] of statements.entries()) {
    const statementOptions = { ...options, database, holes: findHolesInRange(options.holes, statement) };
    const syntaxError =
      checkSyntax(sql, statement, statementOptions.holes, createRecheck(sql, index, statementOptions)) ??
      checkStrayClause(statement, statements[index - 1]);
    if (syntaxError) return { problems: [...problems, syntaxError], isFullyChecked };
    isFullyChecked &&=
      !statement.parseError && !statementOptions.holes.some((hole) => canChangeStructure(hole, statement.tokens));
    if (!statement.parseError) problems.push(...checkParsedStatement(sql, statement, statementOptions));
    // A quote in a fragment decides where the following statements begin.
    if (statementOptions.holes.some(({ isFragment }) => isFragment)) break;
    database = statement.usedDatabase ?? database;
  }
  return { problems, isFullyChecked };
}

/** A semicolon before WHERE ends the statement, which then runs on every row. */
function checkStrayClause({ verb, start, end }: Statement, previous: Statement | undefined): SqlDiagnostic | undefined {
  if (!previous || !/^(WHERE|VALUES|ORDER|LIMIT|AND|FROM)$/.test(verb)) return undefined;
  const fix = { title: "Remove the semicolon", edits: [{ start: previous.end, end: start, text: " " }] };
  return {
    topic: "syntax",
    severity: "error",
    errno: ERRNO.syntax,
    start,
    end: Math.min(end, start + verb.length),
    isStructural: true,
    cause: `A semicolon has ended the statement before this ${verb}`,
    suggestion: "Remove it.",
    fix,
  };
}

function checkParsedStatement(sql: string, statement: Statement, options: SqlCheckOptions): SqlDiagnostic[] {
  const { holes, schema } = options;
  const catalog = {
    schema,
    database: options.database,
    isDynamic: (range: SqlRange): boolean => findHolesInRange(holes, range).length > 0,
  };
  const resolution = resolveNames(statement, catalog);
  const context: StatementContext = {
    ...options,
    ...catalog,
    sql,
    statement,
    resolution,
    destinations: getDestinations(statement, resolution, catalog),
  };
  const names = [...checkDialect(context), ...checkTables(context)];
  // A hole may supply the table, alias or column that seems to be missing.
  if (holes.some((hole) => canChangeStructure(hole, statement.tokens) && !endsComparison(sql, hole, statement)))
    return names;
  const counts = checkCounts(context);
  const columns = checkColumns(context);
  // If a value is missing, the others are paired with the wrong columns.
  const isShifted =
    counts.some((problem) => isErrno(problem, "valueCountMismatch", "columnSpecifiedTwice")) ||
    (statement.body.kind === "insert" && holes.some(({ kind }) => kind === "sql") && hasShortRow(context));
  const values = isShifted ? [] : [...checkValues(context), ...checkKeys(context)];
  const problems = [...names, ...columns, ...counts, ...checkGrouping(context), ...values, ...checkConditions(context)];
  return [...resolution.tables.values()].some((table) => table?.mayHaveTrigger)
    ? problems.map(downgradeForTrigger)
    : problems;
}

/** A trigger can fill a column that is left out or NULL, and change a key. */
function downgradeForTrigger(problem: SqlDiagnostic): SqlDiagnostic {
  if (problem.severity !== "error" || !isErrno(problem, "nullNotAllowed", "duplicateKey", "noDefaultValue"))
    return problem;
  const suggestion = `${problem.suggestion} If a trigger sets this value, save the schema with a login that has the TRIGGER privilege.`;
  return { ...problem, severity: "warning", suggestion };
}

function endsComparison(sql: string, hole: SqlHole, statement: Statement): boolean {
  return !hole.isFragment && hole.end === statement.end && /[=<>]\s*$/.test(sql.slice(0, hole.start));
}

function hasShortRow({ statement: { body }, resolution }: StatementContext): boolean {
  if (body.kind !== "insert") return false;
  const expectedCount = body.columns?.length ?? resolution.tables.get(body.target)?.columns.length ?? 0;
  return body.rows.some(({ values }) => values.length < expectedCount);
}

function createRecheck(sql: string, index: number, options: SqlCheckOptions): Recheck {
  return (edits) => {
    const edited = applySqlEdits(sql, edits);
    const statement = parseStatements(edited, getQuotingMode(options.schema.server))[index];
    if (!statement || statement.parseError || statement.tokens.some(({ unclosed }) => unclosed))
      return { errorTokenIndex: statement?.parseError?.tokenIndex ?? 0 };
    const holes = options.holes.map((hole) => {
      const shift = edits.reduce(
        (sum, { start, end, text }) => sum + (end <= hole.start ? text.length - (end - start) : 0),
        0,
      );
      return { ...hole, start: hole.start + shift, end: hole.end + shift };
    });
    return {
      errorCount: checkParsedStatement(edited, statement, { ...options, holes }).filter(
        ({ severity }) => severity !== "info",
      ).length,
    };
  };
}

export function applySqlEdits(sql: string, edits: readonly SqlEdit[]): string {
  return edits
    .toSorted((a, b) => b.start - a.start)
    .reduce((text, { start, end, text: added }) => text.slice(0, start) + added + text.slice(end), sql);
}
