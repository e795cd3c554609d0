import { InputError } from "../../base/input-error";
import { findSimilarName } from "../../sql/check/similar-names";
import { SYSTEM_DATABASE } from "../../sql/check/tables";
import { formatSchemaHeader } from "../../sql/schema/header";
import { canBeSameObject, isSameName, type QualifiedName, quoteQualifiedName } from "../../sql/schema/schema";
import { joinTokens } from "../../sql/schema/token-reader";
import { findClosingParenthesis } from "../../sql/token-list";
import { isSymbol, quoteIdentifier, tokenizeSql } from "../../sql/tokens";
import { formatNames } from "../format-names";
import { readProcedureSignature } from "../read-schema";
import { Session } from "../session";
import { ignoreStatementError } from "../statement-error";
import type { ConnectionOptions } from "../target";
import { verifyServerLogin } from "../verify-login";
import { type CatalogEntry, hasTrigger, readCatalog } from "./catalog";
import { deduplicateNames, type ReferencedObjects } from "./referenced-objects";

export interface SchemaSnapshot {
  readonly script: string;
  /** The saved tables, as `database.name`. */
  readonly tables: readonly string[];
  readonly procedures: readonly string[];
  /** One message for each object that could not be saved. */
  readonly notes: readonly string[];
}

/** Other table options change with every row, or contain the password of a linked server. */
const KEPT_OPTIONS = /\b(ENGINE|DEFAULT CHARSET|COLLATE)=\w+|\bWITH SYSTEM VERSIONING/g;

/** Builds the text of a saved schema. It reads only definitions, and writes nothing. */
export async function takeSchemaSnapshot(
  connectionOptions: ConnectionOptions,
  referenced: ReferencedObjects,
  signal: AbortSignal,
): Promise<SchemaSnapshot> {
  return Session.use(await verifyServerLogin(connectionOptions, signal), { signal }, (session) =>
    readSnapshot(session, referenced),
  );
}

async function readSnapshot(session: Session, referenced: ReferencedObjects): Promise<SchemaSnapshot> {
  const catalog = await readCatalog(session);
  const { user } = session.verifiedLogin.login;
  const visible = [...catalog.tables, ...catalog.routines];
  const allProcedures = catalog.routines.filter(({ type }) => type === "PROCEDURE");
  const used = [...referenced.tables, ...referenced.procedures].filter(
    ({ database = "" }) => !SYSTEM_DATABASE.test(database),
  );
  const called = selectEntries(allProcedures, referenced.procedures);
  const picked = selectEntries(catalog.tables, referenced.tables);
  const named = [...referenced.databases, ...[...used, ...picked, ...called].flatMap(({ database }) => database ?? [])];
  const isInNamedDatabase = ({ database }: CatalogEntry): boolean => named.some((each) => isSameName(each, database));
  const databases = [...new Set(visible.filter(isInNamedDatabase).map(({ database }) => database))].sort();
  if (databases.length === 0) throw new InputError(explainEmptySnapshot(user, [...new Set(named)]));

  // A sketch without queries gets all tables, for completion.
  const chosen = used.length > 0 ? picked : catalog.tables.filter(isInNamedDatabase);
  const definitions = new Map<CatalogEntry, string>();
  const triggeredTables: CatalogEntry[] = [];
  for (const table of chosen.filter(({ type }) => type !== "VIEW")) {
    const shown = (
      await ignoreStatementError(session.queryRows(`SHOW CREATE TABLE ${quoteQualifiedName(table)}`))
    )?.[0]?.[1];
    if (shown?.startsWith("CREATE TABLE")) definitions.set(table, `${stripVolatileOptions(shown)};`);
    if (await hasTrigger(session, table)) triggeredTables.push(table);
  }
  const saved = [...definitions.keys()];
  for (const procedure of called)
    definitions.set(
      procedure,
      `-- Only its parameters are saved.\n${await readProcedureSignature(session, procedure)};`,
    );

  const otherTables = catalog.tables.filter((table) => isInNamedDatabase(table) && !definitions.has(table));
  const hiddenTriggerTables = saved.filter((table) => !triggeredTables.includes(table) && !catalog.seesTriggers(table));
  const heading = formatSchemaHeader(catalog.variables, {
    ...{ otherTables, triggeredTables, hiddenTriggerTables },
    completeDatabases: databases.filter(catalog.seesEveryTable).map((name) => ({ name })),
    inaccessibleTables: otherTables.filter((table) => table.type === "VIEW" || chosen.includes(table)),
    functions: catalog.routines.filter((routine) => routine.type === "FUNCTION" && isInNamedDatabase(routine)),
  });
  const sections = databases.flatMap((database) => {
    const own = [...definitions].flatMap(([object, sql]) => (object.database === database ? sql : []));
    return own.length > 0 ? [`USE ${quoteIdentifier(database)};`, ...own] : [];
  });
  const unsavedTables = chosen.filter((table) => !definitions.has(table));
  const notes = [
    ...used
      .filter((name) => !visible.some((each) => canBeSameObject(each, name)))
      .map((name) => `${formatPlainName(name)} is not on the server, or is hidden from ${user}.`),
    ...unsavedTables.map((table) =>
      table.type === "VIEW"
        ? `${formatPlainName(table)} is a view, so its columns are not checked.`
        : `${user} may not see all of ${formatPlainName(table)}, so its columns are not checked. Save with a login that may.`,
    ),
  ];
  const script = `${[heading, ...sections].join("\n\n")}\n`;
  return { script, tables: saved.map(formatPlainName), procedures: called.map(formatPlainName), notes };
}

/**
 * Selects the `referenced` entries. For an unknown name it selects the closest one, so that the check can report a
 * typo.
 */
function selectEntries(all: readonly CatalogEntry[], referenced: readonly QualifiedName[]): CatalogEntry[] {
  const found = referenced.flatMap((one) => {
    const near = all.filter((each) => canBeSameObject(each, { ...one, name: each.name }));
    const same = near.filter(({ name }) => isSameName(name, one.name));
    if (same.length > 0) return same;
    const closestName = findSimilarName(
      one.name,
      near.map(({ name }) => name),
    );
    return closestName
      ? near.filter(({ name }) => name === closestName)
      : all.filter(({ name }) => isSameName(name, one.name));
  });
  return deduplicateNames(found).sort((a, b) => all.indexOf(a) - all.indexOf(b));
}

function stripVolatileOptions(definition: string): string {
  const tokens = tokenizeSql(definition);
  const close = findClosingParenthesis(
    tokens,
    tokens.findIndex((token) => isSymbol(token, "(")),
  );
  const options = joinTokens(tokens.slice(close).filter(({ kind }) => kind === "word" || kind === "symbol"));
  const end = (tokens[close]?.start ?? definition.length) + 1;
  return [definition.slice(0, end), ...(options.match(KEPT_OPTIONS) ?? [])].join(" ");
}

function formatPlainName({ database, name }: QualifiedName): string {
  return [database ?? [], name].flat().join(".");
}

function explainEmptySnapshot(user: string, databases: readonly string[]): string {
  return databases.length === 0
    ? "Nothing was saved: the sketch names no database, and no table that is on the server. Write a query, or pass the database to connect()."
    : `Nothing was saved: ${user} sees no table in ${formatNames(databases)}. Create the tables, or let Test Connection check the name and the grants.`;
}

/** Describes what was saved in `file`. */
export function formatSavedMessage({ tables, procedures }: SchemaSnapshot, file: string): string {
  const names = [...tables, ...procedures];
  return `Saved ${names.length > 0 ? formatNames(names) : "only names and the server's settings"} in ${file}.`;
}
