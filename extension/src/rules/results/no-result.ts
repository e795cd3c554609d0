import type { Fix } from "../../base/diagnostic";
import type { SketchModel } from "../../sketch/model";
import type { Call } from "../../sketch/syntax/ast";
import { getCalleeName } from "../../sketch/syntax/walk";
import type { Rule, RuleReport } from "../rule";
import { createFix, formatLineReference, removeStatement } from "../support/edits";
import { listStatementForms } from "../support/result-columns";

const READ_METHODS = /^(get_columns|get_next_row|show_results|next_row|read|read_part|skip)$/;

export const noResult: Rule = {
  id: "no-result",
  severity: "error",
  category: "results",
  description:
    "A result is read after a statement that has none, or twice with a stock library. A stock library then waits for a reply that never comes.",
  needsWholeSketch: true,
  check: ({ model }) => [
    ...checkReadsWithoutResult(model),
    ...(model.library.id === "bundled" ? [] : checkRepeatedReads(model)),
  ],
};

/** Finds reads that only ever follow a statement without rows. A helper that serves both kinds may distinguish them. */
export function findCallsWithoutResult(model: SketchModel): Call[] {
  return [...model.facts.results.sendsByResultCall].flatMap(([call, sends]) => {
    const variants = READ_METHODS.test(getCalleeName(call)) ? listStatementForms(model, sends) : [];
    const hasNone = variants.every(({ statements: [first] }) => first?.returnsRows === false && first.kind !== "other");
    return variants.length > 0 && hasNone ? [call] : [];
  });
}

function describeMissingReply({ library }: SketchModel): string {
  return `waits for a reply that never comes${library.id === "1.2" ? ", and then drops the connection" : ""}`;
}

function createRemoveCallFix(model: SketchModel, call: Call): Fix | undefined {
  const statement = model.index.getParent(call);
  return statement?.kind === "expression" && getCalleeName(call) === "show_results"
    ? createFix("Remove show_results()", true, removeStatement(model, statement))
    : undefined;
}

function checkReadsWithoutResult(model: SketchModel): RuleReport[] {
  const { facts, library } = model;
  const explained = new Set([
    ...facts.getDefects("result-misread").map(({ at }) => at),
    ...facts.getDefects("result-interrupted").map(({ sending }) => sending),
  ]);
  const reported = new Set<unknown>();
  return findCallsWithoutResult(model).flatMap((call): RuleReport[] => {
    const name = getCalleeName(call);
    const [variant] = listStatementForms(model, facts.results.sendsByResultCall.get(call) ?? []);
    if (!variant || explained.has(variant.send.call) || reported.has(variant.send)) return [];
    if (library.id === "bundled" && name === "show_results") return [];
    reported.add(variant.send);
    const waits = library.id !== "bundled" && name !== "get_next_row";
    const verb = variant.statements[0]?.verb;
    return [
      {
        span: call.span,
        message: `The last statement is the ${verb} on ${formatLineReference(model, variant.query.span, call.span)}, which has no rows, so ${name}() ${waits ? describeMissingReply(model) : "finds nothing"}. Read a result right after its SELECT, and none after this ${verb}.`,
        fixes: [createRemoveCallFix(model, call)],
      },
    ];
  });
}

function checkRepeatedReads(model: SketchModel): RuleReport[] {
  const defects = model.facts.getDefects("read-again");
  const getSend = (call: Call): unknown => [...(model.facts.results.sendsByResultCall.get(call) ?? [])][0] ?? call;
  return defects
    .filter(({ at }, itemIndex) => defects.findIndex((other) => getSend(other.at) === getSend(at)) === itemIndex)
    .map(({ at, hasEnded }) => ({
      span: at.span,
      message: hasEnded
        ? `All rows have been read, and the server sends a result only once, so ${getCalleeName(at)}() ${describeMissingReply(model)}. Remove the call, or send the query again first.`
        : `The columns have been read already, so ${getCalleeName(at)}() reads the rows as columns and the result is lost. Use either show_results() alone, or get_columns() once and then get_next_row().`,
      fixes: [hasEnded ? createRemoveCallFix(model, at) : undefined],
    }));
}
