import { getQuotingMode } from "../../sql/check/check-sql";
import type { SketchContext, SqlDiagnostic } from "../../sql/check/context";
import { isSameName, type Schema } from "../../sql/schema/schema";
import { isAppendOnly } from "../append-only";
import { usesUtf8 } from "../charset";
import type { Cell } from "../flow/cell";
import { hasReachedLimit } from "../limits";
import type { Query, SketchModel } from "../model";
import { toSpanKey } from "../source";
import { getPlaceholders, type LiteralPart } from "../string-template";
import { checkSqlCached } from "./check-cache";
import { toSqlPlaceholders } from "./placeholders";
import { renderSql } from "./rendered";
import { getSentSql, type SentSql } from "./sent";

export interface VariantCheckResult {
  readonly sent: SentSql;
  /** The diagnostics that can occur on the board. */
  readonly problems: readonly SqlDiagnostic[];
  readonly isFullyChecked: boolean;
}

const resultsByModel = new WeakMap<
  SketchModel,
  { readonly schema: Schema; readonly results: readonly VariantCheckResult[] }
>();

/** Checks each variant of each query against the schema and its server. */
export function checkSentSql(model: SketchModel, schema: Schema): readonly VariantCheckResult[] {
  const known = resultsByModel.get(model);
  if (known?.schema === schema) return known.results;
  const statements = new Map<Query, Map<string, VariantCheckResult[]>>();
  for (const sent of getSentSql(model)) {
    const byStart = statements.get(sent.query) ?? new Map<string, VariantCheckResult[]>();
    const beginning = sent.text[0] ? toSpanKey(sent.text[0].span) : "";
    statements.set(
      sent.query,
      byStart.set(beginning, [...(byStart.get(beginning) ?? []), checkVariant(model, schema, sent)]),
    );
  }
  const results = [...statements.values()].flatMap((byStart) =>
    skipLeadingCommaVariants(
      [...byStart.values()]
        .map((variants) => filterInfeasibleVariants(model, variants))
        .flatMap(downgradeConditionalNulls),
    ),
  );
  resultsByModel.set(model, { schema, results });
  return results;
}

function checkVariant(model: SketchModel, schema: Schema, sent: SentSql): VariantCheckResult {
  const { send, text, database } = sent;
  const isUnreliable = (cell: Cell): boolean =>
    model.facts.buffersWrittenAtUnknownOffset.has(cell) || isGrowingBuffer(model, cell);
  if (hasReachedLimit(model.problems) || [...send.sources].some(isUnreliable))
    return { sent, problems: [], isFullyChecked: false };
  const quoting = getQuotingMode(schema.server);
  const { sql, statements } = quoting.ansiQuotes || !quoting.backslashEscapes ? renderSql(text, quoting) : sent;
  return { sent, ...checkSqlCached(sql, { schema, database, ...buildSketchContext(model, sent) }, statements) };
}

/** Whether `cell` is a char array that only grows. That is the defect to report, not the statements accumulated in it. */
function isGrowingBuffer(model: SketchModel, cell: Cell): boolean {
  const hasGrowingWrite = [...model.facts.writes.values()].some(({ buffer, grows }) => buffer === cell && grows);
  return hasGrowingWrite && isAppendOnly(model, cell);
}

function buildSketchContext(model: SketchModel, sent: SentSql): SketchContext {
  const { send } = sent;
  const getOtherStatements = (table: string): SentSql["statements"] =>
    getSentSql(model)
      .filter((other) => other.send !== send)
      .flatMap(({ statements }) => statements)
      .filter(({ tables }) => tables.some(({ name }) => isSameName(name, table)));
  return {
    holes: toSqlPlaceholders(sent),
    speaksUtf8: usesUtf8(model),
    isStreamed: send.isStreamed,
    insertsRepeatedly: (table) =>
      (send.entries.has("loop") || send.entries.has("callback")) &&
      getOtherStatements(table).every(({ kind }) => kind === "insert"),
    filtersRows: (table) =>
      getOtherStatements(table).some(
        ({ body }) => body.kind === "insert" || ("where" in body && body.where !== undefined),
      ),
    getVariableKind: (name) => {
      const variable = model.variables.find((each) => each.name === name);
      if (!variable || getPlaceholders(sent.text).some(({ label }) => label === name)) return undefined;
      return /^(String|char[*[])/.test(variable.typeName) ? "text" : "number";
    },
  };
}

/**
 * The model can combine branches that never run together. So if some variant is valid, a structural problem of another
 * counts only if that variant has a literal that no valid variant has, or repeats an unconditional literal.
 */
function filterInfeasibleVariants(
  model: SketchModel,
  variants: readonly VariantCheckResult[],
): readonly VariantCheckResult[] {
  if (variants.length === 1) return variants;
  const valid = variants.filter((variant) => !hasStructuralProblem(variant));
  const validLiteralKeys = new Set(valid.flatMap(({ sent }) => getLiteralKeys(model, sent)));
  const feasible = variants.filter(
    (variant) =>
      hasStructuralProblem(variant) &&
      getLiteralKeys(model, variant.sent).some((piece) => !validLiteralKeys.has(piece)),
  );
  // Report only the variant with the most parts: it is the most likely to run, and one cause gives one diagnostic.
  const shown = feasible.toSorted((a, b) => b.sent.text.length - a.sent.text.length)[0];
  const mayBeMixed = valid.length < variants.length;
  return variants.map((variant) => ({
    ...variant,
    problems:
      variant === shown
        ? variant.problems
        : variant.problems.filter(({ isStructural, topic }) => !isStructural && !(mayBeMixed && topic === "value")),
  }));
}

/** `sql += glue; glue = ",";` in a loop also gives a variant that begins with the comma. It is not checked. */
function skipLeadingCommaVariants(variants: readonly VariantCheckResult[]): readonly VariantCheckResult[] {
  if (variants.length === 1) return variants;
  const startsWithComma = ({ sent: { text } }: VariantCheckResult): boolean =>
    text[0]?.kind === "literal" && /^\s*,\s*$/.test(text[0].text);
  const hasCompleteVariant = variants.some((variant) => !startsWithComma(variant));
  return variants.map((variant) =>
    hasCompleteVariant && startsWithComma(variant) && hasStructuralProblem(variant)
      ? { ...variant, problems: [], isFullyChecked: false }
      : variant,
  );
}

function hasStructuralProblem({ problems }: VariantCheckResult): boolean {
  return problems.some(({ isStructural }) => isStructural);
}

function getLiteralKeys(model: SketchModel, { text }: SentSql): string[] {
  const literals = text.filter((part) => part.kind === "literal");
  const keys = literals.map((part) => `${toSpanKey(part.span)} ${part.trace?.offset}`);
  return keys.map((key, at) =>
    keys.indexOf(key) < at && !isInExclusiveBranch(model, literals[at]) ? `${key} again` : key,
  );
}

/** Whether `part` is in one of two exclusive branches, as in `isFirst ? " SET " : ", "`. */
function isInExclusiveBranch({ index }: SketchModel, part: LiteralPart | undefined): boolean {
  const literal = part?.trace?.literal;
  if (!literal) return false;
  const [, ...outside] = index.getAncestors(literal);
  const choice = outside.find(({ kind }) => kind === "conditional" || kind === "if" || kind === "loop");
  return choice?.kind === "conditional" || (choice?.kind === "if" && choice.whenFalse !== undefined);
}

/** A sketch that sends NULL only for a failed reading may intend the server to reject that row. */
function downgradeConditionalNulls(variants: readonly VariantCheckResult[]): readonly VariantCheckResult[] {
  const getNullErrors = ({ problems }: VariantCheckResult): string[] =>
    problems.flatMap(({ errno, cause }) => (errno === 1048 ? cause : []));
  const isConditionalNull = ({ errno, cause }: SqlDiagnostic): boolean =>
    errno === 1048 && variants.some((variant) => !getNullErrors(variant).includes(cause));
  return variants.map((variant) => ({
    ...variant,
    problems: variant.problems.map((problem) =>
      isConditionalNull(problem) ? { ...problem, severity: "info" } : problem,
    ),
  }));
}
