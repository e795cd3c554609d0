// Strings that are only partly known: literals and placeholders.

import type { ColumnRef } from "./flow/result-facts";
import type { SensorRead } from "./sensor-read";
import type { Span } from "./source";
import type { Expression, StringLiteral } from "./syntax/ast";

/** `buffer` keeps only `bytes` bytes of the template that ends with this part and has `parts` parts. */
export interface Truncation {
  readonly parts: number;
  readonly bytes: number;
  readonly buffer: string;
}

export interface LiteralPart {
  readonly kind: "literal";
  readonly text: string;
  /** The C++ literal that the text comes from. */
  readonly span: Span;
  readonly cut?: Truncation;
  /** For rules: the string literal, and the offset of this part in its value. */
  readonly trace?: { readonly literal: StringLiteral; readonly offset: number };
}

/** For rules: the origin of a placeholder's value. `SketchModel.queries` omit it. */
export interface PlaceholderTrace {
  /** Whether the length is only the limit of the type or the buffer. The real value is probably much shorter. */
  readonly isTypeRangeOnly?: boolean;
  /** See `NumberValue.typicalValues`. */
  readonly typicalValues?: readonly number[];
  /** Whether the placeholder represents everything that a loop appends. */
  readonly repeats?: boolean;
  /**
   * Whether it replaces literals with commas, brackets or an unpaired quote, so that the surrounding SQL structure is
   * unknown.
   */
  readonly isFragment?: boolean;
  /** The external input that unvalidated text comes from, such as the serial port. */
  readonly taintSource?: string;
  /** The undeclared identifier that the placeholder represents. */
  readonly missing?: string;
  /** The sensor reading that may have failed. */
  readonly sensorRead?: SensorRead;
  /** The number, and the call or operand that converts it to text. */
  readonly conversion?: { readonly number: Expression; readonly at: Expression };
  /** The result column whose complete value this is. */
  readonly column?: ColumnRef;
  /** The last expression whose whole value was this placeholder. */
  readonly use?: Expression;
}

/** A part of a string that is known only at run time. */
export interface Placeholder {
  readonly kind: "placeholder";
  /** `unknown` may be any piece of text, the whole statement included. */
  readonly type: "integer" | "float" | "text" | "unknown";
  /** The source text of the expression that fills the placeholder. */
  readonly label: string;
  readonly span: Span;
  readonly minBytes: number;
  /** Infinity when nothing limits it. */
  readonly maxBytes: number;
  /** For a number: its range. */
  readonly range?: { readonly min: number; readonly max: number };
  /** For a float: the digits after the decimal point. */
  readonly decimals?: number;
  /** A sentence, when `maxBytes` rests on an assumption and not on the sketch. */
  readonly assumption?: string;
  /** One possible text, if any is known. */
  readonly example?: string;
  /** The known possible texts, if there are several. */
  readonly choices?: readonly string[];
  /** Whether it is bound to a `?` of the bundled library's `query()`, which quotes text itself. */
  readonly isParameter?: boolean;
  /** What a printf without float support prints instead. */
  readonly withoutFloats?: string;
  readonly cut?: Truncation;
  readonly trace?: PlaceholderTrace;
}

export type TemplatePart = LiteralPart | Placeholder;

/** A string as far as it is known statically: a sequence of literals and placeholders. */
export type StringTemplate = readonly TemplatePart[];

export function countUtf8Bytes(text: string): number {
  return Buffer.byteLength(text, "utf8");
}

export function getMinBytes(text: StringTemplate): number {
  return text.reduce((sum, part) => sum + (part.kind === "literal" ? countUtf8Bytes(part.text) : part.minBytes), 0);
}

export function getMaxBytes(text: StringTemplate): number {
  return text.reduce((sum, part) => sum + (part.kind === "literal" ? countUtf8Bytes(part.text) : part.maxBytes), 0);
}

export function getPlaceholders(text: StringTemplate): Placeholder[] {
  return text.filter((part) => part.kind === "placeholder");
}

/** The fewest assignments of texts to placeholders that use each known text of each placeholder at least once. */
export function enumerateChoices(text: StringTemplate): Map<Placeholder, string>[] {
  const known = getPlaceholders(text).flatMap((placeholder) => {
    const texts =
      placeholder.choices ?? (placeholder.range || placeholder.example === undefined ? [] : [placeholder.example]);
    return texts.length > 0 ? [{ hole: placeholder, texts }] : [];
  });
  return Array.from(
    { length: Math.max(1, ...known.map(({ texts }) => texts.length)) },
    (_, round) =>
      new Map(known.map(({ hole: placeholder, texts }) => [placeholder, texts[round % texts.length] ?? ""])),
  );
}

/** Joins the parts. By default a placeholder shows as `{label}`. */
export function renderText(
  text: StringTemplate,
  fill: (placeholder: Placeholder) => string = (placeholder) => `{${placeholder.label}}`,
): string {
  let rendered = "";
  for (const part of text) rendered += part.kind === "literal" ? part.text : fill(part);
  return rendered;
}

/** The whole string, when it has no placeholder. */
export function getConstantText(text: StringTemplate): string | undefined {
  return text.every((part) => part.kind === "literal") ? renderText(text) : undefined;
}

/** Verbs that also start ordinary sentences count only with the token that follows them. */
const SQL_STARTS = String.raw`SELECT\b INSERT\s REPLACE\s+INTO\b UPDATE\s DELETE\s+FROM\b CALL\s USE\s+(\S+;|$)
  (CREATE|ALTER|DROP|TRUNCATE|LOCK)\s+(TEMPORARY|TABLES?|DATABASE)\b SET\s+(@|NAMES\b|SESSION\b|\w+\s*=)
  START\s+TRANSACTION\b BEGIN\s*; WITH\s+\w+\s+AS\s*\(`;
const SQL_START = new RegExp(`^\\s*(${SQL_STARTS.split(/\s+/).join("|")})`, "i");

export function looksLikeSql([first]: StringTemplate): boolean {
  return first?.kind === "literal" && SQL_START.test(first.text);
}
