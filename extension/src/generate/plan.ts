// A query plan is the input of code generation: a statement, its typed parameters and its reply.

import type { ColumnType } from "../sql/schema/schema";
import { quoteIdentifier } from "../sql/tokens";
import type { SourceValue } from "./source-values";

/** The reason why no code was generated. `problem` gives the cause and the suggestion. */
export interface GenerationError {
  readonly problem: string;
}

export interface Field {
  /** The SQL name. */
  readonly name: string;
  readonly type: ColumnType;
  readonly nullable: boolean;
}

/** A value that the caller of the generated function passes. */
export interface Parameter extends Field {
  readonly role: "parameter";
  /** The literal that the parameter replaces in the user's SQL. */
  readonly example?: string;
  /** Whether the type is unknown. It is then text until the user chooses another. */
  readonly guessed?: boolean;
  /** Whether the value is compared with a column, where NULL would match no row. */
  readonly isCompared?: boolean;
  /** How the sketch that built the statement supplied the value. */
  readonly source?: SourceValue;
}

/** A column in a generated SELECT list, which may be wrapped in expressions so that the board can read it. */
export interface SelectedField extends Field {
  readonly role: "selected";
}

export type Reply =
  | { readonly kind: "none" }
  | { readonly kind: "rows"; readonly fields: readonly Field[] }
  /** Rows whose columns only the server knows. */
  | { readonly kind: "unknown-rows" }
  /** Any number of result sets, then a final OK packet. */
  | { readonly kind: "call" };

/** A statement with its types, before a board or a library is chosen. */
export interface QueryPlan {
  /** In lower case: `insert`. */
  readonly verb: string;
  /** The table or procedure; empty when there is none. */
  readonly subject: string;
  readonly parts: readonly (string | Parameter | SelectedField)[];
  readonly reply: Reply;
  /** Notes for the user about the code, one sentence each. */
  readonly notes: readonly string[];
}

export function getPlanParameters(plan: QueryPlan): Parameter[] {
  return plan.parts.filter((part) => typeof part !== "string" && part.role === "parameter");
}

/** The decimals that the sketch rounded this value to, if it did. */
export function getSourceDecimals({ source }: Parameter): number | undefined {
  return source?.format.kind === "float" ? source.format.decimals : undefined;
}

/** The statement with a `?` for each parameter. */
export function formatPlanSql(plan: QueryPlan): string {
  return plan.parts
    .map((part) => (typeof part === "string" ? part : part.role === "parameter" ? "?" : quoteIdentifier(part.name)))
    .join("");
}

export function joinParts<T>(items: readonly (readonly (string | T)[])[], separator: string): (string | T)[] {
  return items.flatMap((item, index) => (index === 0 ? [...item] : [separator, ...item]));
}

/** Whether a value of `type` can be represented as a C string or a number. */
export function isSupportedType(type: ColumnType): boolean {
  return type.family !== "binary" && type.family !== "other";
}

export function describeUnsupportedType({ name, type }: Pick<Field, "name" | "type">): string {
  const content = type.family === "binary" ? "a binary type" : "a type";
  return `${name} is ${type.type.toUpperCase()}, ${content} that generated code does not support`;
}
