import type { Fix } from "../../base/diagnostic";
import type { SketchModel } from "../../sketch/model";
import { type TextEdit, toSpanKey } from "../../sketch/source";
import { isQuoted } from "../../sketch/sql/rendered";
import { getSentSql, resolveSentSql, type SentSql } from "../../sketch/sql/sent";
import { getPlaceholders, type Placeholder, type TemplatePart } from "../../sketch/string-template";
import { getCalleeName } from "../../sketch/syntax/walk";
import { type Destination, getDestinations } from "../../sql/resolve/destinations";
import type { Rule, RuleContext, RuleReport } from "../rule";
import {
  addLines,
  createFix,
  findSourceStatement,
  getSourceText,
  isPure,
  locateInLiteral,
  replaceSpan,
} from "../support/edits";
import {
  createSkipQueryFix,
  findUntestedValues,
  type UntestedValue,
  type UntestedValues,
} from "../support/failed-readings";
import { createIncludeEdits } from "../support/includes";

export const nanValue: Rule = {
  id: "nan-value",
  severity: "warning",
  category: "text",
  description:
    "A DHT, SHT31, MAX6675 or PZEM-004T reading reaches SQL without an `isnan()` check. A check that only prints does not count. Fixes: write `NULL` (safe if the column allows it), or skip the query.",
  needsWholeSketch: true,
  check: (context) =>
    findUntestedValues(context)
      .filter(([{ read }]) => Number.isNaN(read.sensor.failure))
      .map((values) => ({ ...reportNanValues(context, values), supersededBy: values[0].supersededBy })),
};

function reportNanValues(context: RuleContext, values: UntestedValues): RuleReport {
  const { model } = context;
  const [{ sent, placeholder, read }] = values;
  const cause = `${getCalleeName(read.call)}() gives NaN when the sensor does not respond.`;
  if (read.isTruncated) {
    const message = `${cause} In an integer that becomes a wrong number, which isnan() cannot detect and the query sends as a reading. Keep the reading in a float, and check that with isnan() first.`;
    return { span: placeholder.span, message };
  }
  // A helper that formats numbers may serve several columns.
  const spanKeys = new Set(values.map((value) => toSpanKey(value.placeholder.span)));
  const destinations = getSentSql(model).flatMap((other) =>
    getPlaceholders(other.text).flatMap((each) =>
      spanKeys.has(toSpanKey(each.span)) ? [findDestination(context, other, each)] : [],
    ),
  );
  const required = destinations.find((each) => each?.use === "stored" && each.column?.nullable === false);
  const takesNull = destinations.every((each) => each?.use === "stored" && each.column?.nullable);
  const effect = values.every((value) => isQuoted(value.sent, value.placeholder))
    ? "The query then has the word nan in place of a number"
    : `The query then has the word nan, and ${sent.statements[0]?.kind === "insert" ? "the row is lost" : "the server refuses it"}`;
  const suggestion = required
    ? `skip the query, since ${required.name} cannot be NULL`
    : "write NULL or skip the query";
  return {
    span: placeholder.span,
    message: `${cause} ${effect}. Check with isnan(), and ${suggestion}.`,
    fixes: [
      required ? undefined : createNullFix(model, values, takesNull),
      createSkipQueryFix(model, values, ({ name }) => `!isnan(${name})`),
    ],
  };
}

/** Finds the column that `placeholder` is stored in or compared with, if it is the entire value. */
function findDestination({ schema }: RuleContext, sent: SentSql, placeholder: Placeholder): Destination | undefined {
  const [statement] = sent.statements;
  const resolution = resolveSentSql(sent, schema);
  const range = sent.placeholders.find((each) => each.hole === placeholder);
  if (!statement || !resolution || !range) return undefined;
  const quote = Number(isQuoted(sent, placeholder));
  return getDestinations(statement, resolution, { schema, database: sent.database }).find(
    ({ value }) => value.start === range.start - quote && value.end === range.end + quote,
  );
}

function createNullFix(model: SketchModel, values: UntestedValues, isSafe: boolean): Fix | undefined {
  const edits = values.flatMap((value) => createNullEdits(model, value) ?? [undefined]);
  // The variants of one query share literals, and so produce duplicate edits.
  const distinct = new Map(edits.map((edit) => [edit && `${toSpanKey(edit.span)} ${edit.text}`, edit]));
  return createFix("Write NULL when it is NaN", isSafe, ...distinct.values());
}

function createNullEdits(model: SketchModel, { sent, placeholder }: UntestedValue): TextEdit[] | undefined {
  const { number, at } = placeholder.trace?.conversion ?? {};
  const unquote = isQuoted(sent, placeholder) ? removeQuotes(model, sent, placeholder) : [];
  if (!number || !at || !unquote || !isPure(number)) return undefined;
  const test = `isnan(${getSourceText(model, number)})`;
  const name = at.kind === "call" ? getCalleeName(at) : "";
  if (at === number || name === "String") {
    const text = at === number ? `String(${getSourceText(model, at)})` : getSourceText(model, at);
    return [...unquote, replaceSpan(at.span, `(${test} ? String("NULL") : ${text})`)];
  }
  const buffer = at.kind === "call" && name === "dtostrf" ? at.args[3] : undefined;
  const statement = findSourceStatement(model, at);
  if (!buffer || statement?.kind !== "expression" || statement.expression !== at) return undefined;
  const lines = addLines(model, statement, [], [`if (${test}) strcpy(${getSourceText(model, buffer)}, "NULL");`]);
  return lines && [...createIncludeEdits(model, at.span), ...unquote, ...lines];
}

/** Removes the quotes around `placeholder`: `'NULL'` would be a string, and a number needs none. */
function removeQuotes(model: SketchModel, { text, send }: SentSql, placeholder: Placeholder): TextEdit[] | undefined {
  const itemIndex = text.indexOf(placeholder);
  const quote = (part: TemplatePart | undefined, isLast: boolean): TextEdit | undefined => {
    if (part?.kind !== "literal" || !part.trace) return undefined;
    const at = locateInLiteral(model, part.trace.literal, part.trace.offset + (isLast ? part.text.length - 1 : 0), "'");
    return at && replaceSpan(at, "");
  };
  const [opening, closing] = [quote(text[itemIndex - 1], true), quote(text[itemIndex + 1], false)];
  const owner = text[itemIndex - 1];
  const isShared = getSentSql(model).some(
    (other) =>
      other.send !== send &&
      other.text.some(
        (part) => part.kind === "literal" && owner?.kind === "literal" && part.trace?.literal === owner.trace?.literal,
      ),
  );
  return opening && closing && !isShared ? [opening, closing] : undefined;
}
