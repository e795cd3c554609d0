import type { ColumnUse } from "../../sketch/flow/result-facts";
import type { SketchModel } from "../../sketch/model";
import type { Expression } from "../../sketch/syntax/ast";
import type { Rule, RuleReport } from "../rule";
import { createFix, getSourceText, replaceSpan } from "../support/edits";
import {
  checkColumnUses,
  describeColumnType,
  getDeclaredColumn,
  isNumeric,
  type ReadColumn,
} from "../support/result-columns";

const CHANGES_CASE = ["toLowerCase", "toUpperCase", "strlwr", "strupr", "tolower", "toupper"];

export const columnComparison: Rule = {
  id: "column-comparison",
  severity: "warning",
  category: "columns",
  description:
    "A value is compared with text that its column never holds. Error if `==` or `<` compares its address. Fix: `strcmp`, or a conversion.",
  check(context) {
    const { model } = context;
    const { results } = model.facts;
    const equalities = results.getUses("equals");
    // A helper or loop may compare with several strings, of which only one has to match.
    const single = equalities.filter(({ at, text }) =>
      equalities.every((other) => other.at !== at || other.text === text),
    );
    return [
      ...results.getUses("address").flatMap(({ at, other }) => (other ? checkPointerComparison(model, at, other) : [])),
      ...checkColumnUses(context, single, (use, column) => checkImpossibleEquality(model, use, column)),
    ];
  },
};

function checkPointerComparison(model: SketchModel, value: Expression, other: Expression): RuleReport[] {
  const comparison = model.index.getParent(value);
  if (comparison?.kind !== "binary") return [];
  const { operator, left, right } = comparison;
  const [text, otherText] = [getSourceText(model, value), getSourceText(model, other)];
  const type = other.kind === "name" && other.variable ? model.facts.variables.get(other.variable)?.type : undefined;
  const isFloat = other.kind === "number" ? other.isFloat : type?.kind === "number" && type.isFloat;
  const isNumber = other.kind === "number" || type?.kind === "number" || (other.kind === "name" && !other.variable);
  const converted = other.kind === "char" ? `${text}[0]` : `${isFloat ? "atof" : "atol"}(${text})`;
  const replacement =
    isNumber || other.kind === "char"
      ? (value === left ? [converted, operator, otherText] : [otherText, operator, converted]).join(" ")
      : `strcmp(${getSourceText(model, left)}, ${getSourceText(model, right)}) ${operator} 0`;
  const effect = { "==": ", so it is never true", "!=": ", so it is always true" }[operator] ?? "";
  return [
    {
      span: comparison.span,
      severity: "error",
      message: `This compares the address of ${text}, not its text${effect}. Write ${replacement}.`,
      fixes: [createFix("Compare the value", false, replaceSpan(comparison.span, replacement))],
    },
  ];
}

function checkImpossibleEquality(
  model: SketchModel,
  use: ColumnUse & { kind: "equals" },
  column: ReadColumn,
): RuleReport | undefined {
  const { text, at } = use;
  const { label, item } = column;
  const type = getDeclaredColumn(column);
  if (!type || text === "" || text === "NULL" || (item?.kind !== "column" && item?.kind !== "star")) return undefined;
  const createReport = (cause: string, suggestion: string): RuleReport => ({
    span: at.span,
    message: `${cause}, so it never equals "${text}". ${suggestion}`,
  });
  if (type.type === "enum") {
    const ignoresCase = use.ignoresCase || model.index.getCalls(...CHANGES_CASE).length > 0;
    const caseVariant = type.members.find((member) => member.toLowerCase() === text.toLowerCase());
    if (type.members.includes(text) || (caseVariant && ignoresCase)) return undefined;
    const members = type.members.slice(0, 8).map((member) => `"${member}"`);
    return createReport(
      `${label} is one of ${members.join(", ")}${type.members.length > 8 ? ", …" : ""}`,
      caseVariant ? `The comparison is case-sensitive: write "${caseVariant}".` : "Compare it with one of those.",
    );
  }
  if (isNumeric(type) && /^[a-z]/i.test(text))
    return createReport(
      `${describeColumnType(label, type)} and arrives as digits`,
      "Convert it with atol(), and compare the number.",
    );
  if (type.family === "decimal" && type.scale && /^-?\d+$/.test(text))
    return createReport(
      `${describeColumnType(label, type)} and arrives with its decimals`,
      "Convert it with atof(), and compare the number.",
    );
  return type.family === "text" && [...text].length > type.maxChars
    ? createReport(describeColumnType(label, type), "Compare it with a text that the column can hold.")
    : undefined;
}
