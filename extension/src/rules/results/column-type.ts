import type { Fix } from "../../base/diagnostic";
import type { ColumnUse } from "../../sketch/flow/result-facts";
import type { NumberType } from "../../sketch/flow/types";
import type { SketchModel } from "../../sketch/model";
import type { TextEdit } from "../../sketch/source";
import type { Expression, Variable } from "../../sketch/syntax/ast";
import { getCalleeName } from "../../sketch/syntax/walk";
import { getFunctionName } from "../../sql/resolve/expression-types";
import { getIntegerRange } from "../../sql/schema/column-types";
import { findTable } from "../../sql/schema/schema";
import type { Rule, RuleContext, RuleReport } from "../rule";
import { createFix, getSourceText, INSTALL_CONNECTOR, renameCall, replaceSpan } from "../support/edits";
import {
  checkColumnUses,
  describeColumnType,
  findColumnUses,
  getDeclaredColumn,
  getResultColumn,
  isNumeric,
  listStatementForms,
  type ReadColumn,
} from "../support/result-columns";
import { collectCopies, findAssignedVariable } from "../support/value-paths";

/** Many tables store numbers as text, so a text column counts as non-numeric only with evidence such as these names. */
const TEXTUAL_COLUMN_NAMES =
  /(^|_)((first|last|full|user|nick|host)?name|owner|label|title|description|comment|notes?|place|location|city|country|message|email)$/i;
const NUMBER = /^\s*[-+]?\.?\d/;

/** The conversion of a column value to a number of `type`. */
interface Conversion {
  readonly use: ColumnUse;
  readonly type: NumberType;
  readonly holder: Variable | undefined;
}

export const columnType: Rule = {
  id: "column-type",
  severity: "warning",
  category: "columns",
  description:
    "A conversion loses the value, such as a DECIMAL to an integer, or an AUTO_INCREMENT id to 16 bits. Error if the pointer is used as the number.",
  check(context) {
    const { model } = context;
    const { results } = model.facts;
    const addresses = results.getUses("address").filter(({ other }) => !other);
    return [
      ...addresses.map(({ at }) => ({
        span: at.span,
        severity: "error" as const,
        message: `${getSourceText(model, at)} is a string, and this uses its address as the number. Convert it with atol(), or with atof() for a fraction.`,
        fixes: [createConversionFix(model, at)],
      })),
      ...checkColumnUses(context, results.getUses("number", "read"), (use, column) => {
        if (use.type?.kind !== "number" || (use.kind === "read" && use.type.name === "char")) return undefined;
        const holder = use.kind === "read" ? use.into?.origin.variable : findAssignedVariable(model, use.at);
        const conversion = { use, type: use.type, holder };
        return (
          checkNonNumeric(model, conversion, column) ??
          checkLostFraction(model, conversion, column) ??
          checkGrowingValue(model, conversion, column) ??
          checkComparedBound(model, conversion, column)
        );
      }),
      ...checkInsertIdWidth(context),
    ];
  },
};

function createConversionFix(model: SketchModel, at: Expression): Fix | undefined {
  const parent = model.index.getParent(at);
  const cast = parent?.kind === "cast" ? parent.type : model.index.findInitializedVariable(at)?.type;
  const name = cast?.kind === "name" && /float|double/.test(cast.name) ? "atof" : "atol";
  return createFix(`Convert it with ${name}()`, false, replaceSpan(at.span, `${name}(${getSourceText(model, at)})`));
}

function checkNonNumeric(model: SketchModel, { use }: Conversion, column: ReadColumn): RuleReport | undefined {
  const { type, label } = column;
  const isStreamed = use.kind === "read";
  if (!type || isNumeric(type) || findColumnUses(model, use.column, "parsed").length > 0) return undefined;
  const createReport = (effect: string, suggestion: string): RuleReport => ({
    span: use.at.span,
    message: `${describeColumnType(label, type)}, so ${isStreamed ? "read() fails with error 2903 and leaves the number unchanged" : effect}. ${suggestion}`,
  });
  const swapped = findSwappedColumn(model, use, column);
  const order = swapped && `${swapped} is the number: read the columns in the order of the SELECT.`;
  if (type.family === "bit" && !isStreamed)
    return createReport("it arrives as raw bytes and converts to 0", `Select ${label} + 0, which arrives as digits.`);
  if (type.family === "temporal" && (type.type !== "time" || isStreamed)) {
    const seconds = type.type === "time" ? "TIME_TO_SEC" : "UNIX_TIMESTAMP";
    return createReport("this gives only its year", order ?? `Select ${seconds}(${label}), or keep it as text.`);
  }
  if (type.family !== "text") return undefined;
  const literal = column.item?.kind === "literal" ? [column.item.value] : [];
  const values = type.members.length > 0 ? type.members : literal;
  const compared = findColumnUses(model, use.column, "equals").some(({ text }) => /^(?!null$)[a-z]/i.test(text));
  const isNonNumeric =
    values.length > 0
      ? !values.some((value) => NUMBER.test(value))
      : !compared && (TEXTUAL_COLUMN_NAMES.test(getDeclaredColumn(column)?.name ?? "") || swapped !== undefined);
  return isNonNumeric
    ? createReport("a word in it converts to 0", order ?? "Keep it as text, and compare it with strcmp().")
    : undefined;
}

/** Finds a numeric column of the same result that the sketch reads only as text. */
function findSwappedColumn(
  model: SketchModel,
  { column: { sends } }: ColumnUse,
  { result }: ReadColumn,
): string | undefined {
  const itemIndex = result.columns.findIndex(({ type }, index) => {
    if (!isNumeric(type)) return false;
    const uses = findColumnUses(model, model.facts.results.internColumn(sends, index), "number", "copy", "read");
    const isAsText = (use: (typeof uses)[number]): boolean =>
      use.kind === "copy" ? use.text.length === 1 : use.kind === "read" && use.type?.kind === "array";
    return uses.length > 0 && uses.every(isAsText);
  });
  return getResultColumn(result, itemIndex)?.label;
}

function checkLostFraction(model: SketchModel, conversion: Conversion, column: ReadColumn): RuleReport | undefined {
  const { use, type } = conversion;
  const declaredColumn = getDeclaredColumn(column);
  const hasFraction =
    declaredColumn && isNumeric(declaredColumn) && declaredColumn.family !== "integer" && declaredColumn.scale !== 0;
  if (!hasFraction || type.isFloat || findColumnUses(model, use.column, "parsed").length > 0) return undefined;
  const suggestion = use.kind === "read" ? "Read it into a float" : "Convert it with atof() into a float";
  return {
    span: use.at.span,
    message: `${describeColumnType(column.label, declaredColumn)}, and as an integer it loses its fraction: 0.9 becomes 0. ${suggestion}, or select ROUND(${column.label}).`,
    fixes: [createWidenFix(model, conversion, "float", { atoi: "atof", atol: "atof", toInt: "toFloat" })],
  };
}

/** Reports only values that are certain to grow. A wide column type alone is not evidence. */
function checkGrowingValue(model: SketchModel, conversion: Conversion, column: ReadColumn): RuleReport | undefined {
  const { use, type } = conversion;
  const declaredColumn = getDeclaredColumn(column);
  const call = column.item?.kind === "call" ? getFunctionName(column.item) : "";
  const isId =
    call === "LAST_INSERT_ID" ||
    (declaredColumn?.filledBy === "auto-increment" && getIntegerRange(declaredColumn).max > type.max);
  const isClock = call === "UNIX_TIMESTAMP";
  const isShort = type.isFloat ? isClock && type.bytes === 4 : type.bytes <= 2 && (isId || isClock);
  if (!isShort) return undefined;
  const cause = isClock ? `${column.label} counts over a billion seconds` : `${column.label} grows with every row`;
  const name =
    use.at.kind === "call" && getCalleeName(use.at) === "atoi" && type.name === "int"
      ? "atoi() gives an int, which"
      : type.name;
  const beyond = use.kind === "read" ? "read() fails with error 2903" : "the number overflows";
  const limit = type.isFloat
    ? "keeps 7 digits, so it is up to a minute off"
    : `ends at ${type.max} on the ${model.board.name}. Beyond that ${beyond}`;
  return {
    span: use.at.span,
    message: `${cause}, and ${name} ${limit}. ${use.kind === "read" ? "Read it" : "Convert it with atol()"} into a long.`,
    fixes: [createWidenFix(model, conversion, "long", { atoi: "atol", atof: "atol", toFloat: "toInt" })],
  };
}

/** The constant that the sketch compares the number with shows the range that it expects. */
function checkComparedBound(model: SketchModel, conversion: Conversion, column: ReadColumn): RuleReport | undefined {
  const { use, type } = conversion;
  const declaredColumn = getDeclaredColumn(column);
  const isAtoi = use.at.kind === "call" && getCalleeName(use.at) === "atoi";
  if (
    !isAtoi ||
    type.bytes > 2 ||
    declaredColumn?.family !== "integer" ||
    getIntegerRange(declaredColumn).max <= 2 ** 16
  )
    return undefined;
  const bound = [...collectCopies(model, [use.at])]
    .flatMap(
      (copy) => (copy.kind === "name" && copy.variable && model.facts.variables.get(copy.variable)?.bounds) || [],
    )
    .find((each) => each >= 2 ** 16 && each < 2 ** 31 - 1);
  if (!bound) return undefined;
  return {
    span: use.at.span,
    message: `The sketch compares ${column.label} with ${bound}, but atoi() gives an int, which ends at ${2 ** 15 - 1} on the ${model.board.name}. Beyond that the number overflows. Convert it with atol() into a long.`,
    fixes: [createWidenFix(model, conversion, "long", { atoi: "atol" })],
  };
}

function createWidenFix(
  model: SketchModel,
  { use, holder }: Conversion,
  type: string,
  renames: Readonly<Record<string, string>>,
): Fix | undefined {
  if (!holder || use.at.kind !== "call") return undefined;
  const name = getCalleeName(use.at);
  const renamed = Object.hasOwn(renames, name) ? renames[name] : undefined;
  if (!renamed && !/^(read|ato[lf]|to(Int|Float))$/.test(name)) return undefined;
  return createFix(
    `Keep ${holder.name} as a ${type}`,
    false,
    createRetypeEdits(model, holder, type),
    renamed ? renameCall(model, use.at, renamed) : [],
  );
}

function createRetypeEdits(
  model: SketchModel,
  { declaration, span, isSoleDeclarator: alone, type: old }: Variable,
  type: string,
): TextEdit[] | undefined {
  if (old.kind === "reference" && old.to.kind === "name" && old.to.name === type) return [];
  if (old.kind !== "name") return undefined;
  if (old.name === type || (type === "float" && old.name === "double")) return [];
  const before = getSourceText(model, { span: { ...declaration, end: span.start } });
  const start = declaration.start + before.lastIndexOf(old.name);
  return alone && before.includes(old.name)
    ? [replaceSpan({ ...span, start, end: start + old.name.length }, type)]
    : undefined;
}

/** A stock cursor stores the insert id in an `int`. */
function checkInsertIdWidth({ model, schema }: RuleContext): RuleReport[] {
  if (model.board.intBytes > 2) return [];
  const isStock = model.library.id !== "bundled";
  return [...model.facts.results.sendsByResultCall].flatMap(([call, sends]) => {
    const holder = findAssignedVariable(model, call);
    const type = holder && model.facts.variables.get(holder)?.type;
    const isNarrow = isStock || (type?.kind === "number" && type.bytes <= 2);
    if (!getCalleeName(call).endsWith("insert_id") || !isNarrow) return [];
    const id = listStatementForms(model, sends)
      .flatMap(({ statements: [statement], database }) => {
        const target = statement?.kind === "insert" ? statement.tables[0] : undefined;
        return (
          (target && findTable(schema, { name: target.name, database: target.database ?? database })?.columns) ?? []
        );
      })
      .find((column) => column.filledBy === "auto-increment" && getIntegerRange(column).max > 2 ** 16);
    if (!id) return [];
    const message = isStock
      ? `${id.name} grows with every row, and ${model.library.name} keeps it in an int, which ends at 32767 on the ${model.board.name}. Beyond that the number overflows. Send SELECT LAST_INSERT_ID() and convert it with atol(), or use the bundled connector.`
      : `${id.name} grows with every row, and soon overflows ${holder?.name}. Keep it in a long.`;
    const fix = holder && createFix(`Keep ${holder.name} as a long`, false, createRetypeEdits(model, holder, "long"));
    return [{ span: call.span, message, fixes: [isStock ? INSTALL_CONNECTOR : fix] }];
  });
}
