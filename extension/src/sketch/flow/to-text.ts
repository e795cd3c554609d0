// Converts abstract values to string templates.

import { canBeNan } from "../sensor-read";
import { getConstantText, type Placeholder, type StringTemplate } from "../string-template";
import type { Call, Expression } from "../syntax/ast";
import { createTextPlaceholder } from "./cell";
import type { Interpreter } from "./interpreter";
import { checkNotFreed } from "./lifetime";
import { createArrayPlaceholder } from "./memory-access";
import { getConstant, NO_TYPICAL_VALUES, type NumberValue, type PointerValue, type Value } from "./values";
import { joinVariants, type Variants, widenToPlaceholder, widenToSubstring } from "./variants";

/** The assumed range of an unknown float: four characters before the decimal point. */
const ASSUMED_FLOAT = { min: -999, max: 9999 };
const NAN_BYTES = 3;
const ADDRESS_BYTES = { minBytes: 7, maxBytes: 15 };

export interface NumberFormat {
  readonly radix?: number;
  /** If set, the number is formatted as a float. */
  readonly decimals?: number;
  readonly width?: number;
  /** The character that pads the number to `width`, if known. */
  readonly padding?: string;
  readonly upperCase?: boolean;
}

/** The memory from which `call` reads a text, to detect flash that is read as RAM or the reverse. */
export interface TextRead {
  readonly from: "ram" | "flash" | "by-type";
  readonly call?: Call;
}

/** The text of `value` when it is appended to a `String`. */
export function toText(
  interpreter: Interpreter,
  value: Value,
  at: Expression,
  reading: TextRead = { from: "by-type" },
): Variants {
  switch (value.kind) {
    case "text":
      return recordUseSite(interpreter, value.variants, at);
    case "pointer":
      return recordUseSite(interpreter, readPointedText(interpreter, value, at, reading), at);
    case "number":
      if (value.type.name === "char") return [formatCharacter(interpreter, value, at)];
      return [[createNumberPlaceholder(interpreter, value, at, at, value.type.isFloat ? { decimals: 2 } : {})]];
    case "address":
      if (value.setting.known) return [[{ kind: "literal", text: value.setting.value, span: value.setting.span }]];
      return [
        [
          {
            ...createTextPlaceholder(interpreter.getLabel(at.span), at.span, 0),
            ...ADDRESS_BYTES,
            example: "192.0.2.1",
            trace: {},
          },
        ],
      ];
    default: {
      const trace = { isTypeRangeOnly: true, missing: value.kind === "unknown" ? value.missing : undefined };
      return [[{ ...createTextPlaceholder(interpreter.getLabel(at.span), at.span, Infinity), type: "unknown", trace }]];
    }
  }
}

function readPointedText(
  interpreter: Interpreter,
  pointer: PointerValue,
  at: Expression,
  { from, call }: TextRead,
): Variants {
  checkNotFreed(interpreter, pointer.targets, at);
  const expectsFlash = from === "by-type" ? pointer.asFlash === true : from === "flash";
  let variants: Variants = [];
  for (const cell of pointer.targets) {
    const { storage, inFlash = false } = cell.origin;
    if (storage !== "foreign" && inFlash !== expectsFlash)
      interpreter.facts.reportDefect({ kind: "progmem-mismatch", at, call, source: cell });
    const content = interpreter.read(cell);
    variants = joinVariants(
      variants,
      content.kind === "text" ? content.variants : readBytesAsText(interpreter, cell, at),
    );
  }
  if (variants.length === 0) return [[createTextPlaceholder(interpreter.getLabel(at.span), at.span, Infinity)]];
  return pointer.offset === 0 ? variants : pointer.offset === "end" ? [[]] : widenToSubstring(variants, Infinity);
}

/** A `byte` array that is cast to `char*`. */
function readBytesAsText(interpreter: Interpreter, cell: PointerValue["targets"][number], at: Expression): Variants {
  const [first] = cell.getElements(0, 0);
  const element = first && interpreter.read(first);
  return [
    [createArrayPlaceholder(interpreter, cell, at.span, element?.kind === "number" ? element.taintSource : undefined)],
  ];
}

/** Merges a completely unknown text into one placeholder, labeled with the name that the sketch last used for it. */
function recordUseSite(interpreter: Interpreter, variants: Variants, at: Expression): Variants {
  const isUnknown = (text: StringTemplate): boolean =>
    text.every((part) => part.kind === "placeholder" && part.type === "text" && !part.range && !part.example);
  const isMerged = variants.every(isUnknown) && variants.flat().length > 1;
  return (isMerged ? [[{ ...widenToPlaceholder(variants), type: "text" } as const]] : variants).map((text) => {
    const [part] = text;
    if (text.length !== 1 || part?.kind !== "placeholder") return text;
    const label = at.kind === "name" && !part.range ? interpreter.getLabel(at.span) : part.label;
    return [{ ...part, label, trace: { ...part.trace, use: at } }];
  });
}

export function formatCharacter(interpreter: Interpreter, value: NumberValue, at: Expression): StringTemplate {
  const code = getConstant(value);
  if (code === 0) return [];
  if (code !== undefined && code > 0 && code < 128)
    return [{ kind: "literal", text: String.fromCharCode(code), span: at.span }];
  return [
    {
      ...createTextPlaceholder(interpreter.getLabel(at.span), at.span, 1),
      minBytes: 1,
      trace: { taintSource: value.taintSource },
    },
  ];
}

/** `number` is the expression of the value, and `at` the expression that converts it to text. */
export function createNumberPlaceholder(
  interpreter: Interpreter,
  value: NumberValue,
  number: Expression,
  at: Expression,
  format: NumberFormat,
): Placeholder {
  const { radix = 10, decimals, width = 0, padding = " " } = format;
  const label = interpreter.getLabel(number.span);
  const isAssumed =
    decimals !== undefined && (value.isTypeRangeOnly === true || !Number.isFinite(value.max - value.min));
  const min = isAssumed ? Math.min(Math.max(value.min, ASSUMED_FLOAT.min), value.max) : value.min;
  const max = isAssumed ? Math.max(Math.min(value.max, ASSUMED_FLOAT.max), min) : value.max;
  const print = (n: number): string => {
    const digits = decimals === undefined ? Math.trunc(n).toString(radix) : n.toFixed(Math.min(decimals, 100));
    return (format.upperCase ? digits.toUpperCase() : digits).padStart(Math.min(width, 1000), padding);
  };
  const nearestZero = Math.min(Math.max(0, min), max);
  const shortest = print(nearestZero).length;
  return {
    kind: "placeholder",
    type: decimals !== undefined ? "float" : radix === 10 ? "integer" : "text",
    label,
    span: number.span,
    minBytes: shortest,
    maxBytes: Math.max(print(min).length, print(max).length, canBeNan(value.sensorRead) ? NAN_BYTES : 0),
    range: { min, max },
    decimals,
    example: print(nearestZero),
    assumption: isAssumed
      ? `${label} is assumed to stay between ${min} and ${max}; use constrain() to guarantee that.`
      : undefined,
    trace: {
      isTypeRangeOnly: value.isTypeRangeOnly && !isAssumed,
      typicalValues: isAssumed || value.taintSource ? NO_TYPICAL_VALUES : value.typicalValues,
      sensorRead: value.sensorRead,
      conversion: { number, at },
    },
  };
}

/** The constant string that all variants equal, if there is one. */
export function getSingleText(variants: Variants): string | undefined {
  const texts = new Set(variants.map((text) => getConstantText(inlineConstants(text))));
  return texts.size === 1 ? [...texts][0] : undefined;
}

/** Replaces placeholders of constant numbers with literals. */
export function inlineConstants(text: StringTemplate): StringTemplate {
  return text.map((part) =>
    part.kind === "placeholder" &&
    part.range &&
    part.range.min === part.range.max &&
    part.example !== undefined &&
    !part.assumption &&
    part.withoutFloats === undefined
      ? { kind: "literal", text: part.example, span: part.span, cut: part.cut }
      : part,
  );
}
