import type { SketchModel } from "../../sketch/model";
import type { Span } from "../../sketch/source";
import { getSentSql, resolveSentSql, type SentSql } from "../../sketch/sql/sent";
import type { Expression } from "../../sketch/syntax/ast";
import { getCalleeName } from "../../sketch/syntax/walk";
import { getDestinations } from "../../sql/resolve/destinations";
import { SENSOR_RANGES } from "../../targets/devices/sensors";
import type { Rule, RuleContext, RuleReport } from "../rule";
import { type ReadColumn, resolveColumns } from "../support/result-columns";
import { findPlaceholderSource, findSoleValue } from "../support/value-paths";

/** A column, and the name of the variable or call that the sketch pairs it with. */
interface Pairing {
  readonly column: string;
  readonly name: string;
  readonly span: Span;
}

const CONVERSION_FUNCTIONS = /^(ato[ifl]|atoll|strto(d|f|u?l)|String)$/;
const COPY_FUNCTIONS = /^str[nl]?cpy$/;
/** A reply or a reverse route swaps these intentionally. */
const DIRECTION_WORDS = /^(from|to|sender|recipient|receiver|src|source|dst|dest|destination|origin|target)$/;
const ROW_ID_WORDS = /^(id|key|no|nr|num|number|index|row)$/;
const MIN_ABBREVIATION_LENGTH = 3;
const MAX_COPIES = 4;

export const swappedColumns: Rule = {
  id: "swapped-columns",
  severity: "warning",
  category: "columns",
  description:
    "By their names, two variables are paired with each other's columns, or one receives the `id` of `SELECT *`.",
  check: (context) => [
    ...checkReads(context),
    ...getSentSql(context.model).flatMap((sent) => checkWrite(context, sent)),
  ],
};

function splitWords(name: string): string[] {
  return (name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g) ?? [])
    .map((word) => word.toLowerCase())
    .filter((word) => word !== "read" && word !== "get");
}

/** Whether every word of one name occurs in the other, possibly abbreviated. */
function areSimilar(a: readonly string[], b: readonly string[]): boolean {
  const begins = (word: string, start: string): boolean =>
    word === start || (start.length >= MIN_ABBREVIATION_LENGTH && word.startsWith(start));
  const covers = (all: readonly string[], part: readonly string[]): boolean =>
    part.length > 0 && part.every((word) => all.some((other) => begins(word, other) || begins(other, word)));
  return covers(a, b) || covers(b, a);
}

function findSwappedPair(pairings: readonly Pairing[]): [Pairing, Pairing] | undefined {
  const mismatches = pairings
    .map((pairing) => ({ pairing, column: splitWords(pairing.column), name: splitWords(pairing.name) }))
    .filter(({ column, name }) => !areSimilar(column, name) && !column.some((word) => DIRECTION_WORDS.test(word)));
  for (const a of mismatches) {
    const b = mismatches.find(({ column, name }) => areSimilar(a.name, column) && areSimilar(name, a.column));
    if (b) return [a.pairing, b.pairing];
  }
  return undefined;
}

function checkReads(context: RuleContext): RuleReport[] {
  const { model } = context;
  const bySend = new Map<object | undefined, Pairing[]>();
  const ids: RuleReport[] = [];
  for (const use of model.facts.results.getUses("index", "read")) {
    const name = use.kind === "read" ? use.into?.origin.name : findTargetName(model, use.at);
    const [column, other] = new Set(name ? resolveColumns(context, use.column).map(({ label }) => label) : []);
    if (!name || !column || other) continue;
    const [send] = use.column.sends;
    bySend.set(send, [...(bySend.get(send) ?? []), { column, name, span: use.at.span }]);
    const intendedColumn = findIntendedColumn(resolveColumns(context, use.column)[0], name);
    if (!intendedColumn) continue;
    const message = `${name} gets the column ${column}, which SELECT * puts here, but its name suggests ${intendedColumn}. Name the columns in the SELECT, in the order that the sketch reads them.`;
    ids.push({ span: use.at.span, message });
  }
  if (ids.length > 0) return ids;
  return [...bySend.values()].flatMap((pairings) => {
    const [a, b] = findSwappedPair(pairings) ?? [];
    if (!a || !b) return [];
    return {
      span: a.span,
      message: `${a.name} gets the column ${a.column}, and ${b.name} gets ${b.column}: their names suggest that the two are swapped. Values arrive in the order of the SELECT, so swap the two columns there.`,
    };
  });
}

/** Finds the column that `name` suggests, if it receives the leading `id` of `SELECT *` instead. */
function findIntendedColumn(column: ReadColumn | undefined, name: string): string | undefined {
  const words = splitWords(name);
  if (
    column?.item?.kind !== "star" ||
    column.name.toLowerCase() !== "id" ||
    words.some((word) => ROW_ID_WORDS.test(word))
  )
    return undefined;
  const isIntended = ({ name: other }: { name: string }): boolean =>
    splitWords(other).at(-1) === words.at(-1) && areSimilar(splitWords(other), words);
  return column.result.columns.find(isIntended)?.name;
}

function getIdentifier(node: Expression | undefined): string | undefined {
  return node?.kind === "name" || node?.kind === "member" ? node.name : undefined;
}

/** Returns the name of the variable or field that `value` is stored in. */
function findTargetName(model: SketchModel, value: Expression): string | undefined {
  const parent = model.index.getParent(value);
  if (parent?.kind === "cast" || (parent?.kind === "call" && CONVERSION_FUNCTIONS.test(getCalleeName(parent))))
    return findTargetName(model, parent);
  if (parent?.kind === "call")
    return COPY_FUNCTIONS.test(getCalleeName(parent)) ? getIdentifier(parent.args[0]) : undefined;
  if (parent?.kind === "assign") return parent.operator ? undefined : getIdentifier(parent.target);
  return model.index.findInitializedVariable(value)?.name;
}

function checkWrite({ model, schema }: RuleContext, sent: SentSql): RuleReport[] {
  const [statement] = sent.statements;
  if (sent.placeholders.length < 2 || (statement?.body.kind !== "insert" && statement?.body.kind !== "update"))
    return [];
  const resolution = resolveSentSql(sent, schema);
  const destinations = resolution ? getDestinations(statement, resolution, { schema, database: sent.database }) : [];
  const pairings = destinations.flatMap(({ use, name: column, value }): Pairing[] => {
    if (use !== "stored" || !column || value.kind !== "literal") return [];
    const [only, other] = sent.placeholders.filter(({ start, end }) => start < value.end && value.start < end);
    const at = only && findPlaceholderSource(sent, only.hole);
    const name = at && !other && (findSensorMethod(model, at) ?? getIdentifier(at));
    return name ? [{ column, name, span: at.span }] : [];
  });
  const [a, b] = findSwappedPair(pairings) ?? [];
  if (!a || !b) return [];
  return [
    {
      span: a.span,
      sentAt: sent.send.site.span,
      message: `The column ${a.column} gets ${a.name}, and ${b.column} gets ${b.name}: their names suggest that the two are swapped. Give the values in the order of the columns.`,
    },
  ];
}

/** Returns the sensor method that produces the value, which is better evidence than a variable's name. */
function findSensorMethod(model: SketchModel, at: Expression): string | undefined {
  let value: Expression | undefined = at;
  for (let copies = 0; copies < MAX_COPIES && value?.kind === "name"; copies++)
    value = value.variable && findSoleValue(model, value.variable);
  return value?.kind === "call" && Object.hasOwn(SENSOR_RANGES, getCalleeName(value))
    ? `${getCalleeName(value)}()`
    : undefined;
}
