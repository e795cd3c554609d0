// Models `sprintf` and its variants.

import { toSpanKey } from "../../source";
import { getMinBytes, type LiteralPart, renderText } from "../../string-template";
import { convertNumber } from "../arithmetic";
import type { CallArgument } from "../calls";
import { createTextPlaceholder } from "../cell";
import { joinValues } from "../join";
import { createNumberPlaceholder, formatCharacter, toText } from "../to-text";
import { getConstant, UNKNOWN, type Value } from "../values";
import { concatVariants, joinVariants, type Variants, widenToSubstring } from "../variants";
import { writeText } from "./c-strings";
import {
  DEFAULT_DECIMALS,
  getSpecifierBytes,
  isFloatSpecifier,
  isIntegerSpecifier,
  parseSpecifiers,
  type Specifier,
} from "./format-string";
import type { LibraryCall } from "./library-call";

const RADIXES: Readonly<Record<string, number>> = { o: 8, x: 16, X: 16 };
/**
 * Only statements that store data are checked: in a SELECT, an extra argument is usually a harmless remnant of an
 * example.
 */
const STORING_STATEMENT = /^\s*(INSERT|REPLACE|UPDATE)\s/i;
const specifiersByPart = new WeakMap<LiteralPart, Specifier[]>();

export function evaluatePrintf(call: LibraryCall): Value | undefined {
  const [, isIndirect, isBounded, inFlash] = /^(v)?s(n)?printf(_P)?$/.exec(call.name) ?? [undefined];
  const [buffer, size] = call.args;
  const [format, ...values] = call.args.slice(isBounded ? 2 : 1);
  if (!call.name.includes("sprintf") && !isBounded) return undefined;
  if (!buffer || !format) return UNKNOWN;
  const formats = toText(call.interpreter, format.value, format.at, {
    from: inFlash ? "flash" : "ram",
    call: call.call,
  });
  let variants: Variants = [];
  for (const text of formats) {
    // The arguments of a `va_list` are unknown, and so is the argument order after a placeholder in the format.
    let pending: CallArgument[] | undefined = isIndirect ? undefined : [...values];
    let filled: Variants = [[]];
    for (const part of text) {
      if (part.kind === "placeholder" && !part.range) pending = undefined;
      filled = concatVariants(filled, part.kind === "literal" ? expandFormat(call, part, pending) : [[part]]);
    }
    const [unused] =
      formats.length === 1 && STORING_STATEMENT.test(renderText(text.slice(0, 1))) ? (pending ?? []) : [];
    if (unused) call.interpreter.facts.reportDefect({ kind: "unused-value", at: unused.at });
    variants = joinVariants(variants, filled);
  }
  return writeText(call, buffer.value, variants, { size: isBounded ? size?.value : undefined });
}

function expandFormat(call: LibraryCall, format: LiteralPart, pending: CallArgument[] | undefined): Variants {
  const sliceFormat = (start: number, end?: number): Variants => {
    const text = format.text.slice(start, end);
    return [
      text
        ? [{ ...format, text, trace: format.trace && { ...format.trace, offset: format.trace.offset + start } }]
        : [],
    ];
  };
  const specifiers = specifiersByPart.get(format) ?? parseSpecifiers(format.text);
  specifiersByPart.set(format, specifiers);
  let variants: Variants = [[]];
  let position = 0;
  for (const specifier of specifiers) {
    const isPercent = specifier.conversion === "%";
    variants = concatVariants(variants, sliceFormat(position, specifier.offset + (isPercent ? 1 : 0)));
    position = specifier.offset + specifier.text.length;
    if (isPercent) continue;
    const [width, precision] = [specifier.width, specifier.precision].map((digits) =>
      digits === "*" ? getConstant(pending?.shift()?.value) : digits === undefined ? undefined : Number(digits),
    );
    const argument = specifier.conversion ? pending?.shift() : undefined;
    if (pending) recordFormatUse(call, format, specifier, argument);
    const unknownText = [
      [{ ...createTextPlaceholder(specifier.text, format.span, Infinity), type: "unknown" as const }],
    ];
    variants = concatVariants(
      variants,
      argument
        ? formatArgument(call, specifier, argument, width ?? 0, precision)
        : specifier.conversion
          ? unknownText
          : sliceFormat(specifier.offset, position),
    );
  }
  return concatVariants(variants, sliceFormat(position));
}

function recordFormatUse(
  { interpreter, call }: LibraryCall,
  { trace, span }: LiteralPart,
  specifier: Specifier,
  argument: CallArgument | undefined,
): void {
  const location = trace && { literal: trace.literal, offset: trace.offset + specifier.offset };
  const key = `${toSpanKey(call.span)} ${toSpanKey(span)} ${location?.offset ?? specifier.offset}`;
  const known = interpreter.facts.formats.get(key);
  if (!known)
    interpreter.facts.formats.set(key, {
      call,
      specifier,
      location,
      argument: argument?.at,
      value: argument?.value,
    });
  else if (known.value && argument) known.value = joinValues(known.value, argument.value);
}

/** The text that the specifier should print. The rules check whether the board's printf supports it. */
function formatArgument(
  { interpreter, call }: LibraryCall,
  specifier: Specifier,
  { value, at }: CallArgument,
  width: number,
  precision: number | undefined,
): Variants {
  const { types } = interpreter;
  const { conversion, flags } = specifier;
  const padding = flags.includes("0") || precision !== undefined ? "0" : " ";
  // A number with a forced sign can also act as an operator, as in `SET n = n %+d`.
  const signed = flags.includes("+") && ({ type: "unknown" } as const);
  if (isFloatSpecifier(specifier)) {
    const format = { decimals: precision ?? DEFAULT_DECIMALS, width, padding: flags.includes("0") ? "0" : " " };
    const placeholder = createNumberPlaceholder(interpreter, convertNumber(value, types.double), at, call, format);
    const mark = flags.includes("-") ? "?".padEnd(Math.min(width, 1000)) : "?".padStart(Math.min(width, 1000));
    const withoutFloats = { yes: undefined, no: mark, "with-dtostrf": "", "with-flag": "" }[
      interpreter.sketch.board.printfFloat
    ];
    return [[{ ...placeholder, withoutFloats, ...signed }]];
  }
  if (isIntegerSpecifier(specifier)) {
    const bits = getSpecifierBytes(specifier, types.int.bytes) * 8;
    const type = types.findNumberType(`${/[di]/.test(conversion) ? "" : "u"}int${bits}_t`) ?? types.int;
    const format = {
      radix: RADIXES[conversion],
      width: Math.max(width, precision ?? 0),
      padding,
      upperCase: conversion === "X",
    };
    return [[{ ...createNumberPlaceholder(interpreter, convertNumber(value, type), at, call, format), ...signed }]];
  }
  if (conversion === "c")
    return [formatCharacter(interpreter, value.kind === "number" ? value : convertNumber(value, types.char), at)];
  const variants = toText(interpreter, value, at, { from: conversion === "S" ? "flash" : "ram", call });
  const cut = precision === undefined ? variants : widenToSubstring(variants, precision);
  return cut.map((text) => {
    const missing = width - getMinBytes(text);
    const [only] = text;
    if (missing <= 0) return text;
    if (only?.kind === "placeholder" && text.length === 1)
      return [{ ...only, minBytes: width, maxBytes: Math.max(only.maxBytes, width) }];
    const spaces: LiteralPart = { kind: "literal", text: " ".repeat(Math.min(missing, 1000)), span: at.span };
    return flags.includes("-") ? [...text, spaces] : [spaces, ...text];
  });
}
