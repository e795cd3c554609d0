import type { ColumnName } from "../ast";
import { isSameName } from "../schema/schema";
import type { NameError, ResultColumn } from "./resolution";

/** A table or subquery, with its name or alias in the statement. */
export interface Relation {
  readonly name: string;
  readonly database?: string | undefined;
  /** Undefined if unknown. */
  readonly columns: readonly ResultColumn[] | undefined;
  /** The columns that USING or NATURAL merges with an earlier table's. `all` if they are unknown. */
  readonly merged?: readonly string[] | "all";
}

export interface Scope {
  readonly relations: readonly Relation[];
  /** The SELECT list. `allowsAliases` is true if the current clause may use its aliases. */
  readonly items?: readonly ResultColumn[];
  readonly allowsAliases?: boolean;
  /** The common table expressions of the enclosing WITH clauses. */
  readonly common: readonly Relation[];
  readonly outer?: Scope | undefined;
}

/** Columns that the server adds implicitly. */
const IMPLICIT = /^(_rowid|row_start|row_end|my_row_id)$/i;

/** Undefined when the name may be in a table whose columns are not known. */
export function lookUpColumn(node: ColumnName, scope: Scope): ResultColumn | NameError | undefined {
  const matchesName = ({ name }: { name: string }): boolean => isSameName(name, node.name.text);
  const searched: Relation[] = [];
  for (let level: Scope | undefined = scope; level; level = level.outer) {
    const alias = !node.table && (level.allowsAliases || level !== scope) ? level.items?.find(matchesName) : undefined;
    if (alias && level.allowsAliases) return alias;
    const relations = level.relations.filter(
      ({ name, database }) =>
        !node.table ||
        (isSameName(name, node.table.text) &&
          (!node.database || !database || isSameName(database, node.database.text))),
    );
    searched.push(...relations);
    const matches = relations.filter(({ columns }) => columns?.some(matchesName));
    const distinct = matches.filter(({ merged }) => merged !== "all" && !merged?.some((name) => matchesName({ name })));
    if (distinct.length > 1 && !node.table)
      return { kind: "ambiguous", node, qualifiers: distinct.map(({ name }) => name) };
    const found = matches[0]?.columns?.find(matchesName) ?? alias;
    if (found) return found;
    if (relations.some(({ columns }) => !columns)) return undefined;
  }
  if (IMPLICIT.test(node.name.text)) return undefined;
  if (node.table && searched.length === 0)
    return { kind: "unknown-qualifier", node: node.table, qualifiers: scope.relations.map(({ name }) => name) };
  const choices = [
    ...searched.flatMap(({ columns }) => columns ?? []),
    ...((scope.allowsAliases && scope.items) || []),
  ];
  return { kind: "unknown-column", node, choices, isAlias: !node.table && scope.items?.some(matchesName) === true };
}
