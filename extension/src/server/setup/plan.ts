// Plans the statements of Create the Table and Account. Existing tables, rows and passwords are not changed.

import type { Analysis } from "../../analysis/analysis";
import { type QualifiedName, quoteQualifiedName } from "../../sql/schema/schema";
import { type ScriptStatement, splitScript } from "../../sql/schema/split-script";
import { TokenReader } from "../../sql/schema/token-reader";
import { getIdentifier, isKeyword, quoteIdentifier } from "../../sql/tokens";
import { collectSketchPrivileges, collectSketchStatements } from "../accounts/least-privilege";
import { getKnownValue } from "../target";
import { parseAccountStatement } from "./account-statement";
import { AccountPlanner } from "./plan-accounts";
import { CHANGES_EXISTING_DATA, type SetupStep } from "./step";

const OBJECT_WORDS = "TABLE DATABASE SCHEMA ROLE VIEW PROCEDURE FUNCTION TRIGGER EVENT INDEX SEQUENCE".split(" ");
const WRITE_WORDS = "INTO IGNORE TABLE LOW_PRIORITY DELAYED".split(" ");

/** `scripts` are in load order. The sketch supplies the database where they name none, and its own account. */
export function planSetup(scripts: readonly string[], { model, schema }: Analysis): SetupStep[] {
  const statements = scripts.flatMap(splitScript).filter((statement) => !isDumpBoilerplate(statement));
  const privileges = collectSketchPrivileges(collectSketchStatements(model.queries), schema.functions);
  const [connect] = model.connects;
  const planner = new Planner(
    getKnownValue(connect?.database) || privileges.find(({ database }) => database)?.database,
  );
  const accountPlanner = new AccountPlanner(model);
  // A dump's heading names the database before the statement that creates it, with its own character set.
  const creates = ({ tokens }: ScriptStatement): boolean =>
    isKeyword(tokens[0], "CREATE") && isKeyword(tokens[1], "DATABASE", "SCHEMA");
  for (const statement of statements.toSorted((a, b) => Number(creates(b)) - Number(creates(a)))) {
    const accountStatement = parseAccountStatement(statement);
    if (accountStatement) planner.steps.push(...accountPlanner.planStatement(accountStatement));
    else planner.add(statement);
  }
  return [...planner.steps, ...accountPlanner.planSketchAccount(privileges)];
}

/**
 * Whether to skip a dump's lock, transaction or charset statement. Each step is committed at once, and sent as UTF-8.
 */
function isDumpBoilerplate({ tokens }: ScriptStatement): boolean {
  if (isKeyword(tokens[0], "LOCK", "UNLOCK", "START", "BEGIN", "COMMIT")) return true;
  return (
    isKeyword(tokens[0], "SET") &&
    /^(NAMES|AUTOCOMMIT|@(OLD|SAVED)_\w*(CHARACTER|CS|COL)|CHARACTER_SET|COLLATION)/i.test(tokens[1]?.text ?? "")
  );
}

class Planner {
  readonly steps: SetupStep[] = [];
  private readonly databases = new Set<string>();
  /** By `qualifiedSql`. */
  private readonly tables = new Map<string, QualifiedName>();
  private database: string | undefined;

  constructor(private readonly sketchDatabase: string | undefined) {}

  add({ sql, tokens }: ScriptStatement): void {
    const reader = new TokenReader(tokens);
    const verb = reader.next();
    if (isKeyword(verb, "USE")) this.use(reader.name());
    else if (isKeyword(verb, "CREATE")) this.create(sql, reader);
    else if (isKeyword(verb, "INSERT", "REPLACE") || (isKeyword(verb, "ALTER") && isKeyword(reader.peek(), "TABLE"))) {
      while (isKeyword(reader.peek(), ...WRITE_WORDS)) reader.next();
      const table = reader.readQualifiedName(this.database);
      const summary = `${isKeyword(verb, "ALTER") ? "alter" : "add rows to"} ${formatName(table)}`;
      this.addTableChange({ sql, summary }, table ? [table] : []);
    } else {
      const isLasting = tokens.some(({ text }) => /^(@@)?(GLOBAL|PERSIST(_ONLY)?|PASSWORD|STATEMENT)$/i.test(text));
      const isHarmless = isKeyword(verb, "FLUSH") || (isKeyword(verb, "SET") && !isLasting);
      this.steps.push({ sql, summary: undefined, omissionReason: isHarmless ? undefined : CHANGES_EXISTING_DATA });
    }
  }

  /** Omits the step unless earlier steps create all of `tables`. */
  private addTableChange(step: SetupStep, tables: readonly QualifiedName[]): void {
    const modifiedObjects = tables.map(quoteQualifiedName);
    const isOfNewTables = tables.length > 0 && modifiedObjects.every((table) => this.tables.has(table));
    this.steps.push({ ...step, modifiedObjects, omissionReason: isOfNewTables ? undefined : CHANGES_EXISTING_DATA });
  }

  private use(database: string | undefined): void {
    if (database === undefined) return;
    this.provide(database);
    this.database = database;
    this.steps.push({ sql: `USE ${quoteIdentifier(database)}`, summary: undefined });
  }

  private provide(database: string): void {
    const sql = `CREATE DATABASE IF NOT EXISTS ${quoteIdentifier(database)} CHARACTER SET utf8mb4`;
    if (!this.databases.has(database))
      this.steps.push({ sql, summary: `create the database ${database}`, objectType: "database" });
    this.databases.add(database);
  }

  private create(written: string, reader: TokenReader): void {
    const sql = reader.accept("OR", "REPLACE") ? written.replace(/\bOR\s+REPLACE\s/i, "") : written;
    while (reader.peek() && !isKeyword(reader.peek(), ...OBJECT_WORDS)) reader.next();
    const objectType = reader.next()?.text.toLowerCase().replace("schema", "database") ?? "";
    reader.accept("IF", "NOT", "EXISTS");
    const name = reader.readQualifiedName(undefined);
    if (!name || objectType === "database" || objectType === "role") {
      if (name && objectType === "database") this.databases.add(name.name);
      const omissionReason = name ? undefined : CHANGES_EXISTING_DATA;
      this.steps.push({ sql, summary: `create the ${objectType} ${formatName(name)}`, objectType, omissionReason });
      return;
    }
    if (name.database !== undefined) this.provide(name.database);
    else if (this.database === undefined) this.use(this.sketchDatabase);
    const qualifiedName = { ...name, database: name.database ?? this.database };
    const step = { sql, summary: `create the ${objectType} ${formatName(qualifiedName)}`, objectType };
    if (objectType === "index" || objectType === "trigger") {
      while (reader.peek() && !reader.accept("ON")) reader.next();
      const table = reader.readQualifiedName(qualifiedName.database);
      this.addTableChange(step, table ? [table] : []);
    } else if (objectType === "event") {
      const identifiers = new Set(reader.rest().map(getIdentifier));
      const namedTables = [...this.tables.values()].filter((table) => identifiers.has(table.name));
      this.addTableChange(step, namedTables);
    } else if (objectType === "table" || objectType === "view") {
      const createdObject = quoteQualifiedName(qualifiedName);
      if (objectType === "table") this.tables.set(createdObject, qualifiedName);
      else this.omitViewPlaceholder(createdObject);
      this.steps.push({ ...step, createdObject });
    } else this.steps.push(step);
  }

  /** A dump first creates a placeholder for each view. Since its DROP is omitted, it would block the view. */
  private omitViewPlaceholder(view: string): void {
    for (const [index, step] of this.steps.entries())
      if (step.createdObject === view) this.steps[index] = { ...step, omissionReason: "a later view replaces it" };
  }
}

function formatName(name: QualifiedName | undefined): string {
  return [name?.database, name?.name].filter(Boolean).join(".");
}
