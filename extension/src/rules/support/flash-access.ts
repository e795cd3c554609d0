// Rewrites code to read text from flash, for the PROGMEM fixes.

import type { SketchModel } from "../../sketch/model";
import type { TextEdit } from "../../sketch/source";
import type { Call, Expression } from "../../sketch/syntax/ast";
import { getCalleeName, getReceiverName } from "../../sketch/syntax/walk";
import { insertAt, renameCall, replaceSpan } from "./edits";

/** Maps each function with a `_P` variant to the index of the argument that the variant reads from flash. */
const FLASH_ARGUMENTS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    sprintf: 1,
    snprintf: 2,
    strcpy: 1,
    strncpy: 1,
    strcat: 1,
    strncat: 1,
    strlen: 0,
    cmd_query: 0,
    query: 0,
  }),
);
const AS_FLASH = "(const __FlashStringHelper *)";

export interface FlashAccess {
  readonly title: string;
  /** The edits to the code that reads the text. */
  readonly edits: readonly TextEdit[];
  /** The macro that puts a literal in flash with the right type. With it, `edits` are needed only for `PSTR`. */
  readonly macro: "F" | "PSTR";
}

export function hasProgmemVariant(call: Call, at: Expression): boolean {
  return call.args[FLASH_ARGUMENTS.get(getCalleeName(call).replace(/_P$/, "")) ?? -1] === at;
}

/** Plans how the code that reads the text at `at` can read it from flash. Returns undefined if it cannot. */
export function planFlashAccess(model: SketchModel, at: Expression): FlashAccess | undefined {
  const parent = model.index.getParent(at);
  const createCastAccess = (before = "", after = ""): FlashAccess => ({
    title: `Cast it to ${AS_FLASH.slice(1, -1)}`,
    macro: "F",
    edits: [
      insertAt(at.span, at.span.start, before + AS_FLASH),
      ...(after ? [insertAt(at.span, at.span.end, after)] : []),
    ],
  });
  if (parent?.kind === "call" && !model.facts.callees.has(parent)) {
    const name = getCalleeName(parent);
    const [first, flag] = parent.args;
    if (name === "execute" && first === at && (!flag || (flag.kind === "name" && flag.name === "false"))) {
      return {
        title: 'Pass "true" as the second argument',
        macro: "PSTR",
        edits: [flag ? replaceSpan(flag.span, "true") : insertAt(at.span, parent.span.end - 1, ", true")],
      };
    }
    const renamed =
      hasProgmemVariant(parent, at) && !name.endsWith("_P") ? renameCall(model, parent, `${name}_P`) : undefined;
    if (renamed) return { title: `Use ${name}_P`, macro: "PSTR", edits: [renamed] };
    const takesFlash =
      name === "String" ||
      name === "concat" ||
      (/^print(ln)?$/.test(name) && getReceiverName(parent).startsWith("Serial"));
    return takesFlash && parent.args.length === 1 ? createCastAccess() : undefined;
  }
  const variable = model.index.findInitializedVariable(
    parent?.kind === "list" && parent.items.length === 1 ? parent : at,
  );
  if (variable)
    return variable.type.kind === "name" && variable.type.name === "String" && variable.owner
      ? createCastAccess()
      : undefined;
  if (parent?.kind === "assign" && parent.target.kind === "name" && parent.value === at) {
    const type = parent.target.variable?.type;
    return type?.kind === "name" && type.name === "String" ? createCastAccess() : undefined;
  }
  // `+` takes a flash string only on its right.
  if (parent?.kind === "binary" && parent.operator === "+" && model.facts.strings.has(parent))
    return parent.left === at ? createCastAccess("String(", ")") : createCastAccess();
  return undefined;
}

/** Wraps `literal` in `F()` or `PSTR()`, and adapts the code that reads it. */
export function moveLiteralToFlash(model: SketchModel, literal: Expression): TextEdit[] | undefined {
  const reading = model.index.findEnclosingFunction(literal) && planFlashAccess(model, literal);
  if (!reading) return undefined;
  const { span } = literal;
  if (reading.macro === "PSTR")
    return [insertAt(span, span.start, "PSTR("), insertAt(span, span.end, ")"), ...reading.edits];
  const isWrapped = reading.edits.length > 1;
  return [insertAt(span, span.start, isWrapped ? "String(F(" : "F("), insertAt(span, span.end, isWrapped ? "))" : ")")];
}
