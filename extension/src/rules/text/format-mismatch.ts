import type { Fix } from "../../base/diagnostic";
import type { FormatUse } from "../../sketch/flow/facts";
import {
  getSpecifierBytes,
  isFloatSpecifier,
  isIntegerSpecifier,
  type Specifier,
} from "../../sketch/flow/library/format-string";
import type { NumberValue } from "../../sketch/flow/values";
import type { SketchModel } from "../../sketch/model";
import type { Expression } from "../../sketch/syntax/ast";
import { getCalleeName, hasMatchingNode } from "../../sketch/syntax/walk";
import { getCoreProfile } from "../../targets/core-differences";
import type { Rule, RuleReport } from "../rule";
import { createFix, formatOperand, getSourceText, locateInLiteral, replaceSpan } from "../support/edits";

/** Library calls that return the same type on every board. */
const KNOWN_TYPES =
  /^(millis|micros|random|map|analogRead|digitalRead|atol|atoi|atof|toInt|toFloat|String|substring|readString(Until)?|toString|c_str|readTemperature|readHumidity|getTemp[CF](ByIndex)?)$/;

export const formatMismatch: Rule = {
  id: "format-mismatch",
  severity: "error",
  category: "text",
  description:
    "A format specifier or `?` does not match its argument, such as `%d` for a `long` on AVR. Warning if only large values are affected. Also reported for a lone `%`, and for `NULL` instead of `nullptr`. Fix: corrects the specifier or argument.",
  check: ({ model }) => [
    ...[...model.facts.formats.values()].flatMap((use) => {
      const createReport = checkUse(model, use);
      // Where printf lacks floats, that is the root cause, and the dtostrf fix also accepts an integer.
      const isFloatUse = isFloatSpecifier(use.specifier) && use.value?.kind === "number";
      const supersededBy = isFloatUse ? { rule: "float-format", spans: [use.call.span] } : undefined;
      return createReport ? { ...createReport, supersededBy } : [];
    }),
    ...model.queries.flatMap(({ send }) => (send.isStreamed ? send.call.args.flatMap(checkNull) : [])),
    ...model.facts.getDefects("unused-value").map(({ at }) => ({
      span: at.span,
      severity: "warning" as const,
      message:
        "The query has no format specifier left for this value, so it is never sent. Put a %d or %s where it belongs, or remove it.",
    })),
    ...model.facts.getDefects("parameter-count").map(({ at, marks, values }) => ({
      span: at.span,
      message: model.facts.queueSends.has(at)
        ? `The queue's INSERT has ${marks} ? but needs ${values + 2}, so the queue sends nothing. Write one ? for the reading's number, one for its time, and one for each value of add().`
        : `The statement has ${marks} ? for values, but ${values} follow it, so the library sends nothing. Give one value for each ?, and put no quotes around a ?.`,
    })),
  ],
};

function checkNull(value: Expression): RuleReport[] {
  if (value.kind !== "name" || value.name !== "NULL") return [];
  const message = "In C++, NULL is the number 0, and that is what the server gets. Pass nullptr for SQL's NULL.";
  return [
    {
      span: value.span,
      severity: "warning",
      message,
      fixes: [createFix("Pass nullptr", true, replaceSpan(value.span, "nullptr"))],
    },
  ];
}

function checkUse(model: SketchModel, use: FormatUse): RuleReport | undefined {
  const { call, specifier, argument, value } = use;
  const { text, conversion } = specifier;
  const createSpecifierFix = (to: string, safe = true): Fix | undefined => {
    const { location } = use;
    const at = location && locateInLiteral(model, location.literal, location.offset, text);
    const isShared = [...model.facts.formats.values()].some(
      (other) =>
        other !== use && other.location?.literal === location?.literal && other.location?.offset === location?.offset,
    );
    return createFix(`Change ${text} to ${to}`, safe && !isShared, at && replaceSpan(at, to));
  };
  if (!conversion) {
    const message = `${getCalleeName(call)} reads this % as the start of a specifier, and the text comes out wrong. Write %% for a percent sign.`;
    return { span: call.span, message, fixes: [createSpecifierFix(`%${text}`)] };
  }
  if (!argument || !value)
    return {
      span: call.span,
      message: `No argument is left for ${text}, so it prints whatever is on the stack. Add the argument, or write %% for a percent sign.`,
    };
  const createReport = (message: string, ...fixes: (Fix | undefined)[]): RuleReport => ({
    span: argument.span,
    message,
    fixes,
  });
  const { hasC99Printf } = getCoreProfile(model.board).system;
  const isAvr = model.board.macros.includes("__AVR__");
  if (specifier.length === "ll" && (isAvr || !hasC99Printf)) {
    const { suggestion, fix } = suggestLongCast(model, use, argument, createSpecifierFix);
    return createReport(
      `On the ${model.board.name}, printf has no ${text} and ${isAvr ? "stops there" : "prints letters instead"}. ${suggestion}`,
      fix,
    );
  }
  if (!hasCertainType(model, argument)) return undefined;
  const name = getSourceText(model, argument);
  const createArgumentFix = (to: string, safe: boolean): Fix | undefined =>
    createFix(`Pass ${to}`, safe, replaceSpan(argument.span, to));
  const asCString = `${formatOperand(model, argument)}.c_str()`;
  if (value.kind === "text") {
    return createReport(
      `${name} is a String, which ${text} cannot print: the text is garbage. Pass ${asCString}${conversion === "s" ? "" : " to %s"}.`,
      conversion === "s" ? createArgumentFix(asCString, true) : undefined,
    );
  }
  if (value.kind === "pointer") {
    const isText = value.targets.length > 0 && value.targets.every(({ capacity }) => capacity !== undefined);
    return isText && /[diufc]/.test(conversion)
      ? createReport(`${name} is text, so ${text} prints its address. Use %s.`, createSpecifierFix("%s"))
      : undefined;
  }
  if (value.kind !== "number" || conversion === "p") return undefined;
  const { type } = value;
  if (type.isFloat) {
    if (isFloatSpecifier(specifier)) return undefined;
    const printsFloats = model.board.printfFloat === "yes";
    return createReport(
      `${name} is a ${type.name}, so ${text} prints garbage. ${printsFloats ? "Use %f" : "Turn it into text with dtostrf, and use %s"}.`,
      printsFloats ? createSpecifierFix("%.2f", false) : undefined,
    );
  }
  const correctSpecifier = chooseSpecifier(model, specifier, value);
  // The reduced printf without floats also lacks %lld.
  const { suggestion, fix } =
    type.bytes === 8 && (model.board.printfFloat !== "yes" || !hasC99Printf)
      ? suggestLongCast(model, use, argument, createSpecifierFix)
      : { suggestion: `Use ${correctSpecifier}.`, fix: createSpecifierFix(correctSpecifier) };
  if (isFloatSpecifier(specifier))
    return createReport(
      `${name} is an integer, so ${text} prints garbage. ${suggestion}`,
      createArgumentFix(`(double)${formatOperand(model, argument)}`, true),
    );
  if (/s/i.test(conversion))
    return createReport(`${name} is a number, so ${text} reads text from a random address. ${suggestion}`, fix);
  if (!isIntegerSpecifier(specifier) || type.name === "time_t") return undefined;

  const { intBytes, name: boardName } = model.board;
  const [argumentBytes, specifierBytes] = [Math.max(type.bytes, intBytes), getSpecifierBytes(specifier, intBytes)];
  const limit = 2 ** (specifierBytes * 8 - (/[di]/.test(conversion) ? 1 : 0));
  const isLast = call.args.at(-1) === argument;
  // The last argument's low bytes come first, so a small value prints correctly.
  if (argumentBytes > specifierBytes && isLast && value.max < limit && value.min >= -limit) return undefined;
  if (argumentBytes !== specifierBytes) {
    const message = `${name} is ${argumentBytes} bytes (${type.name}) on the ${boardName}, but ${text} takes ${specifierBytes}, so ${isLast ? "the number comes" : "this and the later values come"} out wrong. ${suggestion}`;
    return {
      ...createReport(message, fix),
      severity: argumentBytes > specifierBytes && isLast && value.min < limit ? "warning" : "error",
    };
  }
  if (value.max < limit || value.isTypeRangeOnly) return undefined;
  return {
    ...createReport(
      `${name} is unsigned, and ${text} prints it as a negative number from ${limit} on. Use ${correctSpecifier}.`,
      createSpecifierFix(correctSpecifier),
    ),
    severity: "warning",
  };
}

/** Suggests how to print a 64-bit value where printf has no %lld. */
function suggestLongCast(
  model: SketchModel,
  { specifier, value }: FormatUse,
  argument: Expression,
  createSpecifierFix: (to: string) => Fix | undefined,
): { suggestion: string; fix: Fix | undefined } {
  const name = formatOperand(model, argument);
  const isSigned = !/[ouxX]/.test(specifier.conversion);
  const [min, limit] = isSigned ? [-(2 ** 31), 2 ** 31] : [0, 2 ** 32];
  const fits = value?.kind === "number" && value.min >= min && value.max < limit;
  const cast = `(${isSigned ? "long" : "unsigned long"})${name}`;
  const correctSpecifier = `%${specifier.flags}${specifier.width}l${isSigned ? "d" : specifier.conversion}`;
  const change = createSpecifierFix(correctSpecifier);
  const splitSuggestion = ` If it can pass ${limit - 1}, pass (long)(${name} / 1000000000) and (long)(${name} % 1000000000) to %ld%09ld.`;
  return {
    suggestion: `Pass ${cast} to ${correctSpecifier}.${fits ? "" : splitSuggestion}`,
    fix:
      change &&
      createFix(
        `Pass ${cast} to ${correctSpecifier}`,
        fits && change.safe,
        change.edits,
        replaceSpan(argument.span, cast),
      ),
  };
}

function chooseSpecifier({ board }: SketchModel, specifier: Specifier, { type }: NumberValue): string {
  if (type.name === "char" && /s/i.test(specifier.conversion)) return "%c";
  const length = type.bytes === 8 ? "ll" : type.bytes > board.intBytes || /long/.test(type.name) ? "l" : "";
  const conversion = /[oxX]/.test(specifier.conversion)
    ? specifier.conversion
    : type.min === 0 && type.bytes >= board.intBytes
      ? "u"
      : "d";
  return `%${specifier.flags}${specifier.width}${length}${conversion}`;
}

/** The model guesses the return types of libraries, and an error must not depend on a guess. */
function hasCertainType({ facts, program }: SketchModel, argument: Expression): boolean {
  if (argument.kind === "cast") return true;
  const isOwnField = (name: string): boolean =>
    [...program.classes.values()].some(({ fields }) => fields.some((field) => field.name === name));
  return !hasMatchingNode(argument, (node) => {
    if (node.kind === "call") return !facts.callees.has(node) && !KNOWN_TYPES.test(getCalleeName(node));
    if (node.kind === "member")
      return !isOwnField(node.name) && /^(tm_)?(sec|min|hour|[mw]?day|mon|year)/i.test(node.name);
    return node.kind === "name" && node.variable?.type.kind === "name" && node.variable.type.name === "auto";
  });
}
