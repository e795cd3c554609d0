// Models Arduino's `String` and `std::string`.

import type { Expression } from "../../syntax/ast";
import { convertNumber } from "../arithmetic";
import { assignValue, recordStringSize } from "../assignment";
import type { CallArgument } from "../calls";
import type { Cell } from "../cell";
import type { Interpreter } from "../interpreter";
import { invalidateCell, isString, loadCharacter } from "../memory-access";
import { createNumberPlaceholder, getSingleText, toText } from "../to-text";
import {
  createPointer,
  createUnknownNumber,
  EMPTY_TEXT,
  getConstant,
  type PointerValue,
  UNKNOWN,
  type Value,
} from "../values";
import { concatVariants, mapPlaceholders, markSanitized, type Variants, widenToSubstring } from "../variants";
import { computeLength, writeText } from "./c-strings";
import type { LibraryCall } from "./library-call";

export function evaluateStringFunction({ interpreter, name, args, call }: LibraryCall): Value | undefined {
  if (name !== "String" && name !== "to_string") return undefined;
  const value = constructString(interpreter, args, call);
  if (value.kind === "text") recordStringSize(interpreter, call, value.variants);
  return value;
}

/** `String(value)`, `String(float, decimals)` or `String(integer, base)`. */
export function constructString(
  interpreter: Interpreter,
  [first, second]: readonly CallArgument[],
  at: Expression,
): Value {
  if (!first) return EMPTY_TEXT;
  const option = getConstant(second?.value);
  // If the value is unknown, the second argument suggests its type.
  const guessed =
    option === undefined
      ? undefined
      : createUnknownNumber(option < 8 ? interpreter.types.float : interpreter.types.long);
  const value = first.value.kind === "unknown" ? (guessed ?? first.value) : first.value;
  if (value.kind !== "number" || (value.type.name === "char" && !second))
    return { kind: "text", variants: toText(interpreter, value, first.at) };
  const radix = option !== undefined && option >= 2 && option <= 36 ? option : 10;
  const placeholder = value.type.isFloat
    ? createNumberPlaceholder(interpreter, value, first.at, at, {
        decimals: Math.max(option ?? 2, 0),
        width: (option ?? 2) + 2,
      })
    : createNumberPlaceholder(
        interpreter,
        radix === 10
          ? value
          : convertNumber(
              value,
              value.type.bytes > interpreter.types.int.bytes
                ? interpreter.types.unsignedLong
                : interpreter.types.unsigned,
            ),
        first.at,
        at,
        { radix },
      );
  return { kind: "text", variants: [[placeholder]] };
}

export function evaluateStringMethod(call: LibraryCall): Value | undefined {
  const { interpreter, name, args, receivers, receiver } = call;
  const [first, second] = args;
  const pointer: PointerValue = { kind: "pointer", targets: receivers, offset: 0, maybeNull: false };
  const content = receiver?.kind === "object" && isString(receiver.cell) ? interpreter.read(receiver.cell) : receiver;
  if (content?.kind !== "text" || !receivers.every(isString))
    return name === "toCharArray" && first ? copyToBuffer(call, toText(interpreter, UNKNOWN, call.call)) : undefined;
  const { variants } = content;
  const update = (next: Variants): Value =>
    assignValue(interpreter, { kind: "cells", cells: receivers }, { kind: "text", variants: next }, call.call);
  switch (name) {
    case "c_str":
    case "begin":
      return receivers.length === 1 ? createPointer(receivers[0] as Cell) : pointer;
    case "length":
      return computeLength(interpreter, variants, receivers.length === 1 ? receivers[0] : undefined);
    case "concat":
    case "push_back":
    case "append": {
      if (!first) return undefined;
      const text = update(concatVariants(variants, getAppendedText(interpreter, first, second)));
      const [cell] = receivers;
      // `append` returns its receiver, so that calls can be chained.
      return cell && interpreter.sketch.index.getParent(call.call)?.kind === "member" ? { kind: "object", cell } : text;
    }
    case "pop_back":
      return update(trimEnd(variants, undefined, undefined));
    case "assign":
    case "insert":
    case "erase":
    case "resize":
    case "swap":
      for (const cell of receivers) invalidateCell(interpreter, cell);
      return UNKNOWN;
    case "toCharArray":
    case "getBytes":
      return copyToBuffer(call, variants);
    case "substring":
      return {
        kind: "text",
        variants: widenToSubstring(
          variants,
          (getConstant(second?.value) ?? Infinity) - (getConstant(first?.value) ?? 0),
        ),
      };
    case "replace":
      return first && second && update(applyReplace(interpreter, variants, first, second));
    case "remove":
      return update(getConstant(first?.value) === 0 && !second ? [[]] : trimEnd(variants, first?.value, second));
    case "clear":
      return update([[]]);
    case "setCharAt":
      return assignValue(
        interpreter,
        { kind: "character", pointer: { ...pointer, offset: "unknown" } },
        second?.value ?? UNKNOWN,
        call.call,
      );
    case "charAt":
      return loadCharacter(interpreter, pointer);
    case "toInt":
      return createUnknownNumber(interpreter.types.long);
    case "toFloat":
    case "toDouble":
      return createUnknownNumber(interpreter.types.float);
    case "indexOf":
    case "lastIndexOf":
      if (first && isQuote(interpreter, first)) update(markSanitized(variants));
      return { ...createUnknownNumber(interpreter.types.int), min: -1 };
    default:
      return UNKNOWN;
  }
}

/** With two arguments, the appended text is a substring or a repeated character. */
function getAppendedText(interpreter: Interpreter, first: CallArgument, second: CallArgument | undefined): Variants {
  const { value, at } = second && first.value.kind === "number" ? second : first;
  const text = toText(interpreter, value, at);
  return !second || (at === second.at && getConstant(first.value) === 1) ? text : widenToSubstring(text, Infinity);
}

function copyToBuffer(call: LibraryCall, variants: Variants): Value {
  const [buffer, size] = call.args;
  if (buffer) writeText(call, buffer.value, variants, { size: size?.value });
  return UNKNOWN;
}

function isQuote(interpreter: Interpreter, { value, at }: CallArgument): boolean {
  return getSingleText(toText(interpreter, value, at)) === "'";
}

/** Models `replace()`, which either escapes quotes or fills a marker in a template. */
function applyReplace(
  interpreter: Interpreter,
  variants: Variants,
  pattern: CallArgument,
  replacement: CallArgument,
): Variants {
  if (isQuote(interpreter, pattern)) return markSanitized(variants);
  const searchText = getSingleText(toText(interpreter, pattern.value, pattern.at));
  if (!searchText) return widenToSubstring(variants, Infinity);
  const replacementText = toText(interpreter, replacement.value, replacement.at);
  return variants.flatMap((text) =>
    text.reduce<Variants>(
      (heads, part) => {
        if (part.kind === "placeholder" || !part.text.includes(searchText)) return concatVariants(heads, [[part]]);
        const pieces = part.text.split(searchText).map(
          (piece): Variants => [
            piece
              ? [
                  {
                    ...part,
                    text: piece,
                    trace: part.trace && { ...part.trace, offset: part.trace.offset + part.text.indexOf(piece) },
                  },
                ]
              : [],
          ],
        );
        return concatVariants(
          heads,
          pieces.reduce((left, right) => concatVariants(concatVariants(left, replacementText), right)),
        );
      },
      [[]],
    ),
  );
}

/** `remove(length() - 1)` drops the last comma of a list. Any other removal leaves an unknown substring. */
function trimEnd(variants: Variants, index: Value | undefined, count: CallArgument | undefined): Variants {
  const limit = count ? undefined : getConstant(index);
  return variants.flatMap((text) => {
    const last = text.at(-1);
    if (last?.kind === "literal" && /,\s*$/.test(last.text))
      return [[...text.slice(0, -1), { ...last, text: last.text.replace(/,\s*$/, "") }]];
    return text.length > 1
      ? [
          [
            ...text.slice(0, -1),
            ...mapPlaceholders(widenToSubstring([text.slice(-1)], Infinity), (placeholder) => ({
              ...placeholder,
              type: "unknown",
            })).flat(),
          ],
        ]
      : widenToSubstring([text], limit ?? Infinity);
  });
}
