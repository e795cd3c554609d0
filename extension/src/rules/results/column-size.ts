import type { Fix } from "../../base/diagnostic";
import type { Cell } from "../../sketch/flow/cell";
import type { ColumnUse } from "../../sketch/flow/result-facts";
import type { SketchModel } from "../../sketch/model";
import { getMinBytes } from "../../sketch/string-template";
import type { Expression } from "../../sketch/syntax/ast";
import { getCalleeName } from "../../sketch/syntax/walk";
import type { ColumnType } from "../../sql/schema/schema";
import type { Rule, RuleContext, RuleReport } from "../rule";
import { createFix, getSourceText, insertAt, renameCall, replaceSpan } from "../support/edits";
import {
  checkColumnUses,
  describeColumnType,
  findColumnUses,
  type ReadColumn,
  resolveColumns,
} from "../support/result-columns";

/** From this length on, a column's size does not predict its values, and no array is sized for it. */
const MAX_SIZED_LENGTH = 255;
const TIME_OF_DAY_LENGTH = "12:00:00".length;

export const columnSize: Rule = {
  id: "column-size",
  severity: "warning",
  category: "columns",
  description:
    "A value is copied into an array that is too small for its column. Text counts one byte per character, and a number at its shortest. Fixes: resize the array (safe while it fits), or truncate the text.",
  check(context) {
    const reports = new Map<Cell, RuleReport>();
    return checkColumnUses(context, context.model.facts.results.getUses("copy", "read"), (use, column) => {
      if (use.kind === "read") return checkRead(context, use, column);
      // After the first overflow of an array, every append overflows it too.
      const isLater = use.text.length > 1 && (reports.get(use.buffer)?.span ?? use.at.span) !== use.at.span;
      const report = isLater ? undefined : checkCopy(context, use, column);
      if (report) reports.set(use.buffer, report);
      return report;
    });
  },
};

/** Returns the expected character count. A number rarely reaches its type's maximum, so it counts at its minimum. */
function getExpectedLength(type: ColumnType | undefined): number {
  if (type?.family === "text") return type.maxChars;
  if (type?.family === "temporal")
    return type.type === "time" ? type.maxChars - 10 + TIME_OF_DAY_LENGTH : type.maxChars;
  return type?.scale ? type.scale + 2 : 1;
}

function describeOverflow({ label, type }: ReadColumn, requiredBytes: number, { origin, capacity }: Cell): string {
  const what = type ? describeColumnType(label, type) : label;
  const always = type?.family === "text" ? "up to " : "";
  return `${what}, so the text needs ${always}${requiredBytes} bytes including the NUL terminator, and ${origin.name} holds ${capacity}.`;
}

function checkCopy(
  context: RuleContext,
  use: ColumnUse & { kind: "copy" },
  column: ReadColumn,
): RuleReport | undefined {
  const { model } = context;
  const { at, buffer, text, limit, fillsSize } = use;
  const { capacity, origin } = buffer;
  if (capacity === undefined || origin.storage === "heap") return undefined;
  const lengths = text.map((part) => {
    const columnRef = part.kind === "placeholder" && part.trace?.column;
    const [known] = !columnRef ? [] : columnRef === use.column ? [column] : resolveColumns(context, columnRef);
    return { known, length: known ? getExpectedLength(known.type) : getMinBytes([part]) };
  });
  const requiredBytes = lengths.reduce((sum, { length }) => sum + length, 1);
  // `buffer-overflow` reports text that is too long even without the column.
  if (requiredBytes <= capacity || getMinBytes(text) >= capacity) return undefined;
  const widest = lengths.filter(({ known }) => known).sort((a, b) => b.length - a.length)[0]?.known ?? column;
  const cause = describeOverflow(widest, requiredBytes, buffer);
  const resized = requiredBytes <= MAX_SIZED_LENGTH + 1 ? createResizeFix(context, buffer, requiredBytes) : undefined;
  const larger = requiredBytes <= MAX_SIZED_LENGTH + 1 ? `Give it ${requiredBytes} bytes, or truncate` : "Truncate";
  const cut = createTruncateFix(model, at, buffer);
  const bounded =
    at.kind === "call" && getCalleeName(at).includes("printf")
      ? "snprintf"
      : at.kind === "call" && getCalleeName(at).includes("cat")
        ? "strlcat"
        : "strlcpy";
  if (limit === undefined || limit > capacity) {
    return {
      span: at.span,
      message: `${cause} The rest overwrites other memory. ${larger} the text with ${bounded} and sizeof(${origin.name}).`,
      fixes: [limit === undefined ? resized : undefined, cut],
    };
  }
  if (!fillsSize || limit < capacity || isTerminatedExplicitly(model, buffer)) return undefined;
  return {
    span: at.span,
    message: `${cause} strncpy then omits the NUL, so reads continue into other memory. Use strlcpy, which always terminates the string.`,
    fixes: [at.kind === "call" ? createFix("Use strlcpy", false, renameCall(model, at, "strlcpy")) : undefined],
  };
}

function isTerminatedExplicitly({ facts, index, program }: SketchModel, { origin }: Cell): boolean {
  const isSet = (use: Expression): boolean => {
    const element = index.getParent(use);
    const parent = element?.kind === "index" ? index.getParent(element) : undefined;
    return parent?.kind === "assign" && parent.target === element;
  };
  // A field or element cannot be looked up by name, and a helper may write the NUL through its parameter.
  const pointers = program.functions
    .flatMap(({ parameters }) => parameters)
    .filter((parameter) => facts.variables.get(parameter)?.type.kind === "pointer");
  const { variable, parent } = origin;
  return !variable || parent !== undefined || [variable, ...pointers].some((each) => index.getUses(each).some(isSet));
}

function checkRead(
  context: RuleContext,
  use: ColumnUse & { kind: "read" },
  column: ReadColumn,
): RuleReport | undefined {
  const { at, into, size, type } = use;
  const capacity = type && into?.capacity;
  const requiredBytes = getExpectedLength(column.type) + 1;
  if (!into || !capacity || requiredBytes <= capacity || into.origin.storage === "heap") return undefined;
  const cause = describeOverflow(column, requiredBytes, into);
  if (size !== undefined && size > capacity && size < Infinity) {
    return {
      span: at.span,
      message: `${cause} read() is told that it holds ${size}, and overwrites other memory. Pass sizeof(${into.origin.name}).`,
    };
  }
  if (
    size !== undefined ||
    requiredBytes > MAX_SIZED_LENGTH ||
    findColumnUses(context.model, use.column, "measured").length > 0
  )
    return undefined;
  return {
    span: at.span,
    message: `${cause} read() then truncates the value, and fails with error 2903. Give it ${requiredBytes} bytes, or select LEFT(${column.label}, ${capacity - 1}).`,
    fixes: [createResizeFix(context, into, requiredBytes)],
  };
}

function createResizeFix({ budget }: RuleContext, { origin, capacity = 0 }: Cell, bytes: number): Fix | undefined {
  const length = origin.variable?.type.kind === "array" ? origin.variable.type.length : undefined;
  const fits = bytes - capacity <= budget.withoutRsa.free;
  return length && createFix(`Resize ${origin.name} to ${bytes} bytes`, fits, replaceSpan(length.span, String(bytes)));
}

function createTruncateFix(model: SketchModel, at: Expression, { origin }: Cell): Fix | undefined {
  if (at.kind !== "call" || model.index.getParent(at)?.kind !== "expression") return undefined;
  const [target, text] = at.args;
  const isArray =
    target?.kind === "name"
      ? target.variable === origin.variable
      : target?.kind === "member" && target.name === origin.name;
  const bounded = { strcpy: "strlcpy", strcat: "strlcat", sprintf: "snprintf" }[getCalleeName(at)];
  if (!target || !text || !isArray || typeof bounded !== "string") return undefined;
  const { span } = bounded === "snprintf" ? target : text;
  return createFix(
    `Use ${bounded}, which cuts the text instead`,
    false,
    renameCall(model, at, bounded),
    insertAt(span, span.end, `, sizeof(${getSourceText(model, target)})`),
  );
}
