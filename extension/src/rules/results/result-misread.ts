import type { SketchModel } from "../../sketch/model";
import type { Call } from "../../sketch/syntax/ast";
import { getCalleeName } from "../../sketch/syntax/walk";
import type { Rule, RuleReport } from "../rule";
import { formatLineReference, getSourceText } from "../support/edits";
import { listStatementForms } from "../support/result-columns";

export const resultMisread: Rule = {
  id: "result-misread",
  severity: "error",
  category: "results",
  description:
    "A return value is misinterpreted: 1.0's `cmd_query` without rows, a fork's `connect()` compared with `RESULT_FAIL`, or the affected rows after a SELECT.",
  check({ model }) {
    const { facts, index } = model;
    const cmdQueryReports = facts.getDefects("result-misread").map(({ at }) => ({
      span: at.span,
      message:
        "cmd_query is true only when rows follow, so it is false after this statement even when it worked. Do not test it here; is_connected() tells whether the connection is open.",
    }));
    const comparisons = index.getCalls("connect").flatMap((call) => {
      const parent = index.getParent(call);
      const other =
        parent?.kind === "binary" && /^[=!]=$/.test(parent.operator)
          ? parent.left === call
            ? parent.right
            : parent.left
          : undefined;
      if (!parent || !facts.logins.has(call) || other?.kind !== "name" || !/^RESULT_(OK|FAIL)$/.test(other.name))
        return [];
      const message = `connect() returns true or false, and ${other.name} is ${other.name === "RESULT_FAIL" ? "1" : "0"}, so this test is inverted. Test connect() itself, or call connectNonBlocking().`;
      return [{ span: parent.span, message }];
    });
    return [...cmdQueryReports, ...comparisons, ...checkRowCounts(model)];
  },
};

/** Reports the affected row count or insert id being read after a statement that returns rows. */
function checkRowCounts(model: SketchModel): RuleReport[] {
  return [...model.facts.results.sendsByResultCall].flatMap(([call, sends]) => {
    const name = getCalleeName(call);
    const variants = /(rows_affected|insert_id)$/.test(name) ? listStatementForms(model, sends) : [];
    const [variant] = variants;
    if (!variant || variants.some(({ statements }) => !statements[0]?.returnsRows) || testsForResultSet(model, call))
      return [];
    const suggestion = name.endsWith("id")
      ? "Ask for it right after the INSERT."
      : "Count the rows as you read them, or select COUNT(*).";
    const message = `The last statement is the ${variant.statements[0]?.verb} on ${formatLineReference(model, variant.query.span, call.span)}, and after a statement with rows ${name}() is always ${name.startsWith("get_") ? "-1" : "0"}. ${suggestion}`;
    return [{ span: call.span, message }];
  });
}

/** A count of -1 is how a cursor signals a result set. */
function testsForResultSet(model: SketchModel, call: Call): boolean {
  const parent = model.index.getParent(call);
  return (
    parent?.kind === "binary" && /^((<|>=)0|(==|!=|>|<=)-1)$/.test(parent.operator + getSourceText(model, parent.right))
  );
}
