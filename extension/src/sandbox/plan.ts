// Derives from a sketch's analysis what its sandbox must contain.

import { resolve } from "node:path";
import type { Analysis } from "../analysis/analysis";
import { isSavedSchema } from "../project/saved-schema";
import { getKnownValue } from "../server/target";
import { getSentSql } from "../sketch/sql/sent";
import { findTable, isSameName, type QualifiedName, type Schema } from "../sql/schema/schema";
import { splitScript } from "../sql/schema/split-script";
import { TokenReader } from "../sql/schema/token-reader";
import type { ServerInfo } from "../sql/server-info";
import { isKeyword } from "../sql/tokens";
import type { LoginMode, SandboxTable } from "./contract";
import { chooseLoginMode } from "./pinned-key";
import { SYSTEM_DATABASES } from "./schema/catalog";

const NAMELESS_DATABASE = "sandbox";

export interface PlannedTable extends SandboxTable {
  /** The text after the table name in its CREATE TABLE. */
  readonly definition: string;
}

/** Everything that a sandbox needs to know about a sketch, as serializable data. It contains no password. */
export interface SandboxPlan {
  /** Absolute paths, in load order. */
  readonly schemaFiles: readonly string[];
  /** A field is undefined if the sketch omits it or computes it at run time. The sandbox accepts any login. */
  readonly login: { readonly user: string | undefined; readonly database: string | undefined };
  readonly loginMode: LoginMode;
  /** The sketch's default database is known only at run time. `homeDatabase` substitutes for it. */
  readonly hasUnknownDatabase: boolean;
  /** The database for tables that a file defines without one. */
  readonly homeDatabase: string;
  /** The databases that the sketch names and does not create. */
  readonly databases: readonly string[];
  /** The tables that the sketch uses or defines in comments. They are created after the files, if still missing. */
  readonly otherTables: readonly PlannedTable[];
  /** The tables that the sketch creates itself. The sandbox does not create them. */
  readonly ownTables: readonly PlannedTable[];
  readonly tablesWithRows: readonly SandboxTable[];
  /** Views, tables and functions that the user's server has, and whose definitions the files may lack. */
  readonly namedOnly: readonly string[];
  readonly triggeredTables: readonly string[];
  /** The user's server, as far as the schema files describe it. */
  readonly server: ServerInfo | undefined;
  /** The value of NOW() while the files load, in ms since 1970. Default: the current time. */
  readonly loadedAtMs?: number;
}

export interface PlannedSketch {
  readonly project: { readonly directory: string };
  readonly analysis: Pick<Analysis, "model" | "schema" | "schemaFiles">;
}

export function planSandbox({ project, analysis: { model, schema, schemaFiles } }: PlannedSketch): SandboxPlan {
  const defaults = model.connects.flatMap(({ database }) => getKnownValue(database) || []);
  const hasUnknownDatabase = model.connects.some(({ database }) => database?.known === false);
  const { used, named, created } = collectNames(model);
  const schemaDatabases = schema.tables.flatMap(({ database }) => database ?? []);
  const unqualifiedDatabases = used
    .filter((name) => lacksDatabase(schema, name))
    .flatMap(({ database }) => database ?? []);
  const homeDatabase =
    [...unqualifiedDatabases, ...defaults, ...(hasUnknownDatabase ? schemaDatabases : []), ...named][0] ??
    NAMELESS_DATABASE;
  const files = schemaFiles.toSorted((a, b) => Number(isSavedSchema(a)) - Number(isSavedSchema(b)));
  const inComments = schema.tables.filter(({ origin }) => origin === "comment");
  const otherTables = [...used, ...inComments].flatMap((referenced) => {
    const table = findTable(schema, referenced);
    if (!table || table.origin === "sketch") return [];
    return {
      database: table.database ?? referenced.database ?? homeDatabase,
      name: table.name,
      definition: table.definition,
    };
  });
  // A name that differs only in case from the schema's is not another database.
  const isNeeded = (name: string): boolean =>
    !created.includes(name) && !schemaDatabases.some((each) => each !== name && isSameName(each, name));
  return {
    schemaFiles: files.map(({ path }) => resolve(project.directory, path)),
    login: { user: model.connects.flatMap(({ user }) => getKnownValue(user) ?? [])[0], database: defaults[0] },
    loginMode: chooseLoginMode(model.connects, schema.server),
    hasUnknownDatabase,
    homeDatabase,
    databases: [...new Set([...defaults, ...named.filter(isNeeded), ...(hasUnknownDatabase ? [homeDatabase] : [])])],
    otherTables: deduplicateTables(otherTables),
    ownTables: schema.tables
      .filter(({ origin }) => origin === "sketch")
      .map(({ database = homeDatabase, name, definition }) => ({ database, name, definition })),
    tablesWithRows: deduplicateTables(files.flatMap(({ text }) => findPopulatedTables(text, homeDatabase))),
    namedOnly: [...schema.otherTables, ...schema.functions, ...schema.procedures].map(({ name }) => name),
    triggeredTables: schema.tables.filter(({ hasTrigger }) => hasTrigger).map(({ name }) => name),
    server: schema.server,
  };
}

function lacksDatabase(schema: Schema, name: QualifiedName): boolean {
  const table = findTable(schema, name);
  return table !== undefined && table.database === undefined;
}

/** The tables that the sketch uses, the databases that it names, and those that it creates. */
function collectNames(model: Analysis["model"]): { used: QualifiedName[]; named: string[]; created: string[] } {
  const used: QualifiedName[] = [];
  const named: (string | undefined)[] = [];
  const created: string[] = [];
  for (const { statements, database } of getSentSql(model)) {
    for (const { body, verb, tables, procedure } of statements) {
      used.push(...tables.map((table) => ({ database: table.database ?? database, name: table.name })));
      named.push(procedure?.database, body.kind === "use" ? body.database.text : undefined);
      if (body.kind !== "ddl" || verb !== "CREATE" || !body.name) continue;
      if (["DATABASE", "SCHEMA"].includes(body.object)) created.push(body.name.name.text);
      else named.push(body.name.database?.text);
    }
  }
  const isOwn = (name: string | undefined): name is string => !!name && !SYSTEM_DATABASES.includes(name.toLowerCase());
  return { used, named: [...used.map(({ database }) => database), ...named].filter(isOwn), created };
}

function findPopulatedTables(script: string, home: string): SandboxTable[] {
  let database = home;
  return splitScript(script).flatMap(({ tokens }) => {
    const reader = new TokenReader(tokens);
    if (reader.accept("USE")) database = reader.name() ?? database;
    if (!reader.accept("INSERT") && !reader.accept("REPLACE")) return [];
    while (isKeyword(reader.peek(), "LOW_PRIORITY", "DELAYED", "IGNORE", "INTO")) reader.next();
    const table = reader.readQualifiedName(database);
    return table ? { database: table.database ?? database, name: table.name } : [];
  });
}

function deduplicateTables<Table extends SandboxTable>(tables: readonly Table[]): Table[] {
  return [...new Map(tables.map((table) => [JSON.stringify([table.database, table.name]), table])).values()];
}
