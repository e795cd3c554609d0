// Describes the values that a sketch puts into a statement.

import { DEFAULT_DECIMALS } from "../sketch/flow/library/format-string";
import type { SketchModel } from "../sketch/model";
import { containsSpan, getSpanText, type Span } from "../sketch/source";
import type { Placeholder, StringTemplate } from "../sketch/string-template";
import { getCalleeName, hasMatchingNode } from "../sketch/syntax/walk";

import { STREAMED_FLOAT_BYTES } from "../targets/libraries";

export type ValueFormat =
  | { readonly kind: "integer"; readonly min: number; readonly max: number }
  /** `decimals` is undefined when the sketch sends every digit. */
  | { readonly kind: "float"; readonly decimals: number | undefined; readonly isDouble: boolean }
  | { readonly kind: "text"; readonly maxBytes: number }
  /** Unquoted, and of unknown content: it may be a number or any other SQL. */
  | { readonly kind: "unknown" };

export interface SourceValue {
  readonly format: ValueFormat;
  /** The C++ that supplies the value, for messages. */
  readonly label: string;
  /** Whether the value is a number that the sketch puts between quotes. */
  readonly isQuoted?: boolean;
  /** The C++ argument that passes the value, valid in the function that builds the statement. */
  readonly expression?: string;
  /** The value, if it is constant. */
  readonly example?: string;
  /** Whether the caller must format the value as `label` shows. */
  readonly isPreformatted?: boolean;
}

/** Undefined for a number that is not in plain decimal notation. `isInString` is true between SQL quotes. */
export function describeHole(
  model: SketchModel,
  hole: Placeholder,
  isInString: boolean,
  { text, selection }: { readonly text: StringTemplate; readonly selection: Span },
): SourceValue | undefined {
  const format = getFormat(model, hole, isInString);
  if (!format) return undefined;
  const span = (format.kind === "integer" || format.kind === "float" ? undefined : hole.trace?.use?.span) ?? hole.span;
  const isInScope = model.functions.some(
    ({ body }) =>
      containsSpan(body, span) &&
      (containsSpan(body, selection) || model.queries.some((query) => containsSpan(body, query.span))),
  );
  const source = getSpanText(model.sources, span).replace(/\s+/g, " ");
  const isTextAsNumber = format.kind === "unknown" && hole.type === "text";
  const expression = format.kind === "text" ? toCharPointer(model, hole, source) : source;
  return {
    format,
    label: hole.label,
    expression: isInScope && !isTextAsNumber && !isReassigned(model, hole, text) ? expression : undefined,
  };
}

/** Whether the hole's expression can have another value once `text` is complete. */
function isReassigned({ index }: SketchModel, hole: Placeholder, text: StringTemplate): boolean {
  if (text.some((part) => part !== hole && part.span === hole.span)) return true;
  const { file, start } = hole.trace?.use?.span ?? hole.span;
  const later = { file, start, end: Math.max(...text.map(({ span }) => (span.file === file ? span.end : start))) };
  return hasMatchingNode(
    hole.trace?.conversion?.number ?? hole.trace?.use,
    (node) =>
      node.kind === "name" &&
      node.variable !== undefined &&
      index.getAssignments(node.variable).some(({ span }) => containsSpan(later, span)),
  );
}

function getFormat({ facts }: SketchModel, hole: Placeholder, isInString: boolean): ValueFormat | undefined {
  const { type, range, decimals, maxBytes, isParameter, trace } = hole;
  if (!range) {
    if (isInString || isParameter) return { kind: "text", maxBytes };
    return hole.example === undefined ? { kind: "unknown" } : undefined;
  }
  const conversion = trace?.conversion;
  const specifier = [...facts.formats.values()].find(
    ({ argument }) => argument && argument === conversion?.number,
  )?.specifier;
  const converter = conversion?.at.kind === "call" ? conversion.at : undefined;
  const converterName = converter && getCalleeName(converter);
  // Padding matters only between quotes. dtostrf pads to its second argument.
  const width = converterName === "dtostrf" ? converter?.args[1] : undefined;
  const isPadded =
    Boolean(specifier && (specifier.width || specifier.flags || (type === "integer" && specifier.precision))) ||
    (width !== undefined && !(width.kind === "number" && width.value <= (decimals ? decimals + 2 : 1)));
  if (converterName === "dtostre" || /[eg]/i.test(specifier?.conversion ?? "") || (isInString && isPadded))
    return undefined;
  if (type === "integer") return { kind: "integer", ...range };
  if (type !== "float") return undefined;
  return isParameter
    ? { kind: "float", decimals: undefined, isDouble: maxBytes >= STREAMED_FLOAT_BYTES[8] }
    : { kind: "float", decimals: converterName === "to_string" ? DEFAULT_DECIMALS : decimals, isDouble: true };
}

function toCharPointer({ variables }: SketchModel, { trace, minBytes, maxBytes }: Placeholder, source: string): string {
  // A %c takes an int.
  if (!trace?.use && minBytes === 1 && maxBytes === 1) return `String((char)(${source})).c_str()`;
  if (source.endsWith(".c_str()")) return source;
  const use = trace?.use;
  const typeName = variables.find(({ span }) => use?.kind === "name" && span === use.variable?.span)?.typeName ?? "";
  if (/^char[*[]/.test(typeName)) return source;
  return /^String&?$/.test(typeName) ? `${source}.c_str()` : `String(${source}).c_str()`;
}

/** A value that covers `first` and `second`. Undefined if their formats differ. */
export function mergeValues(first: SourceValue, second: SourceValue): SourceValue | undefined {
  const [firstFormat, secondFormat] = [first.format, second.format];
  let format: ValueFormat | undefined;
  if (firstFormat.kind === "integer" && secondFormat.kind === "integer")
    format = {
      kind: "integer",
      min: Math.min(firstFormat.min, secondFormat.min),
      max: Math.max(firstFormat.max, secondFormat.max),
    };
  else if (firstFormat.kind === "text" && secondFormat.kind === "text")
    format = { kind: "text", maxBytes: Math.max(firstFormat.maxBytes, secondFormat.maxBytes) };
  else if (JSON.stringify(firstFormat) === JSON.stringify(secondFormat)) format = firstFormat;
  if (!format || first.isQuoted !== second.isQuoted) return undefined;
  return {
    ...first,
    format,
    expression: first.expression === second.expression ? first.expression : undefined,
    example: first.example === second.example ? first.example : undefined,
  };
}
