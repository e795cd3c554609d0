// Converts a string template of the sketch model into SQL with a `?` for each value.

import type { SketchModel } from "../sketch/model";
import type { Span } from "../sketch/source";
import {
  countUtf8Bytes,
  getMaxBytes,
  renderText,
  type StringTemplate,
  type TemplatePart,
} from "../sketch/string-template";
import { getStringValue, getTokenEnd, isSymbol, type SqlToken, tokenizeSql } from "../sql/tokens";
import type { GenerationError } from "./plan";
import { createUnknownTextError, OWN_SQL_SUGGESTION } from "./selected-text";
import { describeHole, mergeValues, type SourceValue } from "./source-values";

export interface SqlTemplate {
  readonly sql: string;
  /** One for each `?`. Undefined for a `?` that the text itself has. */
  readonly values: readonly (SourceValue | undefined)[];
}

/** A part of the text, and its offsets in the SQL in which each hole is one character. */
interface LocatedPart {
  readonly part: TemplatePart;
  readonly start: number;
  readonly end: number;
}

interface TemplateContext {
  readonly model: SketchModel;
  readonly text: StringTemplate;
  readonly selection: Span;
}

/** A word that makes the string after it binary data, or text in another character set. */
const STRING_PREFIX = /^([bnx]|_\w+)$/i;

/** All `variants` must be the same statement except for their values. */
export function buildSqlTemplate(
  model: SketchModel,
  variants: readonly StringTemplate[],
  selection: Span,
): SqlTemplate | GenerationError {
  const templates = variants.map((text) => convertText({ model, text, selection }));
  return templates.reduce((merged, template) => {
    if ("problem" in merged) return merged;
    if ("problem" in template) return template;
    const values = merged.values.map((value, index) => {
      const other = template.values[index];
      return value && other && mergeValues(value, other);
    });
    const isSame = merged.sql === template.sql && values.every((value, index) => value || !merged.values[index]);
    if (isSame) return { sql: merged.sql, values };
    return {
      problem: `The selection is part of more than one statement. Select a string that only one of them has. Or: ${OWN_SQL_SUGGESTION}`,
    };
  });
}

function convertText(context: TemplateContext): SqlTemplate | GenerationError {
  let rendered = "";
  const parts = context.text.map((part): LocatedPart => {
    const start = rendered.length;
    rendered += part.kind === "literal" ? part.text : part.isParameter ? "?" : "0";
    return { part, start, end: rendered.length };
  });
  const tokens = tokenizeSql(rendered);
  const values: (SourceValue | undefined)[] = [];
  let sql = "";
  let copied = 0;
  for (const [index, token] of tokens.entries()) {
    const end = getTokenEnd(token);
    const tokenParts = parts.filter((each) => each.start < end && token.start < each.end);
    const previous = tokens[index - 1];
    const hasPrefix = previous && STRING_PREFIX.test(previous.text) && getTokenEnd(previous) === token.start;
    const converted =
      token.kind === "string" && !token.unclosed && !hasPrefix
        ? convertString(token, tokenParts, context)
        : convertToken(token, tokenParts, context);
    if ("problem" in converted) return converted;
    sql += rendered.slice(copied, token.start) + converted.sql;
    values.push(...converted.values);
    copied = end;
  }
  return { sql, values };
}

function convertToken(
  token: SqlToken,
  parts: readonly LocatedPart[],
  context: TemplateContext,
): SqlTemplate | GenerationError {
  const hole = parts.map(({ part }) => part).find((part) => part.kind === "placeholder");
  if (hole) {
    const value = token.text.length === 1 ? describeHole(context.model, hole, false, context) : undefined;
    return value
      ? { sql: "?", values: [value] }
      : createUnknownTextError(
          `${hole.label} supplies a name, a part of a value, or a number that is not plain decimal`,
        );
  }
  const [first] = parts;
  const isSeparatePart = first?.part.kind === "literal" && first.part.text === token.text;
  if (!isSeparatePart || !/^(0|[1-9]\d{0,14})$/.test(token.text))
    return { sql: token.text, values: isSymbol(token, "?") ? [undefined] : [] };
  const format = { kind: "integer", min: Number(token.text), max: Number(token.text) } as const;
  return { sql: "?", values: [{ format, label: token.text, example: token.text }] };
}

/** A part that is the whole content of a string is a value, also when the model knows its text. */
function convertString(token: SqlToken, parts: readonly LocatedPart[], context: TemplateContext): SqlTemplate {
  const [start, end] = [token.start + 1, getTokenEnd(token) - 1];
  const content = parts
    .filter((each) => each.start < end && start < each.end)
    .map(({ part, start: offset }) =>
      part.kind === "placeholder"
        ? part
        : { ...part, text: part.text.slice(Math.max(start - offset, 0), end - offset) },
    );
  if (content.every(({ kind }) => kind === "literal")) {
    const example = getStringValue(token);
    const isSeparatePart = parts.some((each) => each.start === start && each.end === end && start < end);
    if (!isSeparatePart || example.includes("\0")) return { sql: token.text, values: [] };
    return {
      sql: "?",
      values: [{ format: { kind: "text", maxBytes: countUtf8Bytes(example) }, label: "text", example }],
    };
  }
  const values = content.flatMap((part) =>
    part.kind === "placeholder" ? [describeHole(context.model, part, true, context)] : [],
  );
  const [only] = values;
  if (only && content.length === 1) return { sql: "?", values: [{ ...only, isQuoted: only.format.kind !== "text" }] };
  const followsBackslash = content.some((part) => part.kind === "literal" && part.text.endsWith("\\"));
  if (values.includes(undefined) || followsBackslash) {
    const format = { kind: "text", maxBytes: getMaxBytes(content) } as const;
    return { sql: "?", values: [{ format, label: renderText(content), isPreformatted: true }] };
  }
  const quote = token.text.charAt(0);
  return {
    sql: `CONCAT(${content.map((part) => (part.kind === "placeholder" ? "?" : quote + part.text + quote)).join(", ")})`,
    // Quotes keep a float's trailing zeros.
    values: values.map((value) => value && { ...value, isQuoted: value.format.kind === "float" }),
  };
}
