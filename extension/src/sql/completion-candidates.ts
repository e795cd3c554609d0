import type { Body, ColumnName, Name, TableSource } from "./ast";
import type { Catalog } from "./resolve/resolution";
import { formatSqlType } from "./schema/column-types";
import { findTable, isSameName, type QualifiedName, type Table } from "./schema/schema";
import { parseStatements, toObjectName } from "./statement";
import { getChildNodes, listNodes, listTableSources, type TreeNode } from "./walk";

export interface CompletionCandidate {
  readonly kind: "database" | "table" | "procedure" | "column";
  readonly label: string;
  readonly detail: string;
  /** The parts of the qualified name to insert. */
  readonly path: readonly string[];
}

/** The names that are valid between `before` and `after`. A placeholder name is parsed there to find its role. */
export function findCompletionCandidates(before: string, after: string, catalog: Catalog): CompletionCandidate[] {
  const { schema } = catalog;
  const isCursorName = ({ start, text }: Name): boolean => start === before.length && text === "x";
  const body = parseStatements(`${before}x${after}`).findLast(({ start }) => start <= before.length)?.body;
  if (!body) return [];
  if (body.kind === "use" && isCursorName(body.database)) {
    const databases = new Set(schema.tables.flatMap((table) => table.database ?? []));
    return Array.from(databases, (name) => ({ kind: "database", label: name, detail: "database", path: [name] }));
  }
  if (body.kind === "call" && isCursorName(body.procedure.name))
    return listObjectCandidates("procedure", schema.procedures, body.procedure.database);
  for (const node of listNodes(body)) {
    if (node.kind === "table" && isCursorName(node.path.name))
      return listObjectCandidates("table", schema.tables, node.path.database);
    if (node.kind === "column" && isCursorName(node.name))
      return findTablesInScope(body, node, catalog).flatMap(listColumnCandidates);
  }
  return [];
}

function findTablesInScope(body: Body, column: ColumnName, { schema, database }: Catalog): Table[] {
  const ancestors = findNodePath(body, column);
  const sources = ancestors.toReversed().flatMap((node): TableSource[] => {
    if (node.kind === "insert") return node.query && ancestors.includes(node.query) ? [] : [node.target];
    return "from" in node ? listTableSources(node.from) : [];
  });
  const isValue =
    body.kind === "insert" && body.rows.some(({ values }) => values.some((value) => ancestors.includes(value)));
  const isInQuery = ancestors.some(({ kind }) => kind === "select");
  if (isValue && !isInQuery) return [];
  const matchesQualifier = (name: string): boolean => !column.table || isSameName(name, column.table.text);
  // The SELECT list is typed before the FROM clause that names its tables.
  if (sources.length === 0) return isInQuery ? schema.tables.filter(({ name }) => matchesQualifier(name)) : [];
  const tables = sources
    .filter(({ alias, path }) => matchesQualifier((alias ?? path.name).text))
    .flatMap(
      ({ path }) => findTable(schema, { ...toObjectName(path), database: path.database?.text ?? database }) ?? [],
    );
  return [...new Set(tables)];
}

/** The nodes from `root` down to `node`. */
function findNodePath(root: TreeNode, node: TreeNode): TreeNode[] {
  const child = getChildNodes(root).find((each) => listNodes(each).includes(node));
  return [root, ...(child ? findNodePath(child, node) : [])];
}

function listObjectCandidates(
  kind: "table" | "procedure",
  all: readonly QualifiedName[],
  qualifier: Name | undefined,
): CompletionCandidate[] {
  return all
    .filter(({ database }) => !qualifier || database === undefined || isSameName(database, qualifier.text))
    .map(({ database, name }) => ({
      kind,
      label: name,
      detail: database === undefined ? kind : `${kind} in ${database}`,
      // A qualified name is valid with any default database.
      path: !qualifier && database !== undefined ? [database, name] : [name],
    }));
}

function listColumnCandidates(table: Table): CompletionCandidate[] {
  return table.columns.map((column) => ({
    kind: "column",
    label: column.name,
    detail: `${formatSqlType(column).toLowerCase()} in ${table.name}`,
    path: [column.name],
  }));
}
