import { findAtTopLevel, type Tokens } from "../token-list";
import { isKeyword, isSymbol } from "../tokens";
import { readColumnType } from "./column-types";
import { getSavedFormat, readSchemaHeader, SAVED_FORMAT, type SchemaHeader } from "./header";
import {
  type Column,
  canBeSameObject,
  type DefinitionLocation,
  findAllByName,
  type Procedure,
  type ProcedureParameter,
  type QualifiedName,
  type Schema,
  type Table,
  type UnparsedTable,
} from "./schema";
import { normalizeSpaces, splitScript } from "./split-script";
import { stripRows } from "./strip-rows";
import { TableBuilder } from "./table-builder";
import { findCharset, joinTokens, readObjectKeyword, TokenReader } from "./token-reader";

const STATEMENT_VERBS = "CREATE INSERT ALTER DROP GRANT USE SELECT".split(" ");

/**
 * Parses the tables and procedures that SQL scripts define: dumps, manually written files or SHOW CREATE output. Later
 * definitions replace earlier ones, and those of a saved schema replace all others. A USE applies to its own script
 * only. Never throws.
 */
export function parseSchema(texts: readonly string[], origin: Table["origin"] = "file"): Schema {
  const builder = new SchemaBuilder();
  const scripts = texts.map((text, index) => ({ text, index, format: getSavedFormat(text) }));
  for (const script of scripts.toSorted((a, b) => (a.format ?? 0) - (b.format ?? 0))) builder.readScript(script);
  return builder.build(origin);
}

function toKey(name: QualifiedName | undefined): string {
  return JSON.stringify([name?.database, name?.name]);
}

function filterMatching(names: readonly QualifiedName[], target: QualifiedName): QualifiedName[] {
  return findAllByName(names, target.name).filter((each) => canBeSameObject(each, target));
}

interface Script {
  readonly text: string;
  readonly index: number;
  /** The format version, if Save Schema wrote the script. */
  readonly format: number | undefined;
}

interface DefinedTable extends QualifiedName {
  readonly builder: TableBuilder;
  readonly location: DefinitionLocation;
}

class SchemaBuilder {
  private readonly tables = new Map<string, DefinedTable>();
  private readonly unparsed = new Map<string, UnparsedTable>();
  private readonly procedures = new Map<string, Procedure>();
  private readonly charsets = new Map<string | undefined, string | undefined>();
  private readonly problems: string[] = [];
  private readonly headers: SchemaHeader[] = [];
  private readonly functions: QualifiedName[] = [];
  private readonly others: QualifiedName[] = [];
  private readonly triggered: QualifiedName[] = [];
  /** By table key, the table's name once for each of its first two rows. */
  private readonly rows = new Map<string, QualifiedName[]>();
  private readonly unsaved: UnparsedTable[] = [];
  /** The objects that other scripts defined. Set when the first saved schema is read. */
  private superseded: readonly QualifiedName[] | undefined;
  private script = 0;
  private database: string | undefined;

  readScript({ text, index, format }: Script): void {
    this.database = undefined;
    this.script = index;
    const header = readSchemaHeader(text);
    this.headers.push(header);
    if (format !== undefined) this.beginSaved(header, format);
    for (const { tokens } of splitScript(normalizeSpaces(stripRows(text)))) {
      const reader = new TokenReader(tokens);
      if (reader.accept("USE")) this.database = reader.name();
      else if (reader.accept("CREATE")) this.readCreate(reader);
      else if (reader.accept("ALTER", "TABLE")) this.readAlter(reader);
      else if (reader.accept("DROP", "TABLE")) this.readDrop(reader);
      else if (reader.accept("RENAME", "TABLE")) this.readRename(reader);
      else if (reader.accept("INSERT") || reader.accept("REPLACE")) this.countRows(reader);
      this.reportSwallowedTables(tokens);
    }
  }

  build(origin: Table["origin"]): Schema {
    const mergeLists = (list: Exclude<keyof SchemaHeader, "server">): QualifiedName[] =>
      this.headers.flatMap((each) => each[list]);
    const triggered = [...this.triggered, ...mergeLists("triggeredTables")];
    const hidden = mergeLists("hiddenTriggerTables");
    const rows = [...this.rows.values()].flat();
    const locations = new Map<Table | Column, DefinitionLocation>();
    const tables = Array.from(this.tables.values(), ({ database, name, builder, location }) => {
      const countMatches = (names: readonly QualifiedName[]): number =>
        filterMatching(names, { database, name }).length;
      const table: Table = {
        ...{ database, name, origin, ...builder.build() },
        hasTrigger: countMatches(triggered) > 0,
        mayHaveTrigger: countMatches(hidden) > 0,
        hasMultipleRows: countMatches(rows) > 1,
      };
      locations.set(table, location);
      for (const [index, columnLocation] of builder.getColumnLocations().entries())
        locations.set(table.columns[index] as Column, columnLocation);
      return table;
    });
    const unparsed = [...this.unparsed.values()];
    const servers = this.headers.flatMap(({ server }) => server ?? []);
    return {
      tables,
      procedures: [...this.procedures.values()],
      functions: [...this.functions, ...mergeLists("functions")],
      otherTables: [...this.others, ...unparsed, ...mergeLists("otherTables")],
      completeDatabases: mergeLists("completeDatabases").map(({ name }) => name),
      server: servers.findLast(({ sqlMode }) => sqlMode) ?? servers.at(-1),
      problems: [...unparsed.flatMap(({ problem }) => problem ?? []), ...this.problems],
      unparsedTables: [...unparsed, ...this.unsaved],
      isSaved: this.superseded !== undefined,
      locations,
    };
  }

  private beginSaved({ otherTables, inaccessibleTables }: SchemaHeader, format: number): void {
    this.superseded ??= [...this.tables.values(), ...this.unparsed.values(), ...this.procedures.values()];
    for (const name of otherTables)
      if (filterMatching(inaccessibleTables, name).length === 0) this.unsaved.push({ ...name, problem: undefined });
    if (format > SAVED_FORMAT)
      this.problems.push(
        "A later version of Arduino MySQL saved the schema, so some of it may be misread. Update Arduino MySQL.",
      );
  }

  /** Removes the definitions that a new definition of `name` replaces. */
  private removeDefinitions(name: QualifiedName, ...maps: Map<string, unknown>[]): void {
    const older = filterMatching(this.superseded ?? [], name);
    for (const map of maps) for (const each of [name, ...older]) map.delete(toKey(each));
  }

  private markUnparsed(name: QualifiedName, reason: string): void {
    this.tables.delete(toKey(name));
    this.unparsed.set(toKey(name), { ...name, problem: `Table ${name.name} was not read: ${reason}.` });
  }

  /** Reports tables that a missing semicolon or quote has made part of another statement. */
  private reportSwallowedTables(tokens: Tokens): void {
    const last = tokens.at(-1);
    if (last?.unclosed) {
      const start = joinTokens(tokens.slice(0, 3)).slice(0, 60);
      this.problems.push(
        `A quote is not closed in the statement that begins "${start}", so what follows was not read.`,
      );
    }
    if (tokens.some((token) => isKeyword(token, "PROCEDURE", "FUNCTION", "TRIGGER", "EVENT", "SHOW"))) return;
    for (let index = 1; index < tokens.length; index++) {
      if (!isKeyword(tokens[index], "CREATE") || !isKeyword(tokens[index + 1], "TABLE")) continue;
      const reader = new TokenReader(tokens.slice(index + 2, index + 8));
      reader.accept("IF", "NOT", "EXISTS");
      const name = reader.readQualifiedName(this.database);
      if (name) this.markUnparsed(name, "the statement before it does not end with a semicolon");
    }
  }

  private readCreate(reader: TokenReader): void {
    const unique = isKeyword(reader.peek(), "UNIQUE") ? reader.peek() : undefined;
    const object = readObjectKeyword(reader);
    reader.accept("IF", "NOT", "EXISTS");
    const offset = reader.peek(isSymbol(reader.peek(1), ".") ? 2 : 0)?.start ?? 0;
    const name = reader.readQualifiedName(this.database);
    if (!name) return;
    if (isKeyword(object, "DATABASE", "SCHEMA")) {
      this.charsets.set(name.name, findCharset(reader.rest()));
    } else if (isKeyword(object, "TABLE")) {
      const builder = this.readTableDefinition(name, reader);
      this.removeDefinitions(name, this.tables, this.unparsed);
      if (typeof builder === "string") this.markUnparsed(name, builder);
      else this.tables.set(toKey(name), { ...name, builder, location: { script: this.script, offset } });
    } else if (isKeyword(object, "VIEW")) {
      // A dump first creates a placeholder table for a view.
      for (const database of [name.database, undefined])
        this.removeDefinitions({ ...name, database }, this.tables, this.unparsed);
      this.others.push(name);
    } else if (isKeyword(object, "FUNCTION")) {
      this.functions.push(name);
    } else if (isKeyword(object, "TRIGGER")) {
      const isBefore = reader.accept("BEFORE");
      while (reader.peek() && !reader.accept("ON")) reader.next();
      const table = reader.readQualifiedName(name.database);
      if (table && isBefore) this.triggered.push(table);
    } else if (isKeyword(object, "INDEX")) {
      while (reader.peek() && !reader.accept("ON")) reader.next();
      const builder = this.tables.get(this.readTableKey(reader))?.builder;
      if (unique) builder?.add([unique, ...reader.rest()], this.script);
    } else if (isKeyword(object, "PROCEDURE")) {
      const parameters = (reader.readParenthesizedList() ?? []).flatMap((tokens) => readParameter(tokens) ?? []);
      this.removeDefinitions(name, this.procedures);
      this.procedures.set(toKey(name), { database: name.database, name: name.name, parameters });
    }
  }

  /** Returns the reason as a string if the definition cannot be parsed. */
  private readTableDefinition(name: QualifiedName, reader: TokenReader): TableBuilder | string {
    if (reader.accept("LIKE") || reader.accept("(", "LIKE")) {
      return (
        this.tables.get(this.readTableKey(reader))?.builder.copy() ?? "it copies a table that is not defined before it"
      );
    }
    if (!isSymbol(reader.peek(), "(")) return "it has no column list";
    const items = reader.readParenthesizedList();
    if (!items?.length) return "its column list is empty, or a parenthesis or quote in it is not closed";
    // If a semicolon is missing, the next statement must not be parsed as this table's options.
    const rest = reader.rest();
    const next = findAtTopLevel(rest, 0, (token) => isKeyword(token, ...STATEMENT_VERBS));
    if (isKeyword(rest[next], "SELECT") && isKeyword(rest[next - 1], "AS")) return "a SELECT gives it more columns";
    if (next < rest.length) this.problems.push(`A semicolon is missing after table ${name.name}.`);
    const builder = new TableBuilder(rest.slice(0, next), this.charsets.get(name.database));
    const unparsed = items.find((item) => !builder.add(item, this.script));
    return unparsed ? `"${joinTokens(unparsed)}" is not a column name followed by a type` : builder;
  }

  private readAlter(reader: TokenReader): void {
    reader.accept("IF", "EXISTS");
    const key = this.readTableKey(reader);
    if (reader.accept("RENAME", "TO") || reader.accept("RENAME", "AS")) this.moveToNextName(key, reader);
    else this.tables.get(key)?.builder.alter(reader.rest(), this.script);
  }

  private readRename(reader: TokenReader): void {
    reader.accept("IF", "EXISTS");
    do {
      const key = this.readTableKey(reader);
      if (reader.accept("TO")) this.moveToNextName(key, reader);
    } while (reader.accept(","));
  }

  private moveToNextName(key: string, reader: TokenReader): void {
    const table = this.tables.get(key);
    const name = reader.readQualifiedName(this.database ?? table?.database);
    if (!table || !name) return;
    this.tables.delete(key);
    this.tables.set(toKey(name), { ...table, ...name });
  }

  private readDrop(reader: TokenReader): void {
    reader.accept("IF", "EXISTS");
    do this.tables.delete(this.readTableKey(reader));
    while (reader.accept(","));
  }

  private countRows(reader: TokenReader): void {
    while (isKeyword(reader.peek(), "DELAYED", "IGNORE", "INTO")) reader.next();
    const name = reader.readQualifiedName(this.database);
    const rest = reader.rest();
    const rows = rest.filter(
      (token, index) => isSymbol(token, "(") && /^(VALUES|,|\))$/i.test(rest[index - 1]?.text ?? ""),
    );
    if (name && rows.length > 0)
      this.rows.set(toKey(name), [...(this.rows.get(toKey(name)) ?? []), ...rows.map(() => name)].slice(0, 2));
  }

  /** Reads a table name and returns its key. A migration and its schema need not both name the database. */
  private readTableKey(reader: TokenReader): string {
    const name = reader.readQualifiedName(this.database);
    if (!name || this.tables.has(toKey(name))) return toKey(name);
    const [only, second] = [...this.tables.values()].filter(
      (each) => each.name === name.name && canBeSameObject(each, name),
    );
    return toKey(only && !second ? only : name);
  }
}

function readParameter(tokens: Tokens): ProcedureParameter | undefined {
  const reader = new TokenReader(tokens);
  const mode = (["in", "out", "inout"] as const).find((word) => reader.accept(word.toUpperCase())) ?? "in";
  const name = reader.name();
  const type = readColumnType(reader, undefined);
  return name === undefined || !type ? undefined : { name, mode, ...type };
}
