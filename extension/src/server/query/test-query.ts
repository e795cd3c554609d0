// Test Query (the query command): fills a query with sample values, executes it safely, and reports the result.

import type { Analysis } from "../../analysis/analysis";
import { InputError } from "../../base/input-error";
import type { LearnedResult } from "../../memory/row-cost";
import { isErrno } from "../../protocol/errno";
import { usesUtf8 } from "../../sketch/charset";
import type { Query, SketchModel } from "../../sketch/model";
import { getSecrets } from "../../sketch/secrets";
import type { Span } from "../../sketch/source";
import { countUtf8Bytes, enumerateChoices, renderText, type StringTemplate } from "../../sketch/string-template";
import type { SqlRange } from "../../sql/ast";
import { maskMessage, maskSql, type Secrets } from "../../sql/mask";
import {
  type Column,
  EMPTY_SCHEMA,
  findColumn,
  findTable,
  quoteQualifiedName,
  type Table,
} from "../../sql/schema/schema";
import { parseStatements } from "../../sql/statement";
import { readTable } from "../read-schema";
import { Session, type VerifiedLogin } from "../session";
import { type ConnectionOptions, getDefaultDatabase } from "../target";
import { useDatabase } from "../validate";
import { verifyServerLogin } from "../verify-login";
import type { Charset } from "../wire/profiles";
import {
  type BoardCost,
  checkBoardLimits,
  checkBoardLogin,
  computeBoardCost,
  measureResultColumns,
  type QueryNote,
} from "./board-limits";
import { type Execution, executeStatement, NOT_RUN, toExecutionError } from "./execute";
import { type FillContext, type FilledQuery, fillQuery, type Sample, type SampleChoice } from "./fill-query";
import { findErrorRange, toSourceSpan } from "./locate";
import { maskExecution, maskSamples } from "./mask-passwords";
import { findSlots, type Slot } from "./slots";
import { summarizeExecution } from "./summary";
import { canPrintFloats, checkQueryText } from "./text-notes";

const DEFAULT_LIMITS = { rowLimit: 200, seconds: 10 } as const;

/** One of the texts that a query can have. */
export interface QueryCase {
  readonly query: Query;
  readonly text: StringTemplate;
}

export interface QueryTestOptions extends SampleChoice {
  readonly signal: AbortSignal;
  readonly commit?: boolean;
  readonly rowLimit?: number;
  readonly seconds?: number;
}

export interface QueryResult extends Execution {
  /** The SQL as it was sent, with passwords masked. */
  readonly sql: string;
  readonly sqlBytes: number;
  /** The sample values, with passwords masked. */
  readonly samples: readonly Sample[];
  /** The unmasked value of each of `samples`. It must never be displayed. */
  readonly sentValues: Readonly<Record<string, string | undefined>>;
  /** Whether the board may send a different text. A note states why. */
  readonly isGuess: boolean;
  /** Whether the server accepted the statement. */
  readonly ok: boolean;
  /** The overall status, including problems that would occur on the board. */
  readonly status: "pass" | "warn" | "fail";
  readonly executed: boolean;
  readonly message: string;
  /** The location of the server's error, in `sql` and in the sketch. */
  readonly errorRange: SqlRange | undefined;
  readonly errorSpan: Span | undefined;
  /** One for each of `sets`. */
  readonly costs: readonly BoardCost[];
  readonly notes: readonly QueryNote[];
  readonly learned: LearnedResult | undefined;
}

export function listQueryCases(queries: readonly Query[]): QueryCase[] {
  return queries.flatMap((query) => query.variants.map((text) => ({ query, text })));
}

/** Throws for a name that no placeholder has, so that a typo cannot leave a sample value in a committed statement. */
export function checkValueNames(cases: readonly QueryCase[], names: readonly string[]): void {
  const known = [...new Set(cases.flatMap(({ text }) => findSlots(text).map(({ name }) => name)))];
  const unknownName = names.find((name) => !known.includes(name));
  if (unknownName !== undefined)
    throw new InputError(`No query has a value named ${unknownName}. They have: ${known.join(", ") || "none"}.`);
}

/** Returns a function that tests query cases, and verifies each login once. It throws only when canceled. */
export function createQueryTester(
  analysis: Analysis,
  options: QueryTestOptions,
): (connectionOptions: ConnectionOptions, tested: QueryCase) => Promise<QueryResult> {
  const verifiedLogins = new Map<ConnectionOptions, Promise<VerifiedLogin>>();
  const board = { printsFloats: canPrintFloats(analysis) };
  return async (connectionOptions, tested) => {
    const verifiedLogin = verifiedLogins.get(connectionOptions) ?? verifyServerLogin(connectionOptions, options.signal);
    verifiedLogins.set(connectionOptions, verifiedLogin);
    const database = getDefaultDatabase(tested.query.database, connectionOptions.database);
    // A statement is committed once, not once for each text that its values can have.
    const choices = enumerateChoices(tested.text).slice(0, options.commit || options.widest ? 1 : undefined);
    const results: QueryResult[] = [];
    for (const choice of choices) {
      const attempt = await tryQuery(verifiedLogin, database, analysis, tested, { ...options, board, choice });
      const result = toQueryResult(analysis, tested, attempt);
      if (result.status === "fail") return result;
      results.push(result);
    }
    return results.reduce((shown, result) => (shown.status === "pass" && result.status === "warn" ? result : shown));
  };
}

interface QueryAttempt {
  readonly filled: FilledQuery;
  readonly execution: Execution;
  readonly verifiedLogin: VerifiedLogin | undefined;
  /** The statement's tables, as the server has them. */
  readonly tables: readonly Table[];
}

/** Each text has a connection of its own. */
async function tryQuery(
  pendingLogin: Promise<VerifiedLogin>,
  database: string | undefined,
  { model }: Analysis,
  { query, text }: QueryCase,
  options: QueryTestOptions & FillContext,
): Promise<QueryAttempt> {
  const { signal, commit = false, rowLimit = DEFAULT_LIMITS.rowLimit, seconds = DEFAULT_LIMITS.seconds } = options;
  const charset = getCharset(model);
  let filled = fillQuery(query, text, options);
  let verifiedLogin: VerifiedLogin | undefined;
  let tables: readonly Table[] = [];
  try {
    verifiedLogin = await pendingLogin;
    if (filled.problem) throw new InputError(filled.problem);
    const sessionOptions = { signal, charset, timeLimitMs: seconds * 1000, multipleStatements: commit };
    const execution = await Session.use(verifiedLogin, sessionOptions, async (session) => {
      const rejection = database ? await useDatabase(session, database) : undefined;
      if (rejection) throw rejection;
      const [[mode = ""] = []] = await session.queryRows("SELECT @@sql_mode");
      const backslashEscapes = !mode.includes("NO_BACKSLASH_ESCAPES");
      tables = await readTables(session, text, filled.sql, database);
      filled = fillQuery(query, text, { ...options, getColumn: (slot) => findSlotColumn(slot, tables, database) });
      // Cut before its WHERE, a statement would change every row.
      if (commit && filled.cut) throw new InputError("Not committed, because the board cuts this text off.");
      return executeStatement(session, filled.sql, { database, charset, backslashEscapes, rowLimit, commit });
    });
    return { filled, execution, verifiedLogin, tables };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return {
      filled,
      execution: { ...NOT_RUN, mode: "unchecked", error: toExecutionError(error) },
      verifiedLogin,
      tables,
    };
  }
}

function toQueryResult(
  analysis: Analysis,
  { query, text }: QueryCase,
  { filled, execution, verifiedLogin, tables }: QueryAttempt,
): QueryResult {
  const { model, schema } = analysis;
  const { error, mode, sets } = execution;
  const secrets: Secrets = { ...getSecrets(analysis), schema: tables.length > 0 ? { ...schema, tables } : schema };
  const shown = maskExecution(execution, filled.sql, secrets);
  const errorRange = error?.errno ? findErrorRange(filled.sql, error.message) : undefined;
  const costs = sets.map((set) => computeBoardCost(analysis, query, set));
  const found = filled.problem
    ? []
    : [
        ...checkQueryText(analysis, query, text, filled),
        ...checkBoardLimits(analysis, filled.sql, getCharset(model), shown, costs),
        ...(verifiedLogin ? checkBoardLogin(model, verifiedLogin, query.connect) : []),
      ];
  const notes = found.map((note) => ({ ...note, text: maskMessage(note.text, secrets) }));
  const has = (status: QueryNote["status"]): boolean => notes.some((note) => note.status === status);
  // The error may be caused by the guessed text, not by the sketch.
  const mayBeGuessError = query.uncertainty !== undefined && (isErrno(error, "syntax") || filled.problem !== undefined);
  const mayHaveWarnings = execution.warnings.length > 0 || execution.areWarningsUnknown === true;
  const isUncertain = has("warn") || mayBeGuessError || mayHaveWarnings || mode === "unchecked";
  const sql = maskSql(filled.sql, secrets);
  return {
    ...shown,
    sql,
    sqlBytes: countUtf8Bytes(filled.sql),
    samples: maskSamples(filled, secrets),
    sentValues: Object.fromEntries(filled.samples.map(({ name, value }) => [name, value])),
    isGuess: query.uncertainty !== undefined || filled.problem !== undefined || notes.some(({ isGuess }) => isGuess),
    ok: !error,
    status: (error && !mayBeGuessError) || has("fail") ? "fail" : isUncertain ? "warn" : "pass",
    executed: mode !== "validated" && mode !== "unchecked",
    message: summarizeExecution(shown, filled.sql),
    errorRange: sql === filled.sql ? errorRange : undefined,
    errorSpan: errorRange && toSourceSpan(model.sources, filled, errorRange),
    costs,
    notes,
    learned: sets[0] && { sql: renderText(text), columns: measureResultColumns(sets[0]) },
  };
}

function getCharset(model: SketchModel): Charset {
  return usesUtf8(model) ? "utf8mb4" : "latin1";
}

/** Reads the tables whose columns the placeholders fill, and the target of an INSERT without a column list. */
async function readTables(
  session: Session,
  text: StringTemplate,
  sql: string,
  database: string | undefined,
): Promise<Table[]> {
  const unlisted = parseStatements(sql).flatMap(({ body, tables }) =>
    body.kind === "insert" && !body.columns ? tables.slice(0, 1) : [],
  );
  const used = [...findSlots(text).flatMap(({ column }) => column?.table ?? []), ...unlisted];
  const tables = new Map<string, Table | undefined>();
  for (const table of used) {
    const name = { database: table.database ?? database, name: table.name };
    if (!tables.has(quoteQualifiedName(name))) tables.set(quoteQualifiedName(name), await readTable(session, name));
  }
  return [...tables.values()].filter((table) => table !== undefined);
}

function findSlotColumn({ column }: Slot, tables: readonly Table[], database: string | undefined): Column | undefined {
  const tableName = column && { database: column.table.database ?? database, name: column.table.name };
  const table = tableName && findTable({ ...EMPTY_SCHEMA, tables }, tableName);
  if (!column || !table) return undefined;
  return typeof column.key === "number" ? table.columns[column.key] : findColumn(table, column.key);
}
