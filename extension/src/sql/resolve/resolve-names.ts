import type {
  Body,
  ColumnName,
  CommonTable,
  Expression,
  Insert,
  Name,
  Query,
  Select,
  SelectItem,
  Source,
  Star,
  TableSource,
} from "../ast";
import { findTable, isSameName, type Table } from "../schema/schema";
import { type Statement, toObjectName } from "../statement";
import { getFirstSelect, isQuery, listNodesOutsideSubqueries, listTableSources, toColumnName } from "../walk";
import { inferExpressionType, isAggregate } from "./expression-types";
import type { Catalog, NameError, Resolution, ResultColumn } from "./resolution";
import { lookUpColumn, type Relation, type Scope } from "./scope";

type Columns = readonly ResultColumn[] | undefined;

const ROOT_SCOPE: Scope = { relations: [], common: [] };

/** Resolves each name against `catalog`. After a parse error, the result is partial and has no name errors. */
export function resolveNames({ body, parseError }: Statement, catalog: Catalog): Resolution {
  const resolver = new Resolver(catalog);
  const result = resolver.resolveBody(body);
  const { tables, columns, queries, nameErrors } = resolver;
  return {
    tables,
    columns,
    queries,
    nameErrors: parseError ? [] : nameErrors,
    result: parseError ? undefined : result,
  };
}

class Resolver {
  readonly tables = new Map<TableSource, Table | undefined>();
  readonly columns = new Map<ColumnName, ResultColumn>();
  readonly queries = new Map<Query, Columns>();
  readonly nameErrors: NameError[] = [];

  constructor(private readonly catalog: Catalog) {}

  resolveBody(resolveBody: Body): Columns {
    if (isQuery(resolveBody)) return this.resolveQuery(resolveBody, ROOT_SCOPE);
    switch (resolveBody.kind) {
      case "insert":
        return this.resolveInsert(resolveBody);
      case "update":
      case "delete": {
        const scope = this.resolveFrom(resolveBody.from, this.resolveCommonTables(resolveBody.with, ROOT_SCOPE));
        const assigned =
          resolveBody.kind === "update" ? resolveBody.assignments.flatMap(({ column, value }) => [column, value]) : [];
        this.resolveExpressions([...assigned, resolveBody.where, ...resolveBody.orderBy], scope);
        return resolveBody.kind === "delete" && resolveBody.returning.length > 0
          ? this.resolveItems(resolveBody.returning, scope)
          : undefined;
      }
      case "call":
        return this.resolveExpressions(resolveBody.args, ROOT_SCOPE);
      case "set":
        return this.resolveExpressions(
          resolveBody.settings.flatMap(({ name, value }) => (name.startsWith("@") ? [value] : [])),
          ROOT_SCOPE,
        );
      case "inspect":
        for (const table of resolveBody.tables) this.resolveTable(table, ROOT_SCOPE);
        if (resolveBody.inner) this.resolveBody(resolveBody.inner);
        return this.resolveExpressions(resolveBody.values, ROOT_SCOPE);
      default:
        return undefined;
    }
  }

  private resolveInsert({ target, columns = [], rows, query, rowAlias, onDuplicate, returning }: Insert): Columns {
    const relation = this.resolveTable(target, ROOT_SCOPE);
    const scope = { ...ROOT_SCOPE, relations: [relation] };
    this.resolveExpressions(
      [...columns, ...rows.flatMap(({ values }) => values), ...onDuplicate.map(({ column }) => column)],
      scope,
    );
    if (query) this.resolveQuery(query, ROOT_SCOPE);
    // The new values may also refer to the row alias, or to the tables of the SELECT.
    const others: Relation[] = rowAlias
      ? [{ name: rowAlias.name.text, columns: renameColumns(relation.columns, rowAlias.columns) }]
      : [];
    const select = query && getFirstSelect(query);
    if (select) others.push(...select.from.flatMap(listSourceNames).map((name) => ({ name, columns: undefined })));
    this.resolveExpressions(
      onDuplicate.map(({ value }) => value),
      { ...scope, outer: { ...ROOT_SCOPE, relations: others } },
    );
    return returning.length > 0 ? this.resolveItems(returning, scope) : undefined;
  }

  private resolveQuery(resolveQuery: Query, outerScope: Scope): Columns {
    let columns: Columns;
    if (resolveQuery.kind === "select") columns = this.resolveSelect(resolveQuery, outerScope);
    else {
      const scope = this.resolveCommonTables(resolveQuery.with, outerScope);
      const [first, ...others] = resolveQuery.parts.map((part) => this.resolveQuery(part, scope));
      // A union's column types depend on all of its parts.
      columns =
        others.length === 0
          ? first
          : first?.map(({ name, item }) => ({ name, item, type: undefined, nullable: undefined }));
      if (others.length > 0)
        this.resolveExpressions(resolveQuery.orderBy, {
          ...scope,
          relations: [{ name: "", columns }],
          outer: outerScope,
        });
    }
    this.queries.set(resolveQuery, columns);
    return columns;
  }

  private resolveCommonTables(tables: readonly CommonTable[], outerScope: Scope): Scope {
    let scope = outerScope;
    for (const { name, columns, query } of tables) {
      const addCommonTable = (own: Columns): Scope => ({
        ...scope,
        common: [{ name: name.text, columns: own }, ...scope.common],
      });
      scope = addCommonTable(renameColumns(this.resolveQuery(query, addCommonTable(undefined)), columns));
    }
    return scope;
  }

  private resolveSelect(resolveSelect: Select, outerScope: Scope): Columns {
    const scope = this.resolveFrom(resolveSelect.from, outerScope);
    const aliases = resolveSelect.items.flatMap(({ alias }) =>
      alias ? { name: alias.text, type: undefined, nullable: undefined } : [],
    );
    const columns = this.resolveItems(
      resolveSelect.items,
      { ...scope, items: aliases },
      resolveSelect.groupBy.length > 0,
    );
    const items = columns ?? aliases;
    this.resolveExpressions([resolveSelect.where], { ...scope, items });
    this.resolveExpressions([...resolveSelect.groupBy, resolveSelect.having, ...resolveSelect.orderBy], {
      ...scope,
      items,
      allowsAliases: true,
    });
    return columns;
  }

  private resolveItems(resolveItems: readonly SelectItem[], scope: Scope, isGrouped = false): Columns {
    // Without GROUP BY, an aggregate returns one row even for no input, with NULL for every plain column.
    const isSummary =
      !isGrouped && resolveItems.some(({ value }) => listNodesOutsideSubqueries(value).some(isAggregate));
    const lists = resolveItems.map(({ value, alias }): Columns => {
      if (value.kind === "star") return this.expandStar(value, scope)?.map((column) => ({ ...column, item: value }));
      this.resolveExpressions([value], scope);
      const own = value.kind === "column" ? this.columns.get(value) : undefined;
      const name =
        alias?.text ??
        own?.name ??
        (value.kind === "column" ? value.name.text : value.kind === "literal" ? value.value : "");
      const { type, nullable } = inferExpressionType(value, this, isGrouped);
      // SQL that is known only at run time may be several columns.
      if (value.kind === "column" && this.catalog.isDynamic?.(value)) return undefined;
      return [{ name, type, nullable: (isSummary && own !== undefined) || nullable, origin: own?.origin, item: value }];
    });
    return lists.includes(undefined) ? undefined : lists.flatMap((list) => list ?? []);
  }

  private expandStar({ table }: Star, { relations }: Scope): Columns {
    const matches = relations.filter(({ name }) => !table || isSameName(name, table.text));
    if (table && matches.length === 0)
      this.nameErrors.push({ kind: "unknown-qualifier", node: table, qualifiers: relations.map(({ name }) => name) });
    // USING and NATURAL change which columns an unqualified star expands to, and their order.
    if (matches.length === 0 || matches.some(({ columns, merged }) => !columns || (merged && !table))) return undefined;
    return matches.flatMap(({ columns = [] }) => columns.filter(({ origin }) => !origin?.column.isInvisible));
  }

  private resolveFrom(sources: readonly Source[], outerScope: Scope): Scope {
    const relations = sources.flatMap((source) => this.resolveSource(source, outerScope));
    const seen = new Set<string>();
    for (const { path, alias } of listTableSources(sources)) {
      const key = JSON.stringify([alias?.text ?? path.name.text, path.database?.text]);
      if (seen.has(key) && !this.catalog.isDynamic?.(path))
        this.nameErrors.push({ kind: "duplicate-table", node: alias ?? path.name });
      seen.add(key);
    }
    return { relations, common: outerScope.common, outer: outerScope };
  }

  private resolveSource(resolveSource: Source, outerScope: Scope): Relation[] {
    if (resolveSource.kind === "table") return [this.resolveTable(resolveSource, outerScope)];
    if (resolveSource.kind === "derived")
      return [
        {
          name: resolveSource.alias?.text ?? "",
          columns: renameColumns(
            resolveSource.query && this.resolveQuery(resolveSource.query, outerScope),
            resolveSource.columns,
          ),
        },
      ];
    const [left = [], right = []] = (["left", "right"] as const).map((side) =>
      this.resolveSource(resolveSource[side], outerScope).map((relation) =>
        resolveSource.outer && resolveSource.outer !== side
          ? { ...relation, columns: relation.columns?.map((column) => ({ ...column, nullable: true })) }
          : relation,
      ),
    );
    this.resolveExpressions([resolveSource.on], {
      relations: [...left, ...right],
      common: outerScope.common,
      outer: outerScope,
    });
    const { using } = resolveSource;
    for (const name of using === "natural" ? [] : (using ?? []))
      for (const relations of [left, right])
        this.resolveColumn(toColumnName(name), {
          ...ROOT_SCOPE,
          relations: relations.map((relation) => ({ ...relation, merged: "all" })),
        });
    const merged = using === "natural" ? "all" : using?.map(({ text }) => text);
    return [
      ...left,
      ...right.map(
        (relation): Relation => (merged ? { ...relation, merged: relation.merged ? "all" : merged } : relation),
      ),
    ];
  }

  private resolveTable(source: TableSource, { common }: Scope): Relation {
    const { path, alias } = source;
    const name = alias?.text ?? path.name.text;
    const own = path.database ? undefined : common.find((each) => isSameName(each.name, path.name.text));
    if (own) return { ...own, name };
    const qualifiedName = { ...toObjectName(path), database: path.database?.text ?? this.catalog.database };
    const table = this.catalog.isDynamic?.(path) ? undefined : findTable(this.catalog.schema, qualifiedName);
    this.tables.set(source, table);
    const columns = table?.columns.map((column) => ({
      name: column.name,
      type: column,
      nullable: column.nullable,
      origin: { table, column, owner: name },
    }));
    return { name, database: path.database?.text, columns };
  }

  private resolveExpressions(resolveExpressions: readonly (Expression | undefined)[], scope: Scope): undefined {
    for (const node of resolveExpressions.flatMap((value) => (value ? listNodesOutsideSubqueries(value) : []))) {
      if (node.kind === "column") this.resolveColumn(node, scope);
      else if (node.kind === "subquery") this.resolveQuery(node.query, scope);
    }
  }

  private resolveColumn(node: ColumnName, scope: Scope): void {
    const found = this.catalog.isDynamic?.(node) ? undefined : lookUpColumn(node, scope);
    if (found && "kind" in found) this.nameErrors.push(found);
    else if (found) this.columns.set(node, found);
  }
}

function renameColumns(columns: Columns, names: readonly Name[] | undefined): Columns {
  return (
    names?.map(({ text }, index) => ({ type: undefined, nullable: undefined, ...columns?.[index], name: text })) ??
    columns
  );
}

function listSourceNames(source: Source): string[] {
  if (source.kind === "join") return [source.left, source.right].flatMap(listSourceNames);
  return [source.alias?.text ?? (source.kind === "table" ? source.path.name.text : "")];
}
