// Runs the rules, then applies ignore comments, supersession and the user's severities to their reports.

import type { Diagnostic, Fix, Severity, Span } from "../base/diagnostic";
import { hasReachedLimit } from "../sketch/limits";
import type { SketchModel } from "../sketch/model";
import { containsSpan, getStartPosition, toSpanKey } from "../sketch/source";
import { RULES } from "./all-rules";
import type { Rule, RuleContext, RuleReport } from "./rule";
import { listSavings } from "./support/savings";

const IGNORE_COMMENT = /\barduino-mysql-ignore\b([\w\s,-]*)/;

/** Maps a rule id to the severity that the user configured. */
export type SeverityOverrides = Readonly<Record<string, Severity | "off">>;

interface Candidate extends RuleReport {
  readonly rule: Rule;
}

/** Returns the diagnostics in source order, at most one for each rule and span. */
export function runRules(context: RuleContext, overrides: SeverityOverrides): Diagnostic[] {
  const { model, budget } = context;
  const gaps = model.problems.filter(({ kind }) => kind === "syntax" || kind === "limit");
  const isInGap = (span: Span): boolean => gaps.some(({ within }) => !within || containsSpan(within, span));
  const isIgnored = createIgnoreMatcher(model);
  const candidates = RULES.filter(({ id }) => overrides[id] !== "off").flatMap((rule) =>
    rule
      .check(context)
      .filter(({ span }) => !(rule.needsWholeSketch && isInGap(span)))
      .filter(({ span, sentAt = span }) => !isIgnored(rule.id, span) && !isIgnored(rule.id, sentAt))
      .map((report): Candidate => ({ ...report, rule })),
  );
  const reports = deduplicate(removeSuperseded(candidates));
  const isPartial = hasReachedLimit(model.problems);
  const diagnostics = reports.map((report) => toDiagnostic(report, overrides, isPartial));
  const restrictSafety = (fix: Fix): Fix => (gaps.length === 0 ? fix : { ...fix, safe: false });
  return diagnostics
    .map((diagnostic, index) => {
      const savings = reports[index]?.offersSavings ? listSavings(model, budget, diagnostics) : [];
      return { ...diagnostic, fixes: [...savings.map(({ fix }) => fix), ...diagnostic.fixes].map(restrictSafety) };
    })
    .sort((a, b) => a.span.file.localeCompare(b.span.file, "en") || a.span.start - b.span.start);
}

/** A candidate that is superseded itself supersedes no other. */
function removeSuperseded(candidates: readonly Candidate[]): Candidate[] {
  const isSuperseded = ({ supersededBy: selector }: Candidate): boolean =>
    selector !== undefined &&
    candidates.some(
      (other) =>
        other.rule.id === selector.rule &&
        (selector.spans?.some((span) => containsSpan(other.span, span)) ?? true) &&
        !isSuperseded(other),
    );
  return candidates.filter((candidate) => !isSuperseded(candidate));
}

function deduplicate(candidates: readonly Candidate[]): Candidate[] {
  const seenKeys = new Set<string>();
  return candidates.filter(({ rule, span }) => {
    const key = `${rule.id} ${toSpanKey(span)}`;
    return !seenKeys.has(key) && seenKeys.add(key);
  });
}

/** `isPartial` means that the analysis reached a limit, which reduces every diagnostic to info. */
function toDiagnostic(candidate: Candidate, overrides: SeverityOverrides, isPartial: boolean): Diagnostic {
  const { rule, span, errno, message, severity = rule.severity, fixes = [] } = candidate;
  const override = overrides[rule.id];
  const isUncertain = isPartial && severity !== "info";
  return {
    rule: rule.id,
    severity: isUncertain ? "info" : override && override !== "off" ? override : severity,
    message: isUncertain ? `${message} Part of the sketch was not analyzed, so this may not hold.` : message,
    span,
    fixes: fixes.filter((fix) => fix !== undefined),
    ...(errno !== undefined && { errno }),
  };
}

/** An ignore comment applies to its own line, and to the next line too if no code precedes it. */
function createIgnoreMatcher({ comments, sources }: SketchModel): (rule: string, span: Span) => boolean {
  const ignoredKeys = new Set<string>();
  for (const comment of comments) {
    const names = IGNORE_COMMENT.exec(comment.text)?.[1];
    if (names === undefined) continue;
    const { line, column } = getStartPosition(sources, comment);
    const before = sources.files
      .find(({ path }) => path === comment.file)
      ?.text.slice(comment.start - column + 1, comment.start);
    for (const name of names.split(/[\s,]+/)) {
      ignoredKeys.add(`${comment.file} ${line} ${name}`);
      if (!before?.trim()) ignoredKeys.add(`${comment.file} ${line + 1} ${name}`);
    }
  }
  return (rule, span) => {
    if (ignoredKeys.size === 0) return false;
    const lines = [span.start, span.end].map((start) => getStartPosition(sources, { ...span, start }).line);
    return lines.some((line) => ignoredKeys.has(`${span.file} ${line} ${rule}`));
  };
}
