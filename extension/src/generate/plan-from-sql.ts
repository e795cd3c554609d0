import { ERRNO } from "../protocol/errno";
import { checkSql } from "../sql/check/check-sql";
import { getFunctionName } from "../sql/resolve/expression-types";
import type { ResultColumn } from "../sql/resolve/resolution";
import { resolveNames } from "../sql/resolve/resolve-names";
import { parseSqlType } from "../sql/schema/column-types";
import type { Schema } from "../sql/schema/schema";
import { parseStatements, type Statement } from "../sql/statement";
import { getTokenEnd, tokenizeSql } from "../sql/tokens";
import { UNKNOWN_TYPE } from "./parameter-types";
import {
  describeUnsupportedType,
  type Field,
  type GenerationError,
  getSourceDecimals,
  isSupportedType,
  type Parameter,
  type QueryPlan,
  type Reply,
} from "./plan";
import type { SourceValue } from "./source-values";
import { findLiteralSlots, findPlaceholderSlots, type Slot } from "./sql-slots";

/** The types that the user can choose for a `?` whose type the schema does not determine. */
export const PARAMETER_TYPES = {
  Text: UNKNOWN_TYPE,
  "Whole number": parseSqlType("INT"),
  "Number with decimals": parseSqlType("FLOAT"),
};

/**
 * Each `?` becomes a parameter. In SQL without any, the literal values do, unless `keepValues` is set.
 * `values` has an entry for each `?` of a statement that a sketch builds.
 */
export function planFromSql(
  sql: string,
  schema: Schema,
  keepValues = false,
  values: readonly (SourceValue | undefined)[] = [],
): QueryPlan | GenerationError {
  const [statement, second] = parseStatements(sql);
  if (!statement || statement.kind === "other") {
    return {
      problem: "That is not an SQL statement. It should start with a word such as INSERT, SELECT, UPDATE or CALL.",
    };
  }
  if (second) return { problem: "That is more than one statement. The board sends one at a time: select just one." };
  const placeholderSlots = findPlaceholderSlots(statement, schema, values);
  if ("problem" in placeholderSlots) return placeholderSlots;
  const { problems } = checkSql(sql, { schema, database: undefined, holes: [], speaksUtf8: true, isStreamed: true });
  // If the INSERT has too few values, an unquoted text of unknown content is a list of values.
  const hasUnknownValue = values.some((value) => value?.format.kind === "unknown");
  const syntaxError = problems.find(
    ({ errno }) => errno === ERRNO.syntax || (hasUnknownValue && errno === ERRNO.valueCountMismatch),
  );
  if (syntaxError) return { problem: `${syntaxError.cause}. ${syntaxError.suggestion}` };
  const slots = placeholderSlots.length > 0 || keepValues ? placeholderSlots : findLiteralSlots(statement, schema);
  const reply = getReply(statement, schema);
  const fields = [...slots.map((slot) => slot.parameter), ...(reply.kind === "rows" ? reply.fields : [])];
  const unsupported = fields.find((field) => !isSupportedType(field.type));
  if (unsupported && !keepValues) {
    return { problem: `${describeUnsupportedType(unsupported)}. Leave it out, or pass it through HEX() or UNHEX().` };
  }
  const bitField = reply.kind === "rows" && reply.fields.find((field) => field.type.family === "bit");
  if (bitField && !keepValues)
    return { problem: `${bitField.name} is BIT, which arrives as raw bytes. Select ${bitField.name} + 0 instead.` };
  return {
    verb: statement.verb.toLowerCase(),
    subject: (statement.procedure ?? statement.tables[0])?.name ?? "",
    parts: splitIntoParts(sql, statement, slots),
    reply,
    notes: slots.flatMap(({ parameter }) => describeSource(parameter, keepValues) ?? []),
  };
}

function describeSource(parameter: Parameter, isConstant: boolean): string | undefined {
  const { name, source } = parameter;
  if (source?.isPreformatted) return `Pass the complete text of ${source.label}, formatted as the sketch formats it.`;
  const decimals = isConstant ? getSourceDecimals(parameter) : undefined;
  return decimals === undefined ? undefined : `The sketch rounds ${name} to ${decimals} decimals, and a ? does not.`;
}

/** Replaces guessed types with the ones that the user chose. */
export function withParameterTypes(plan: QueryPlan, types: ReadonlyMap<Parameter, Field["type"]>): QueryPlan {
  const parts = plan.parts.map((part) => {
    const type = typeof part !== "string" && part.role === "parameter" && types.get(part);
    return type ? { ...part, type, guessed: false } : part;
  });
  return { ...plan, parts };
}

function splitIntoParts(sql: string, { tokens }: Statement, slots: readonly Slot[]): (string | Parameter)[] {
  let end = 0;
  const parts = tokens.flatMap((token, index) => {
    const gap =
      index === 0 ? compactGap(sql.slice(0, token.start)).trimStart() : compactGap(sql.slice(end, token.start));
    end = getTokenEnd(token);
    const slot = slots.find((each) => each.start <= token.start && token.start < each.end);
    if (!slot) return [gap + token.text];
    // A number would otherwise become part of the word before it, as in `AND-5`.
    const separator = gap || (tokens[index - 1]?.kind === "word" ? " " : "");
    return slot.start === token.start ? [separator, slot.parameter] : [];
  });
  return [...parts, compactGap(sql.slice(end)).trimEnd()];
}

/** Reduces whitespace and comments to one space to save memory. Keeps optimizer hints and versioned comments. */
function compactGap(gap: string): string {
  const keptComments = tokenizeSql(gap).filter((comment) => /^\/\*(\+|M?!)/.test(comment.text));
  return gap === "" ? "" : ` ${keptComments.map((comment) => `${comment.text} `).join("")}`;
}

function getReply(statement: Statement, schema: Schema): Reply {
  if (statement.kind === "call") return { kind: "call" };
  if (!statement.returnsRows) return { kind: "none" };
  const fields = resolveNames(statement, { schema, database: undefined }).result?.map(toField);
  return fields ? { kind: "rows", fields } : { kind: "unknown-rows" };
}

function toField({ name, type, nullable = true, item }: ResultColumn): Field {
  if (item?.kind !== "call")
    return {
      name: (item?.kind !== "literal" || name !== item.value) && name ? name : "value",
      type: type ?? UNKNOWN_TYPE,
      nullable,
    };
  const [argument] = item.args;
  const callName = `${item.name.text.toLowerCase()} ${argument?.kind === "column" ? argument.name.text : ""}`;
  return {
    name: name || callName,
    type: getFunctionName(item) === "SUM" ? parseSqlType("DOUBLE") : (type ?? UNKNOWN_TYPE),
    nullable,
  };
}
