import type { Fix } from "../../base/diagnostic";
import { SENDING_METHODS } from "../../sketch/flow/library/sending";
import type { SketchModel } from "../../sketch/model";
import type { Call, Expression } from "../../sketch/syntax/ast";
import { getCalleeName } from "../../sketch/syntax/walk";
import type { Rule } from "../rule";
import { createFix, getSourceText, renameCall, replaceSpan } from "../support/edits";
import { hasProgmemVariant, planFlashAccess } from "../support/flash-access";

export const progmemMismatch: Rule = {
  id: "progmem-mismatch",
  severity: "error",
  category: "text",
  description:
    "Text in flash is read as SRAM, or the reverse. Warning on ESP8266. Safe fix: the matching call, such as `sprintf_P`.",
  check({ model }) {
    const { board, facts } = model;
    if (!board.literalsInRam) return [];
    const isAvr = board.architecture === "avr";
    return facts.getDefects("progmem-mismatch").flatMap(({ at, call, source: { origin } }) => {
      // An ESP8266 has one address space, and its C library reads both; only the connector's own byte reads fail.
      if (!isAvr && !(origin.inFlash && call && SENDING_METHODS.has(getCalleeName(call)))) return [];
      const name = origin.variable?.name ?? "This text";
      const reader = call ? getCalleeName(call) : "String";
      const fix = origin.inFlash ? createFlashAccessFix(model, at, call) : createRamAccessFix(model, at, call);
      const message = origin.inFlash
        ? `${name} is in flash (PROGMEM), but ${reader} reads it as if it were in SRAM, and ${isAvr ? "gets garbage" : "can crash the board"}. ${fix?.title ?? "Copy it with strcpy_P first"}.`
        : `${name} is in SRAM, but ${reader} reads it as if it were in flash, and gets garbage. ${fix?.title ?? "Declare it static const and PROGMEM"}.`;
      return [{ span: at.span, severity: isAvr ? ("error" as const) : ("warning" as const), message, fixes: [fix] }];
    });
  },
};

function createFlashAccessFix(model: SketchModel, at: Expression, call: Call | undefined): Fix | undefined {
  if (!hasFixedAddressSpace(at)) return undefined;
  const reading = planFlashAccess(model, at);
  const unwrapped = at.kind === "call" && getCalleeName(at) === "F" && call ? renameCall(model, at, "PSTR") : [];
  return reading && createFix(reading.title, true, reading.edits, unwrapped);
}

function createRamAccessFix(model: SketchModel, at: Expression, call: Call | undefined): Fix | undefined {
  if (!call || !hasFixedAddressSpace(at)) return undefined;
  const name = getCalleeName(call);
  const [first, flag] = call.args;
  if (name === "execute" && first && flag)
    return createFix(
      `Remove the "${getSourceText(model, flag)}"`,
      true,
      replaceSpan({ ...flag.span, start: first.span.end }, ""),
    );
  const plain = name.replace(/_P$/, "");
  return plain !== name && hasProgmemVariant(call, at)
    ? createFix(`Use ${plain}`, true, renameCall(model, call, plain))
    : undefined;
}

/** A pointer or parameter may refer to flash in one call and to SRAM in the next. */
function hasFixedAddressSpace(at: Expression): boolean {
  return (
    at.kind === "string" ||
    at.kind === "call" ||
    (at.kind === "name" && at.variable?.type.kind === "array" && at.variable.storage !== "parameter")
  );
}
