// Checks the names of tables, databases, procedures and functions.

import { formatCount } from "../../base/format";
import { ERRNO } from "../../protocol/errno";
import type { Call, Name, Path } from "../ast";
import { FUNCTION_ARITIES } from "../functions";
import { getFunctionName } from "../resolve/expression-types";
import { findProcedure, isSameName, type QualifiedName, type Schema, type Table } from "../schema/schema";
import { isFunctionCall, listNodes } from "../walk";
import { type SqlDiagnostic, type StatementContext, toRange } from "./context";
import { createRenameFix, createReplaceFix } from "./fixes";
import { formatShortList } from "./messages";
import { findClosestName, findSimilarName } from "./similar-names";

export const SYSTEM_DATABASE = /^(mysql|sys|information_schema|performance_schema)$/i;
/** Functions of other database systems, with their MySQL equivalents. */
const FOREIGN_FUNCTIONS: Readonly<Record<string, string>> = {
  GETDATE: "NOW",
  TODAY: "CURDATE",
  LEN: "CHAR_LENGTH",
  AVERAGE: "AVG",
  DATETIME: "NOW",
  STRFTIME: "DATE_FORMAT",
};
/** Function families that are too large to list, or that belong to plugins or later versions. */
const UNLISTED_FUNCTIONS = /^(ST_|MBR|JSON_|UUID|VEC|TO_|FORMAT_)|_ORACLE$|FROM(TEXT|WKB)$/;

export function checkTables(context: StatementContext): SqlDiagnostic[] {
  const { resolution, statement, isDynamic } = context;
  const tables = [...resolution.tables].filter(([{ path }]) => !isDynamic?.(path));
  const { body } = statement;
  return [
    ...tables.flatMap(([{ path }, table]) =>
      table ? checkTableCase(context, path, table) : checkUnknownTable(context, path),
    ),
    ...(body.kind === "use" && !isDynamic?.(body.database) ? checkUnknownDatabase(context.schema, body.database) : []),
    ...(body.kind === "call" && !isDynamic?.(body.procedure)
      ? checkProcedure(context, body.procedure, body.args.length)
      : []),
    ...listNodes(body).flatMap((node) =>
      isFunctionCall(node) && !isDynamic?.(node.name) ? checkFunction(context, node) : [],
    ),
  ];
}

function checkTableCase({ schema }: StatementContext, path: Path, table: Table): SqlDiagnostic[] {
  const isSensitive = schema.server?.isCaseSensitive;
  const pairs = [
    [path.database, table.database],
    [path.name, table.name],
  ] as const;
  return pairs.flatMap(([name, expected]): SqlDiagnostic[] => {
    if (!name || expected === undefined || name.text === expected || isSensitive === false) return [];
    const condition = isSensitive ? "on this server" : "on a Linux server, such as a Raspberry Pi,";
    const cause = `The schema has ${expected}, and ${condition} ${name.text} is a different name`;
    return [
      {
        topic: "name",
        severity: isSensitive ? "error" : "warning",
        errno: ERRNO.unknownTable,
        ...toRange(name),
        cause,
        suggestion: `Write ${expected}.`,
        fix: createRenameFix(name, expected),
      },
    ];
  });
}

function listDatabases({ tables, otherTables }: Schema): string[] {
  return [...new Set([...tables, ...otherTables].flatMap(({ database }) => database ?? []))];
}

/** Ignores differences in digits: `log_2023` next to `log_2024` is another table, not a typo. */
function findTypoCorrection(name: string, choices: readonly string[]): string | undefined {
  const correction = findClosestName(name, choices);
  return correction?.replace(/[\d_]/g, "") === name.replace(/[\d_]/g, "") && /\d/.test(correction + name)
    ? undefined
    : correction;
}

function checkUnknownDatabase(schema: Schema, name: Name): SqlDiagnostic[] {
  const databases = listDatabases(schema);
  const correction =
    databases.some((each) => isSameName(each, name.text)) || SYSTEM_DATABASE.test(name.text)
      ? undefined
      : findTypoCorrection(name.text, databases);
  if (!correction) return [];
  return [
    {
      topic: "name",
      severity: "error",
      errno: ERRNO.unknownDatabase,
      ...toRange(name),
      cause: `The schema has no database ${name.text}`,
      suggestion: `Did you mean ${correction}?`,
      fix: createRenameFix(name, correction),
    },
  ];
}

function checkUnknownTable({ schema, database: current }: StatementContext, path: Path): SqlDiagnostic[] {
  const database = path.database?.text ?? current;
  const isInDatabase = (table: QualifiedName): boolean =>
    !table.database || !database || isSameName(table.database, database);
  const all = [...schema.tables, ...schema.otherTables];
  const matchesName = ({ name }: QualifiedName): boolean => isSameName(name, path.name.text);
  if (SYSTEM_DATABASE.test(database ?? "") || all.some((table) => isInDatabase(table) && matchesName(table))) return [];
  const tableNames = all.filter(isInDatabase).map(({ name }) => name);
  const otherDatabase = all.find(matchesName)?.database;
  const base = { topic: "name", errno: ERRNO.unknownTable, ...toRange(path.name) } as const;
  if (tableNames.length === 0) {
    const typoCorrection = path.database ? checkUnknownDatabase(schema, path.database) : [];
    if (typoCorrection.length > 0 || otherDatabase === undefined) return typoCorrection;
    const cause = `The schema has ${path.name.text} in the database ${otherDatabase}, and this statement looks for it in ${database}`;
    return [
      {
        ...base,
        ...toRange(path),
        severity: "warning",
        cause,
        suggestion: `Write ${otherDatabase}.${path.name.text}, or correct the schema.`,
        fix: path.database && createRenameFix(path.database, otherDatabase),
      },
    ];
  }
  const isComplete = schema.completeDatabases.some((each) => isSameName(each, database));
  const typoCorrection = findTypoCorrection(path.name.text, tableNames);
  // A comment defines at most one table, so other tables may exist.
  if (!typoCorrection && !schema.tables.some((table) => isInDatabase(table) && table.origin === "file")) return [];
  const correction = typoCorrection ?? findSimilarName(path.name.text, tableNames);
  const hint = correction ? `Did you mean ${correction}?` : `Its tables are ${formatShortList(tableNames)}.`;
  const suggestion = `${hint} If the table is on the server, run Save Schema.`;
  return [
    {
      ...base,
      severity: typoCorrection || isComplete ? "error" : "warning",
      cause: `The schema has no table ${path.name.text}`,
      suggestion,
      suggestsSaveSchema: true,
      fix: correction === undefined ? undefined : createRenameFix(path.name, correction),
    },
  ];
}

function checkProcedure(
  { schema, database, holes }: StatementContext,
  path: Path,
  argumentCount: number,
): SqlDiagnostic[] {
  const procedure = findProcedure(schema, { database: path.database?.text ?? database, name: path.name.text });
  if (!procedure) {
    const names = schema.procedures.map(({ name }) => name);
    const correction = names.some((name) => isSameName(name, path.name.text))
      ? undefined
      : findTypoCorrection(path.name.text, names);
    return correction
      ? [
          {
            topic: "name",
            severity: "error",
            errno: ERRNO.unknownRoutine,
            ...toRange(path.name),
            cause: `The schema has no procedure ${path.name.text}`,
            suggestion: `Did you mean ${correction}?`,
            fix: createRenameFix(path.name, correction),
          },
        ]
      : [];
  }
  const { parameters } = procedure;
  const mayHaveMore =
    holes.some(({ kind }) => kind === "sql" || kind === "text") ||
    (schema.server?.flavor === "mariadb" && !/^(10|11\.[0-7])\./.test(schema.server.version));
  if (argumentCount === parameters.length || (argumentCount < parameters.length && mayHaveMore)) return [];
  const cause = `${procedure.name} takes ${formatCount(parameters.length, "value")} and gets ${argumentCount}`;
  const suggestion =
    parameters.length > 0 ? `Give ${formatShortList(parameters.map(({ name }) => name))}.` : "Give none.";
  return [
    {
      topic: "name",
      severity: "error",
      errno: ERRNO.routineArgumentCount,
      ...toRange(path.name),
      cause,
      suggestion,
      isStructural: true,
    },
  ];
}

function checkFunction({ schema, holes }: StatementContext, call: Call): SqlDiagnostic[] {
  const name = getFunctionName(call);
  const arity = FUNCTION_ARITIES.get(name);
  const base = { topic: "name", ...toRange(call.name) } as const;
  if (arity) {
    const { min, max } = arity;
    const argumentCount = call.args.length;
    const mayHaveMore = holes.some(({ kind, start }) => kind === "sql" && call.start < start && start < call.end);
    if (call.isSpecial || (argumentCount <= max && (argumentCount >= min || mayHaveMore))) return [];
    const expected =
      min === max
        ? formatCount(min, "value")
        : argumentCount < min
          ? `at least ${formatCount(min, "value")}`
          : `at most ${formatCount(max, "value")}`;
    return [
      {
        ...base,
        severity: "error",
        errno: ERRNO.functionArgumentCount,
        cause: `${name} takes ${expected} and gets ${argumentCount}`,
        suggestion: "Check its commas and parentheses.",
      },
    ];
  }
  if (name === "" || UNLISTED_FUNCTIONS.test(name) || schema.functions.some((each) => isSameName(each.name, name)))
    return [];
  const correction = Object.hasOwn(FOREIGN_FUNCTIONS, name)
    ? FOREIGN_FUNCTIONS[name]
    : findClosestName(name, [...FUNCTION_ARITIES.keys()]);
  const cause = `Neither MySQL nor MariaDB has a function ${call.name.text}`;
  if (correction)
    return [
      {
        ...base,
        severity: "warning",
        errno: ERRNO.unknownRoutine,
        cause,
        suggestion: `Did you mean ${correction}?`,
        fix: createReplaceFix(call.name, correction),
      },
    ];
  if (!/^(MILLIS|MICROS|ANALOGREAD|DIGITALREAD|STRING)$/.test(name) && schema.completeDatabases.length === 0) return [];
  return [
    {
      ...base,
      severity: "warning",
      errno: ERRNO.unknownRoutine,
      cause,
      suggestion:
        "A C++ function is not called inside a string, so put its result into the query. If it is a stored function, run Save Schema.",
      suggestsSaveSchema: true,
    },
  ];
}
