import { splitList, type Tokens } from "../token-list";
import { getIdentifier, isKeyword } from "../tokens";
import { normalizeSpaces, splitScript } from "./split-script";
import { stripRows } from "./strip-rows";
import { readObjectKeyword, TokenReader } from "./token-reader";

/** The objects that one SQL script defines and uses. Keys are `database NAME`, `table NAME` and `column TABLE.NAME`. */
export interface ScriptDependencies {
  readonly defined: ReadonlySet<string>;
  /** Databases and tables that the script uses without defining them first. */
  readonly required: ReadonlySet<string>;
  /** Every identifier of a statement on a required table, as a column key. Keywords match no defined column. */
  readonly requiredColumns: ReadonlySet<string>;
  /** Tables that the script drops without having created them. */
  readonly dropped: ReadonlySet<string>;
  /** Whether the script has a CREATE, ALTER or RENAME statement. */
  readonly hasDefinitions: boolean;
}

const MODIFIERS = "LOW_PRIORITY DELAYED IGNORE INTO FROM ONLINE IF NOT EXISTS".split(" ");

export function findDependencies(script: string): ScriptDependencies {
  const collector = new DependencyCollector();
  for (const { tokens } of splitScript(normalizeSpaces(stripRows(script)))) collector.readStatement(tokens);
  return collector;
}

function toKey(kind: "database" | "table" | "column", name: string): string {
  return `${kind} ${name.toLowerCase()}`;
}

function skipModifiers(reader: TokenReader): void {
  while (isKeyword(reader.peek(), ...MODIFIERS)) reader.next();
}

class DependencyCollector implements ScriptDependencies {
  readonly defined = new Set<string>();
  readonly required = new Set<string>();
  readonly requiredColumns = new Set<string>();
  readonly dropped = new Set<string>();
  hasDefinitions = false;

  readStatement(tokens: Tokens): void {
    const reader = new TokenReader(tokens);
    const verb = reader.next();
    this.hasDefinitions ||= isKeyword(verb, "CREATE", "ALTER", "RENAME");
    if (isKeyword(verb, "USE")) this.require(toKey("database", reader.name() ?? ""));
    else if (isKeyword(verb, "INSERT", "REPLACE", "UPDATE", "DELETE")) this.readTableUse(reader);
    else if (isKeyword(verb, "CREATE", "ALTER", "RENAME", "DROP")) {
      const object = readObjectKeyword(reader);
      skipModifiers(reader);
      if (isKeyword(object, "INDEX", "TRIGGER")) this.readReferences(tokens, "ON");
      else if (isKeyword(object, "VIEW")) this.readReferences(tokens, "FROM", "JOIN");
      else if (isKeyword(object, "DATABASE", "SCHEMA") && isKeyword(verb, "CREATE"))
        this.defined.add(toKey("database", reader.name() ?? ""));
      else if (isKeyword(object, "TABLE")) {
        if (isKeyword(verb, "CREATE")) this.readCreateTable(reader);
        else if (isKeyword(verb, "ALTER")) this.readAlterTable(reader);
        else if (isKeyword(verb, "RENAME")) this.readRenameTable(reader);
        else this.readDropTable(reader);
        this.readReferences(tokens, "REFERENCES", "LIKE", "FROM");
      }
    }
  }

  private require(key: string): void {
    if (!this.defined.has(key)) this.required.add(key);
  }

  private readTableName(reader: TokenReader): string {
    const table = reader.readQualifiedName(undefined);
    if (table?.database !== undefined) this.require(toKey("database", table.database));
    return table?.name ?? "";
  }

  private readTableUse(reader: TokenReader): string {
    skipModifiers(reader);
    const table = this.readTableName(reader);
    this.require(toKey("table", table));
    if (this.required.has(toKey("table", table)))
      for (const token of reader.rest()) this.requiredColumns.add(toKey("column", `${table}.${getIdentifier(token)}`));
    return table;
  }

  private readReferences(tokens: Tokens, ...keywords: string[]): void {
    for (const [index, token] of tokens.entries())
      if (isKeyword(token, ...keywords)) this.readTableUse(new TokenReader(tokens.slice(index + 1)));
  }

  private defineColumn(table: string, column: string | undefined): void {
    this.defined.add(toKey("column", `${table}.${column}`));
  }

  private readCreateTable(reader: TokenReader): void {
    const table = this.readTableName(reader);
    this.defined.add(toKey("table", table));
    for (const [name] of reader.readParenthesizedList() ?? []) this.defineColumn(table, getIdentifier(name));
  }

  private readAlterTable(reader: TokenReader): void {
    const table = this.readTableUse(reader);
    for (const clause of splitList(reader.rest()).map((tokens) => new TokenReader(tokens))) {
      const verb = clause.next();
      const namesColumn = clause.accept("COLUMN");
      skipModifiers(clause);
      if (isKeyword(verb, "ADD")) {
        for (const [name] of clause.readParenthesizedList() ?? [clause.rest()])
          this.defineColumn(table, getIdentifier(name));
      } else if (isKeyword(verb, "CHANGE") || (isKeyword(verb, "RENAME") && namesColumn)) {
        const oldName = clause.name();
        clause.accept("TO");
        const newName = clause.name();
        if (newName !== oldName) this.defineColumn(table, newName);
      } else if (isKeyword(verb, "RENAME") && (clause.accept("TO") || clause.accept("AS"))) {
        this.defined.add(toKey("table", this.readTableName(clause)));
      }
    }
  }

  private readRenameTable(reader: TokenReader): void {
    do {
      this.readTableUse(reader);
      if (reader.accept("TO")) this.defined.add(toKey("table", this.readTableName(reader)));
    } while (reader.accept(","));
  }

  private readDropTable(reader: TokenReader): void {
    do {
      const key = toKey("table", reader.readQualifiedName(undefined)?.name ?? "");
      if (!this.defined.has(key)) this.dropped.add(key);
    } while (reader.accept(","));
  }
}
