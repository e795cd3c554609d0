// The syntax tree of one statement. Every node has its range. After a parse error, the tree holds what precedes it.

/** Offsets into the SQL; `end` is exclusive. */
export interface SqlRange {
  readonly start: number;
  readonly end: number;
}

type Node<Kind extends string, Fields = unknown> = SqlRange & { readonly kind: Kind } & Readonly<Fields>;

export interface Name extends SqlRange {
  /** Without its quotes. */
  readonly text: string;
  readonly isQuoted: boolean;
}

/** The optionally qualified name of a table, procedure or function. */
export interface Path extends SqlRange {
  readonly database: Name | undefined;
  readonly name: Name;
}

/** `value` is a string's text, or a number as written with its sign. `other` is hexadecimal, or has a type or charset. */
export type Literal = Node<"literal", { type: "number" | "string" | "null" | "other"; value: string }>;
export type ColumnName = Node<"column", { database: Name | undefined; table: Name | undefined; name: Name }>;
export type Star = Node<"star", { table: Name | undefined }>;
/** `isSpecial` has arguments that are not a plain list, as in `TRIM(LEADING …)`. `word` is a unit or a type among them. */
export type Call = Node<
  "call",
  Path & {
    args: readonly Expression[];
    isWindow: boolean;
    window: readonly Expression[];
    isSpecial: boolean;
    word?: string;
  }
>;
/**
 * `operator` is in upper case, without NOT: `=`, `AND`, `IN`, `BETWEEN`, `IS`, `CASE`, `INTERVAL`, `ROW`, `EXISTS`,
 * `NEGATE`.
 */
export type Operation = Node<"operation", { operator: string; args: readonly Expression[] }>;

export type Expression =
  | Literal
  | ColumnName
  | Star
  | Call
  | Operation
  | Node<"subquery", { query: Query }>
  | Node<"placeholder" | "variable" | "default" | "missing">;

export interface SelectItem {
  readonly value: Expression;
  readonly alias: Name | undefined;
}

export type TableSource = Node<"table", { path: Path; alias: Name | undefined }>;
export type Source =
  | TableSource
  /** Without `query`, the source is a table function such as JSON_TABLE, whose columns are not parsed. */
  | Node<"derived", { query: Query | undefined; alias: Name | undefined; columns: readonly Name[] | undefined }>
  | Node<
      "join",
      {
        left: Source;
        right: Source;
        outer: "left" | "right" | undefined;
        on: Expression | undefined;
        using: readonly Name[] | "natural" | undefined;
      }
    >;

export interface CommonTable {
  readonly name: Name;
  readonly columns: readonly Name[] | undefined;
  readonly query: Query;
}

/** The clauses that filter rows. `limit` holds the count first, then the offset. */
export interface Filter {
  readonly where: Expression | undefined;
  readonly orderBy: readonly Expression[];
  readonly limit: readonly Expression[];
}

export type Select = Node<
  "select",
  Filter & {
    items: readonly SelectItem[];
    from: readonly Source[];
    groupBy: readonly Expression[];
    having: Expression | undefined;
    hasInto: boolean;
    lock: "update" | "share" | undefined;
  }
>;

/** A UNION, EXCEPT or INTERSECT, or any query with a WITH clause or in parentheses. */
export type Compound = Node<"compound", Filter & { with: readonly CommonTable[]; parts: readonly Query[] }>;
export type Query = Select | Compound;

export interface Assignment {
  readonly column: ColumnName;
  readonly value: Expression;
}

export interface Row extends SqlRange {
  readonly values: readonly Expression[];
}

/** An INSERT or REPLACE. The SET form is normalized to `columns` and one row. */
export type Insert = Node<
  "insert",
  {
    target: TableSource;
    /** Undefined without a column list, which means all of the table's columns. */
    columns: readonly ColumnName[] | undefined;
    rows: readonly Row[];
    query: Query | undefined;
    /** MySQL's alias for the new row. */
    rowAlias: { readonly name: Name; readonly columns: readonly Name[] | undefined } | undefined;
    onDuplicate: readonly Assignment[];
    ignores: boolean;
    returning: readonly SelectItem[];
  }
>;

export type Update = Node<
  "update",
  Filter & {
    with: readonly CommonTable[];
    from: readonly Source[];
    assignments: readonly Assignment[];
    ignores: boolean;
  }
>;

/** `targets` are the names or aliases to delete from, in a multi-table DELETE. */
export type Delete = Node<
  "delete",
  Filter & {
    with: readonly CommonTable[];
    from: readonly Source[];
    targets: readonly Path[];
    returning: readonly SelectItem[];
  }
>;

export interface Setting {
  /** As written in lower case, without `@@` and scope: `names`, `time_zone`, `@a`. */
  readonly name: string;
  /** Whether the setting outlives the connection. */
  readonly isGlobal: boolean;
  readonly value: Expression | undefined;
}

export type Body =
  | Query
  | Insert
  | Update
  | Delete
  | Node<"call", { procedure: Path; args: readonly Expression[] }>
  | Node<"use", { database: Name }>
  | Node<"set", { settings: readonly Setting[] }>
  /** DO, and SHOW, DESCRIBE, EXPLAIN and LOCK, as far as they name tables or hold a statement. */
  | Node<"inspect", { tables: readonly TableSource[]; values: readonly Expression[]; inner: Body | undefined }>
  /** Only the start is parsed. `object` is an upper-case keyword such as TABLE; `tables` is empty for other objects. */
  | Node<
      "ddl",
      {
        object: string;
        name: Path | undefined;
        isTemporary: boolean;
        tables: readonly TableSource[];
        query: Query | undefined;
      }
    >
  | Node<"other">;

/** Where parsing stopped. `unsupported` is SQL that may be valid but that the grammar does not cover. */
export interface ParseError extends SqlRange {
  readonly kind: "syntax" | "unsupported";
  /** Equals the token count if the statement is incomplete. */
  readonly tokenIndex: number;
  /** What the parser expected, for a message: "a value". */
  readonly expected: string | undefined;
}

/** Syntax that only MySQL or only MariaDB accepts. */
export interface DialectFeature extends SqlRange {
  readonly flavor: "mysql" | "mariadb";
  readonly description: string;
}
