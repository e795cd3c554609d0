// Tells errors that a limit of the sandbox causes from errors that the user's server would give too.

import { type ErrnoName, isErrno } from "../protocol/errno";
import { isSameName } from "../sql/schema/schema";
import { parseStatements } from "../sql/statement";
import type { ErrorResult, SandboxTable, StatementRequest } from "./contract";
import type { SandboxPlan } from "./plan";
import type { LoadFailure } from "./schema/load-schema";
import { STATEMENT_TIMEOUT_SECONDS } from "./server-options";

const DENIED: readonly ErrnoName[] = [
  "databaseDenied",
  "accessDenied",
  "killDenied",
  "tableDenied",
  "columnDenied",
  "commandNotAllowed",
  "privilegeNeeded",
  "preventedByOption",
  "routineDenied",
  "localInfileDisabledMariaDb",
];
const UNSUPPORTED: readonly ErrnoName[] = [
  "unknownCharset",
  "unknownVariable",
  "notSupported",
  "unknownCollation",
  "unknownEngine",
  "unknownTimeZone",
];
const ADD_DEFINITION = "add its CREATE statement to a .sql file beside the sketch.";

export interface LimitContext {
  readonly plan: SandboxPlan;
  readonly failures: readonly LoadFailure[];
  tables(): Promise<SandboxTable[]>;
}

/** Returns a message if the sandbox rejected a statement that the user's server may accept. */
export async function describeSandboxLimit(
  { sql }: StatementRequest,
  error: ErrorResult,
  { plan, failures, tables }: LimitContext,
): Promise<string | undefined> {
  if (isErrno(error, ...DENIED))
    return "The sandbox has no accounts, files or server settings that a statement could use.";
  if (isErrno(error, ...UNSUPPORTED))
    return "The sandbox's MariaDB does not support this feature, but your server may.";
  if (isErrno(error, "lockWaitTimeout"))
    return "The sandbox's lock wait timeout is 2 seconds; a server's default is 50.";
  if (isErrno(error, "queryInterrupted", "statementTimeoutMariaDb"))
    return `The sandbox stops a statement after ${STATEMENT_TIMEOUT_SECONDS} seconds, or when its client disconnects.`;
  const statements = parseStatements(sql);
  const names = statements.flatMap(({ tables, procedure }) => [...tables, ...(procedure ? [procedure] : [])]);
  const failure = failures.find(({ name }) => name !== undefined && names.some((each) => isSameName(each.name, name)));
  if (failure) return failure.message;
  const mysqlFeature = statements
    .flatMap(({ dialectFeatures }) => dialectFeatures)
    .find(({ flavor }) => flavor === "mysql");
  if (mysqlFeature && plan.server?.flavor !== "mariadb")
    return `The sandbox is a MariaDB, and only MySQL has ${mysqlFeature.description}.`;
  const isWellFormed = statements.length === 1 && statements[0]?.parseError === undefined;
  if (isErrno(error, "syntax") && isWellFormed)
    return "The sandbox's MariaDB cannot parse this statement, but another server or version may.";
  if (!isErrno(error, "unknownDatabase", "unknownTable", "unknownRoutine")) return undefined;
  const { message } = error;
  const missing = (/'(.*)'(?: doesn't|$)/.exec(message) ?? /^\w+ (.*) does not exist/.exec(message))?.[1] ?? "";
  const named = plan.namedOnly.find(
    (name) => isSameName(missing, name) || missing.toLowerCase().endsWith(`.${name.toLowerCase()}`),
  );
  if (named)
    return `The schema names ${named}, but does not contain its definition. To test this statement, ${ADD_DEFINITION}`;
  if (isErrno(error, "unknownRoutine"))
    return `Neither MariaDB nor the schema has ${missing}. If your server does, ${ADD_DEFINITION}`;
  const existing = await tables();
  const actualSpelling = existing
    .flatMap(({ database, name }) => [database, `${database}.${name}`])
    .find((each) => isSameName(each, missing));
  if (actualSpelling) {
    if (plan.server?.isCaseSensitive) return undefined;
    return `The schema spells it ${actualSpelling}. Names are case-sensitive in the sandbox and on Linux servers, but not on Windows or macOS.`;
  }
  const isKnown = existing.some(({ database }) => missing.startsWith(`${database}.`));
  return isKnown ? undefined : `The sandbox has no schema for ${missing}. Run Save Schema, or ${ADD_DEFINITION}`;
}
