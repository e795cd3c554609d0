import { type Command, InvalidArgumentError } from "commander";
import { InputError } from "../../base/input-error";
import { describeCost } from "../../server/query/board-limits";
import type { QueryCase, QueryResult } from "../../server/query/test-query";
import type { ConnectionOptions } from "../../server/target";
import type { ConnectCall, Query } from "../../sketch/model";
import { resolveConnectionOptions } from "../connection-options";
import { runInterruptible } from "../interrupt";
import { printJson } from "../json/common";
import { type TestedQuery, toCellJson, toQueryJson } from "../json/query";
import { type LoadedSketch, loadSketch } from "../load-sketch";
import { addSketchCommand, parsePositiveInteger, type SharedOptions } from "../options";
import { EXIT_FAILED, escapeControlCharacters, formatDiagnostic, getFileLocation } from "../output";
import { addSandboxOptions, type SandboxOptions, withSandbox } from "../sandbox-option";

interface QueryOptions extends SharedOptions, SandboxOptions {
  readonly line?: number;
  readonly commit?: boolean;
  readonly widest?: boolean;
  readonly value?: Readonly<Record<string, string>>;
  readonly rowLimit?: number;
  readonly timeLimit?: number;
}

export function registerQuery(program: Command): void {
  addSandboxOptions(
    addSketchCommand(program, "query", "test the sketch's queries on the server; changes data only with --commit"),
  )
    .option("--download", "allow downloading the embedded server")
    .option("--line <number>", "test only the query on this line", parsePositiveInteger)
    .option("--commit", "commit the statements; also runs those that cannot be rolled back")
    .option("--widest", "use the widest values that the sketch can send")
    .option("--value <name=text>", "the value of a variable; repeatable", collectNamedValue)
    .option("--row-limit <rows>", "the maximum number of rows (default: 200)", parsePositiveInteger)
    .option("--time-limit <seconds>", "the timeout of each statement (default: 10)", parsePositiveInteger)
    .action((path: string, options: QueryOptions) => runInterruptible((signal) => runQuery(path, options, signal)));
}

async function runQuery(path: string, options: QueryOptions, signal: AbortSignal): Promise<void> {
  const sketch = await loadSketch(path, options, { schemaPaths: options.schema });
  const { listQueryCases, checkValueNames, createQueryTester } = await import("../../server/query/test-query");
  const cases = listQueryCases(chooseQueries(sketch, options.line));
  checkValueNames(cases, Object.keys(options.value ?? {}));
  const testQuery = createQueryTester(sketch.analysis, {
    ...options,
    values: options.value,
    seconds: options.timeLimit,
    signal,
  });
  const results: TestedQuery[] = [];
  const recordResult = ({ query }: QueryCase, result: QueryResult): void => {
    results.push({ query, result });
    if (!options.json) console.log(escapeControlCharacters(formatResult(sketch, query, result).join("\n")));
  };
  if (options.sandbox) {
    const { openQueryEndpoint } = await import("../../sandbox/query-endpoint");
    await withSandbox(sketch, options, signal, async (sandbox, plan) => {
      const { connectionOptions, explainSandboxLimit } = await openQueryEndpoint(
        sandbox,
        plan,
        options.commit ?? false,
      );
      for (const queryCase of cases)
        recordResult(queryCase, explainSandboxLimit(await testQuery(connectionOptions, queryCase)));
    });
  } else {
    for (const { queryCase, connectionOptions } of attachConnectionOptions(sketch, cases, options))
      recordResult(queryCase, await testQuery(connectionOptions, queryCase));
  }
  if (options.json) printJson(toQueryJson(sketch, results));
  else if (results.length === 0) console.log("The sketch sends no query.");
  if (results.some(({ result }) => result.status === "fail")) process.exitCode = EXIT_FAILED;
}

/** Resolves every login first, so that a missing one throws before any statement is committed. */
function attachConnectionOptions(
  { analysis }: LoadedSketch,
  cases: readonly QueryCase[],
  options: QueryOptions,
): { queryCase: QueryCase; connectionOptions: ConnectionOptions }[] {
  const optionsByConnectCall = new Map<ConnectCall | undefined, ConnectionOptions>();
  return cases.map((queryCase) => {
    const connect = queryCase.query.connect ?? analysis.model.connects[0];
    const connectionOptions = optionsByConnectCall.get(connect) ?? resolveConnectionOptions(connect, options);
    optionsByConnectCall.set(connect, connectionOptions);
    return { queryCase, connectionOptions };
  });
}

/** `line` selects the queries that are sent on that line, or else those whose SQL text is on it. */
function chooseQueries(sketch: LoadedSketch, line: number | undefined): readonly Query[] {
  const { queries } = sketch.analysis.model;
  if (line === undefined) return queries;
  const containsLine = (span: Query["span"]): boolean =>
    getFileLocation(sketch, span).line <= line && line <= getFileLocation(sketch, { ...span, start: span.end }).line;
  const byCall = queries.filter(({ span }) => containsLine(span));
  const chosen =
    byCall.length > 0
      ? byCall
      : queries.filter(({ variants }) => variants.flat().some(({ span }) => containsLine(span)));
  if (chosen.length > 0) return chosen;
  const lines = queries.map(({ span }) => getFileLocation(sketch, span).line).join(", ");
  throw new InputError(
    `There is no query on line ${line}. ${lines ? `The queries are on lines ${lines}.` : "The sketch sends none."}`,
  );
}

function formatResult(sketch: LoadedSketch, { span }: Query, result: QueryResult): string[] {
  const location = getFileLocation(sketch, result.errorSpan ?? span);
  const severity = ({ pass: "info", warn: "warning", fail: "error" } as const)[result.status];
  const hint = result.reason === undefined ? "" : " Add --commit to run and commit it.";
  const time = result.milliseconds === undefined ? "" : ` (${result.milliseconds} ms)`;
  const details = [
    result.sql,
    ...result.sets.flatMap(({ columns, rows }, index) => [
      columns.map(({ name }) => name).join("\t"),
      ...rows.map((row) => row.map((cell) => toCellJson(cell) ?? "NULL").join("\t")),
      ...result.costs.slice(index, index + 1).map((cost) => describeCost(sketch.analysis.model.board, cost)),
    ]),
    ...result.warnings.map(({ code, message }) => `Server warning ${code}: ${message}`),
    ...result.notes.map(({ text }) => text),
  ];
  return [
    formatDiagnostic({ ...location, severity, message: `${result.message}${hint}${time}`, rule: "query" }),
    ...details.map((text) => text.replace(/^/gm, "  ")),
  ];
}

function collectNamedValue(text: string, previous: Record<string, string> = {}): Record<string, string> {
  const separatorIndex = text.indexOf("=");
  if (separatorIndex < 1) throw new InvalidArgumentError("Write it as name=text.");
  return { ...previous, [text.slice(0, separatorIndex)]: text.slice(separatorIndex + 1) };
}
