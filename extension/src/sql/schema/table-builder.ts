import { findAtTopLevel, splitList, type Tokens } from "../token-list";
import { getIdentifier, isKeyword, isSymbol, quoteIdentifier } from "../tokens";
import { readAttributes } from "./column-attributes";
import { readColumnType } from "./column-types";
import { type Column, type DefinitionLocation, isSameName, type Table } from "./schema";
import { findCharset, joinTokens, TokenReader } from "./token-reader";

/** One item of a CREATE TABLE's list: a column, a key or a constraint. */
interface Item {
  readonly column?: Column;
  /** For a column, the tokens after its name. */
  readonly tokens: Tokens;
  readonly declaresPrimaryKey: boolean;
  readonly location?: DefinitionLocation;
}

const NOT_A_COLUMN = ["CONSTRAINT", "PRIMARY", "KEY", "INDEX", "UNIQUE", "FOREIGN", "CHECK", "FULLTEXT", "SPATIAL"];

/** Accumulates a table's definition from its CREATE and ALTER statements. */
export class TableBuilder {
  private items: Item[] = [];
  private primaryKey: string[] = [];

  /** `options` are the tokens after the column list. */
  constructor(
    private readonly options: Tokens,
    private readonly databaseCharset: string | undefined,
  ) {}

  copy(): TableBuilder {
    const copy = new TableBuilder(this.options, this.databaseCharset);
    copy.items = [...this.items];
    copy.primaryKey = this.primaryKey;
    return copy;
  }

  /** Returns false if `tokens` are neither a column nor a key. A column replaces an existing one of the same name. */
  add(tokens: Tokens, script: number): boolean {
    const reader = new TokenReader(tokens);
    if (isKeyword(reader.peek(), ...NOT_A_COLUMN) || isOtherClause(reader)) {
      while (reader.peek() && !reader.accept("PRIMARY", "KEY")) reader.skip();
      const key = readKeyColumns(reader);
      this.primaryKey = key ?? this.primaryKey;
      this.items.push({ tokens, declaresPrimaryKey: key !== undefined });
      return true;
    }
    const name = reader.name();
    const serial = isKeyword(reader.peek(), "SERIAL");
    const type = readColumnType(reader, findCharset(this.options) ?? this.databaseCharset);
    if (name === undefined || !type) return false;
    const { primary, position, ...attributes } = readAttributes(reader, serial);
    if (primary) this.primaryKey = [name];
    const existingIndex = this.indexOf(name);
    const [replaced] = existingIndex >= 0 ? this.items.splice(existingIndex, 1) : [];
    const index = position ? this.indexOf(position.after) + 1 : existingIndex >= 0 ? existingIndex : this.items.length;
    const definitionTokens = tokens.slice(1, position && (position.after === undefined ? -1 : -2));
    const location = replaced?.location ?? { script, offset: tokens[0]?.start ?? 0 };
    this.items.splice(index, 0, {
      column: { name, ...type, ...attributes },
      tokens: definitionTokens,
      declaresPrimaryKey: primary,
      location,
    });
    return true;
  }

  /** Applies what follows `ALTER TABLE name`. phpMyAdmin adds every key and AUTO_INCREMENT this way. */
  alter(tokens: Tokens, script: number): void {
    for (const change of splitList(tokens)) {
      const reader = new TokenReader(change);
      const verb = reader.next();
      const namesColumn = reader.accept("COLUMN");
      if (!reader.accept("IF", "EXISTS")) reader.accept("IF", "NOT", "EXISTS");
      if (isKeyword(verb, "ADD", "MODIFY")) {
        for (const item of reader.readParenthesizedList() ?? [reader.rest()]) this.add(item, script);
      } else if (isKeyword(verb, "CHANGE")) {
        this.rename(reader.name(), getIdentifier(reader.peek()));
        this.add(reader.rest(), script);
      } else if (isKeyword(verb, "RENAME") && namesColumn) {
        this.rename(reader.name(), reader.accept("TO") ? reader.name() : undefined);
      } else if (isKeyword(verb, "DROP")) {
        this.drop(reader);
      }
    }
  }

  build(): Pick<Table, "columns" | "primaryKey" | "uniqueKeys" | "definition"> {
    const { items, primaryKey } = this;
    const inKey = (column: Column): boolean => primaryKey.some((name) => isSameName(name, column.name));
    const checkedAsJson = items.flatMap(({ tokens }) => findJsonColumns(tokens));
    const getTypeName = ({ name, type, family }: Column): string =>
      family === "text" && checkedAsJson.some((each) => isSameName(each, name)) ? "json" : type;
    const columns = items.flatMap(({ column }) =>
      column ? { ...column, type: getTypeName(column), nullable: column.nullable && !inKey(column) } : [],
    );
    const uniqueKeys = [primaryKey, ...items.map(getUniqueKey)].filter((key) => key.length > 0);
    const lines = items.map(
      ({ column, tokens }) => (column ? `${quoteIdentifier(column.name)} ` : "") + joinTokens(tokens),
    );
    if (primaryKey.length > 0 && !items.some((item) => item.declaresPrimaryKey)) {
      lines.push(`PRIMARY KEY (${primaryKey.map(quoteIdentifier).join(", ")})`);
    }
    const definition = `(\n  ${lines.join(",\n  ")}\n) ${joinTokens(this.options)}`.trimEnd();
    return { columns, primaryKey, uniqueKeys, definition };
  }

  /** The location of each column's first definition, in column order. */
  getColumnLocations(): DefinitionLocation[] {
    return this.items.flatMap(({ location }) => location ?? []);
  }

  private indexOf(name: string | undefined): number {
    return this.items.findIndex(({ column }) => column && isSameName(column.name, name));
  }

  private rename(from: string | undefined, to: string | undefined): void {
    if (to === undefined) return;
    this.primaryKey = this.primaryKey.map((name) => (isSameName(name, from) ? to : name));
    this.items = this.items.map((item) => {
      if (item.column)
        return isSameName(item.column.name, from) ? { ...item, column: { ...item.column, name: to } } : item;
      const renamed = { kind: "name", text: quoteIdentifier(to) } as const;
      return {
        ...item,
        tokens: item.tokens.map((token) => (isSameName(getIdentifier(token), from) ? { ...token, ...renamed } : token)),
      };
    });
  }

  /** Drops a key by its name, or together with any of its columns. */
  private drop(reader: TokenReader): void {
    if (reader.accept("PRIMARY", "KEY")) {
      this.primaryKey = [];
      this.items = this.items.filter((item) => item.column || !item.declaresPrimaryKey);
      return;
    }
    const isColumn = !isKeyword(reader.peek(), ...NOT_A_COLUMN);
    while (isKeyword(reader.peek(), ...NOT_A_COLUMN)) reader.next();
    const dropped = reader.name();
    if (dropped === undefined) return;
    if (isColumn) this.primaryKey = this.primaryKey.filter((name) => !isSameName(name, dropped));
    this.items = this.items.filter(({ column, tokens }) =>
      column
        ? !(isColumn && isSameName(column.name, dropped))
        : !tokens.some((token) => isSameName(getIdentifier(token), dropped)),
    );
  }
}

/** These words are not reserved, so a column may have them as its name. */
function isOtherClause(reader: TokenReader): boolean {
  return (
    reader.accept("PERIOD", "FOR") ||
    reader.accept("VECTOR", "INDEX") ||
    reader.accept("VECTOR", "KEY") ||
    reader.accept("SYSTEM", "VERSIONING") ||
    reader.accept("PARTITION")
  );
}

/** Reads the names in the next parenthesized list. */
function readKeyColumns(reader: TokenReader): string[] | undefined {
  while (reader.peek() && reader.peek()?.text !== "(") reader.next();
  return reader.readParenthesizedList()?.flatMap((part) => new TokenReader(part).name() ?? []);
}

function getUniqueKey({ column, tokens }: Item): string[] {
  const index = findAtTopLevel(tokens, 0, (token) => isKeyword(token, "UNIQUE"));
  if (index === tokens.length) return [];
  return column ? [column.name] : (readKeyColumns(new TokenReader(tokens.slice(index))) ?? []);
}

/** MariaDB keeps a JSON column as LONGTEXT with `CHECK (json_valid(name))`. */
function findJsonColumns(tokens: Tokens): string[] {
  return tokens.flatMap((token, index) =>
    isKeyword(token, "JSON_VALID") && isSymbol(tokens[index + 3], ")") ? (getIdentifier(tokens[index + 2]) ?? []) : [],
  );
}
