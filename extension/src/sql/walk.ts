import type {
  Body,
  Call,
  ColumnName,
  CommonTable,
  Expression,
  Filter,
  Name,
  Query,
  Select,
  Source,
  TableSource,
} from "./ast";

export type TreeNode = Body | Expression | Source;

/** A CALL statement and a function call have the same `kind`. */
export function isFunctionCall(node: TreeNode): node is Call {
  return node.kind === "call" && "name" in node;
}

/** The direct children of `node`, in source order. */
export function getChildNodes(node: TreeNode): readonly TreeNode[] {
  const defined = (...nodes: (TreeNode | undefined)[]): TreeNode[] => nodes.filter((each) => each !== undefined);
  const filter = ({ orderBy, limit }: Filter): TreeNode[] => [...orderBy, ...limit];
  const common = (tables: readonly CommonTable[]): TreeNode[] => tables.map(({ query }) => query);
  const values = (items: readonly { value: Expression | undefined }[]): TreeNode[] =>
    items.flatMap(({ value }) => value ?? []);
  switch (node.kind) {
    case "call":
      return "window" in node ? [...node.args, ...node.window] : node.args;
    case "operation":
      return node.args;
    case "subquery":
    case "derived":
      return defined(node.query);
    case "join":
      return defined(node.left, node.right, node.on);
    case "select":
      return [
        ...values(node.items),
        ...node.from,
        ...defined(node.where),
        ...node.groupBy,
        ...defined(node.having),
        ...filter(node),
      ];
    case "compound":
      return [...common(node.with), ...node.parts, ...filter(node)];
    case "insert":
      return [
        node.target,
        ...(node.columns ?? []),
        ...node.rows.flatMap((row) => row.values),
        ...defined(node.query),
        ...node.onDuplicate.flatMap(({ column, value }) => [column, value]),
        ...values(node.returning),
      ];
    case "update":
      return [
        ...common(node.with),
        ...node.from,
        ...node.assignments.flatMap(({ column, value }) => [column, value]),
        ...defined(node.where),
        ...filter(node),
      ];
    case "delete":
      return [...common(node.with), ...node.from, ...defined(node.where), ...filter(node), ...values(node.returning)];
    case "set":
      return values(node.settings);
    case "inspect":
      return [...node.tables, ...node.values, ...defined(node.inner)];
    case "ddl":
      return [...node.tables, ...defined(node.query)];
    default:
      return [];
  }
}

/** `root` and its descendants, in source order. Skips the children of a node for which `shouldDescend` is false. */
export function listNodes(root: TreeNode, shouldDescend: (node: TreeNode) => boolean = () => true): TreeNode[] {
  const nodes: TreeNode[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    nodes.push(node);
    const children = shouldDescend(node) ? getChildNodes(node) : [];
    for (let index = children.length - 1; index >= 0; index--) pending.push(children[index] as TreeNode);
  }
  return nodes;
}

/** Like `listNodes`, without the contents of subqueries. */
export function listNodesOutsideSubqueries(root: TreeNode): TreeNode[] {
  return listNodes(root, ({ kind }) => kind !== "subquery" && kind !== "derived");
}

/** An unqualified column reference, for a name in a USING clause. */
export function toColumnName(name: Name): ColumnName {
  return { ...name, kind: "column", name, table: undefined, database: undefined };
}

export function isQuery(body: Body): body is Query {
  return body.kind === "select" || body.kind === "compound";
}

/** The SELECT that names a query's columns. */
export function getFirstSelect(query: Query): Select | undefined {
  const [part] = query.kind === "compound" ? query.parts : [];
  return query.kind === "select" ? query : part && getFirstSelect(part);
}

/** The tables of a FROM clause, without those inside a subquery. */
export function listTableSources(sources: readonly Source[]): TableSource[] {
  return sources.flatMap((source) =>
    source.kind === "join" ? listTableSources([source.left, source.right]) : source.kind === "table" ? [source] : [],
  );
}
