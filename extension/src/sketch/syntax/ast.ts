// The AST that the lower-*.ts files build from tree-sitter's tree, with names resolved.

import type { Span } from "../source";
import type { NumberLiteral } from "./literals";

/** A type as written. Its widths depend on the board, and its lengths on constants. */
export type TypeSyntax =
  | { readonly kind: "name"; readonly name: string; readonly queue?: QueueSyntax }
  | { readonly kind: "pointer" | "reference"; readonly to: TypeSyntax }
  | { readonly kind: "array"; readonly of: TypeSyntax; readonly length: Expression | undefined };

/** The template arguments of a `MySQL_Queue`. */
export interface QueueSyntax {
  readonly capacity: Expression;
  readonly values: readonly TypeSyntax[];
}

/** The namespaces, classes and scoped enum that a name is declared in, outermost first. */
export type ScopePath = readonly string[];

export interface Variable {
  readonly name: string;
  readonly scopePath: ScopePath;
  /** The span of the name. */
  readonly span: Span;
  /** The span from the type to the semicolon. */
  readonly declaration: Span;
  /** Whether the declaration has no other variable, so that it can be rewritten. */
  readonly isSoleDeclarator: boolean;
  readonly type: TypeSyntax;
  readonly storage: "global" | "static" | "local" | "parameter" | "field" | "enumerator";
  readonly isConst: boolean;
  readonly isVolatile: boolean;
  readonly inFlash: boolean;
  /** Whether it is declared `extern` and defined in no file of the sketch. */
  readonly isExternal: boolean;
  /** Constructor arguments are a `list`. */
  readonly initializer: Expression | undefined;
  readonly owner: FunctionDefinition | undefined;
}

type Node<Kind extends string, Fields = unknown> = { readonly kind: Kind; readonly span: Span } & Readonly<Fields>;

/** `qualifier` is the word before the last `::`, and empty for `::name`. */
export type Name = Node<"name", { name: string; variable: Variable | undefined; qualifier?: string | undefined }>;
/**
 * `spelled` is the span of the characters: for a macro, in its definition. `pieces` are the spans of the adjacent
 * literals that were concatenated.
 */
export type StringLiteral = Node<"string", { value: string; spelled: Span; pieces: readonly Span[] }>;
export type Member = Node<"member", { object: Expression; name: string; nameSpan: Span; arrow: boolean }>;
export type Call = Node<"call", { callee: Expression; args: readonly Expression[] }>;
export type Unary = Node<"unary", { operator: string; operand: Expression }>;
export type Binary = Node<"binary", { operator: string; left: Expression; right: Expression }>;
/** `++` and `--` are assignments too. `operator` is the one before the `=`, or empty. */
export type Assignment = Node<
  "assign",
  { operator: string; target: Expression; value: Expression; yieldsOld: boolean }
>;
export type New = Node<"new", { type: TypeSyntax; args: readonly Expression[] }>;

export type Expression =
  /** In a long list, one number represents `count` numbers. */
  | Node<"number", NumberLiteral & { count?: number | undefined }>
  | Node<"char", { value: number }>
  | StringLiteral
  | Name
  | Member
  | Node<"index", { object: Expression; index: Expression }>
  | Call
  | Unary
  | Binary
  | Assignment
  | Node<"conditional", { condition: Expression; whenTrue: Expression; whenFalse: Expression }>
  | Node<"cast", { type: TypeSyntax; operand: Expression }>
  | Node<"sizeof", { type: TypeSyntax | undefined; operand: Expression | undefined }>
  | New
  | Node<"delete", { operand: Expression }>
  | Node<"list", { items: readonly Expression[] }>
  | Node<"lambda", { definition: FunctionDefinition }>
  | Node<"assembly", { code: string }>
  /** `values...` */
  | Node<"pack">
  | Node<"opaque">;

export type Block = Node<"block", { statements: readonly Statement[] }>;
export type Loop = Node<
  "loop",
  { condition: Expression | undefined; update: Expression | undefined; body: Statement; testsFirst: boolean }
>;
export type Switch = Node<
  "switch",
  { subject: Expression; cases: readonly { label: Expression | undefined; body: Block }[] }
>;

export type Statement =
  | Block
  | Node<"expression", { expression: Expression }>
  | Node<"declaration", { variables: readonly Variable[] }>
  | Node<"if", { condition: Expression; whenTrue: Statement; whenFalse: Statement | undefined }>
  | Loop
  | Switch
  | Node<"return", { value: Expression | undefined }>
  | Node<"break">
  | Node<"continue">
  | Node<"goto">;

/** The name of a class's `operator bool`. */
export const TRUTH_OPERATOR = "(bool)";

export interface FunctionDefinition {
  readonly name: string;
  readonly scopePath: ScopePath;
  readonly nameSpan: Span;
  readonly span: Span;
  readonly topLevel: Span;
  readonly className: string | undefined;
  readonly returns: TypeSyntax;
  /** A default argument is the parameter's initializer. */
  readonly parameters: Variable[];
  /** Whether a parameter pack follows `parameters`. */
  readonly isVariadic: boolean;
  /** A constructor's `: field(args)`. */
  readonly fieldInitializers: Map<string, Expression>;
  readonly locals: Variable[];
  body: Block;
}

export interface ClassDefinition {
  readonly name: string;
  readonly isUnion: boolean;
  readonly bases: readonly string[];
  readonly fields: Variable[];
}

export interface Program {
  /** In initialization order. */
  readonly globals: Variable[];
  readonly functions: FunctionDefinition[];
  readonly classes: Map<string, ClassDefinition>;
  readonly typeAliases: Map<string, TypeSyntax>;
}
