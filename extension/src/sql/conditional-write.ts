import type { Body, SqlRange } from "./ast";
import { getFunctionName } from "./resolve/expression-types";
import { isFunctionCall, isQuery, listNodes } from "./walk";

/** Whether the statement tests a value at one of `valueRanges` to decide whether to store it. */
export function isConditionalWrite(body: Body, valueRanges: readonly SqlRange[]): boolean {
  const holdsValue = ({ start, end }: SqlRange): boolean =>
    valueRanges.some((range) => start <= range.start && range.end <= end);
  return (
    !isQuery(body) &&
    listNodes(body).some((node) => {
      if (node.kind === "select") return (node.where ?? node.having) !== undefined && holdsValue(node);
      if (node.kind === "update") return node.where !== undefined && holdsValue(node.where);
      const name = isFunctionCall(node) ? getFunctionName(node) : node.kind === "operation" ? node.operator : "";
      return /^(NULLIF|IF|CASE)$/.test(name) && holdsValue(node);
    })
  );
}
