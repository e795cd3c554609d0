// Models the C string functions, and records writes to char arrays.

import { toSpanKey } from "../../source";
import {
  countUtf8Bytes,
  getMaxBytes,
  getMinBytes,
  getPlaceholders,
  looksLikeSql,
  type StringTemplate,
} from "../../string-template";
import { convertNumber } from "../arithmetic";
import { zeroCell } from "../assignment";
import type { CallArgument } from "../calls";
import type { Cell } from "../cell";
import type { Interpreter } from "../interpreter";
import { createTemporary, invalidateCell } from "../memory-access";
import { createNumberPlaceholder, toText } from "../to-text";
import { STRING } from "../types";
import {
  createNumber,
  createPointer,
  createUnknownNumber,
  getConstant,
  getTargets,
  type NumberValue,
  UNKNOWN,
  type Value,
} from "../values";
import { concatVariants, joinVariants, type Variants, widenToSubstring } from "../variants";
import type { LibraryCall } from "./library-call";
import { recordValueCopy } from "./results/value-uses";

const COPY_FUNCTIONS = /^str(n|l)?(cpy|cat)(_P)?$/;
/** These functions return a pointer into their argument, through which the sketch may write. */
const SEARCH_FUNCTIONS = /^((str|mem)r?chr|str(case)?str|strpbrk|r?index)$/;

export function evaluateCStringFunction(call: LibraryCall): Value | undefined {
  const { interpreter, name, args } = call;
  const { types } = interpreter;
  const [first, second, third, fourth] = args;
  if (!first) return undefined;
  const read = ({ value, at }: CallArgument): Variants =>
    toText(interpreter, value, at, { from: name.endsWith("_P") ? "flash" : "ram", call: call.call });
  const copy = COPY_FUNCTIONS.exec(name);
  if (copy && second) {
    const appends = copy[2] === "cat";
    // `strncat` limits the appended length; the others limit the total length.
    const count = appends && copy[1] === "n" ? third?.value : undefined;
    const source = count?.kind === "number" ? truncateVariants(read(second), count.max, call.name) : read(second);
    const isLimitedToFreeSpace = count !== undefined && getConstant(count) === undefined;
    writeText(call, first.value, source, {
      appends,
      size: count ? (isLimitedToFreeSpace ? UNKNOWN : undefined) : third?.value,
      fillsSize: !appends && copy[1] === "n",
    });
    return first.value;
  }
  if (SEARCH_FUNCTIONS.test(name) && first.value.kind === "pointer" && first.value.targets.length > 0) {
    read(first);
    const isEnd = getConstant(second?.value) === 0;
    return { ...first.value, offset: isEnd ? "end" : "unknown", maybeNull: !isEnd, nullFrom: undefined };
  }
  switch (name) {
    case "strlen":
    case "strlen_P":
      return computeLength(
        interpreter,
        read(first),
        first.value.kind === "pointer" && first.value.offset === 0 && first.value.targets.length === 1
          ? first.value.targets[0]
          : undefined,
      );
    case "dtostrf": {
      if (!fourth) return undefined;
      const format = {
        decimals: Math.max(getConstant(third?.value) ?? 2, 0),
        width: Math.abs(getConstant(second?.value) ?? 0),
      };
      const value =
        first.value.kind === "number" && !first.value.type.isFloat && !first.value.isTypeRangeOnly
          ? first.value
          : convertNumber(first.value, types.double);
      writeText(call, fourth.value, [[createNumberPlaceholder(interpreter, value, first.at, call.call, format)]], {});
      return fourth.value;
    }
    case "dtostre": {
      if (!second) return undefined;
      const decimals = Math.min(getConstant(third?.value) ?? 7, 7);
      const placeholder = createNumberPlaceholder(
        interpreter,
        convertNumber(first.value, types.double),
        first.at,
        call.call,
        {
          decimals,
        },
      );
      // A sign, a digit, the point, the decimals and `e+00`.
      writeText(
        call,
        second.value,
        [[{ ...placeholder, minBytes: decimals + 5, maxBytes: decimals + 7, assumption: undefined }]],
        {},
      );
      return second.value;
    }
    case "itoa":
    case "ltoa":
    case "utoa":
    case "ultoa": {
      const radix = Math.min(Math.max(getConstant(third?.value) ?? 10, 2), 36);
      const isUnsigned = name.startsWith("u") || radix !== 10;
      const [signed, unsigned] = name.includes("l") ? [types.long, types.unsignedLong] : [types.int, types.unsigned];
      const type = isUnsigned ? unsigned : signed;
      writeText(
        call,
        second?.value ?? UNKNOWN,
        [[createNumberPlaceholder(interpreter, convertNumber(first.value, type), first.at, call.call, { radix })]],
        {},
      );
      return second?.value;
    }
    case "memset":
      for (const cell of getTargets(first.value)) {
        interpreter.facts.overwrittenBuffers.add(cell);
        if (getConstant(second?.value) === 0) zeroCell(interpreter, cell);
        else invalidateCell(interpreter, cell);
      }
      return first.value;
    case "memcpy":
    case "memcpy_P":
      if (!second || !getTargets(first.value).every(({ capacity }) => capacity)) return undefined;
      writeText(call, first.value, read(second), { size: UNKNOWN });
      return first.value;
    case "strtok":
      if (getTargets(first.value).length === 0) return UNKNOWN;
      return {
        ...createPointer(
          createTemporary(interpreter, call.call, STRING, {
            kind: "text",
            variants: widenToSubstring(read(first), Infinity),
          }),
        ),
        maybeNull: true,
      };
    default:
      return undefined;
  }
}

/** SQL is kept complete, with a `cut` marker where it may be truncated, so that its other defects are still found. */
function truncateVariants(variants: Variants, bytes: number, buffer: string): Variants {
  return variants.flatMap((text) => {
    const last = text.at(-1);
    if (!last || getMaxBytes(text) <= bytes) return [text];
    if (!looksLikeSql(text)) return widenToSubstring([text], bytes);
    return last.cut && last.cut.bytes <= bytes
      ? [text]
      : [text.with(-1, { ...last, cut: { parts: text.length, bytes, buffer } })];
  });
}

/**
 * Writes `source` to the targets of `pointer`. `size` is the function's size argument, NUL included, if it has one.
 * With `fillsSize`, the text may also occupy the byte of the NUL, as with strncpy.
 */
export function writeText(
  call: LibraryCall,
  pointer: Value,
  source: Variants,
  { appends = false, size, fillsSize = false }: { appends?: boolean; size?: Value; fillsSize?: boolean },
): Value {
  const { interpreter } = call;
  if (pointer.kind !== "pointer") return createUnknownNumber(interpreter.types.int);
  for (const cell of pointer.targets) {
    const content = interpreter.read(cell);
    if (cell.origin.storage === "literal") continue;
    if (content.kind !== "text") {
      invalidateCell(interpreter, cell);
      continue;
    }
    const keepsStart = appends || pointer.offset !== 0;
    const kept = appends ? content.variants : getPrefix(content.variants, pointer.offset);
    const whole = keepsStart ? concatVariants(kept, source) : source;
    const limit = getWriteLimit(size, cell, keepsStart && !appends);
    if (pointer.targets.length === 1 && cell.capacity !== undefined && pointer.offset !== "unknown")
      recordBufferWrite(call, cell, whole, limit, keepsStart, isOwnLength(size, source) ? 1 : 0);
    if (interpreter.facts.results.hasValues && pointer.offset !== "unknown")
      recordValueCopy(call, cell, whole, limit, fillsSize);
    if (!keepsStart) interpreter.facts.overwrittenBuffers.add(cell);
    if (cell.root.origin.variable) interpreter.facts.modifiedVariables.add(cell.root.origin.variable);
    if (!appends && pointer.offset === "unknown") interpreter.facts.buffersWrittenAtUnknownOffset.add(cell);
    const nul = fillsSize && limit !== undefined && limit < (cell.capacity ?? 0) ? 0 : 1;
    const variants = limit === undefined ? whole : truncateVariants(whole, limit - nul, cell.origin.name);
    interpreter.write(cell, {
      kind: "text",
      variants:
        pointer.targets.length > 1 || cell.origin.isSummary ? joinVariants(content.variants, variants) : variants,
    });
  }
  return { ...computeLength(interpreter, source, pointer.targets[0]), type: interpreter.types.int };
}

/** A `size` that is unknown, or that is the remaining space of the array, is assumed to stay inside the array. */
function getWriteLimit(size: Value | undefined, cell: Cell, isRest: boolean): number | undefined {
  if (!size) return undefined;
  // A size that is the source's own length is no limit.
  if (size.kind === "number" && size.lengthOf && size.lengthOf !== cell) return undefined;
  return (isRest ? undefined : getConstant(size)) ?? cell.capacity ?? Infinity;
}

/** Whether `size` is the length of `source`, in which case the copy loses its last byte. */
function isOwnLength(size: Value | undefined, source: Variants): boolean {
  return size?.kind === "number" && size.lengthOf !== undefined && size.min === Math.min(...source.map(getMinBytes));
}

function getPrefix(variants: Variants, offset: number | "end" | "unknown"): Variants {
  return variants.flatMap((text) =>
    typeof offset !== "number" || getMaxBytes(text) <= offset ? [text] : widenToSubstring([text], offset),
  );
}

function recordBufferWrite(
  { interpreter, call }: LibraryCall,
  buffer: Cell,
  variants: Variants,
  limit: number | undefined,
  appends: boolean,
  dropped: number,
): void {
  const key = `${toSpanKey(call.span)} ${buffer.id}`;
  const write = interpreter.facts.writes.get(key) ?? {
    call,
    buffer,
    limit,
    appends,
    minBytes: Infinity,
    likelyBytes: 0,
    maxBytes: -1,
    widest: [],
    grows: false,
  };
  interpreter.facts.writes.set(key, write);
  for (const text of variants) {
    const maxBytes = estimateLikelyBytes(text, true) - dropped;
    write.grows ||= getPlaceholders(text).some(({ trace }) => trace?.repeats);
    write.minBytes = Math.min(write.minBytes, getMinBytes(text) - dropped);
    write.likelyBytes = Math.max(write.likelyBytes, estimateLikelyBytes(text, false) - dropped);
    if (maxBytes > write.maxBytes || (maxBytes === write.maxBytes && getMaxBytes(text) > getMaxBytes(write.widest))) {
      write.maxBytes = maxBytes;
      write.widest = text;
    }
  }
}

/** The length to expect. Text that is merely unknown counts at its minimum length. */
function estimateLikelyBytes(text: StringTemplate, countsUnknownNumbers: boolean): number {
  return text.reduce((sum, part) => {
    if (part.kind === "literal") return sum + countUtf8Bytes(part.text);
    const counts =
      !part.trace?.isTypeRangeOnly ||
      (countsUnknownNumbers && part.range !== undefined) ||
      (part.trace.repeats && part.trace.taintSource);
    return sum + (counts ? part.maxBytes : part.minBytes);
  }, 0);
}

export function computeLength(interpreter: Interpreter, variants: Variants, cell: Cell | undefined): NumberValue {
  const { unsigned } = interpreter.types;
  const isTypeRangeOnly = variants
    .flat()
    .some((part) => part.kind === "placeholder" && (part.trace?.isTypeRangeOnly || part.maxBytes === Infinity));
  const longest = Math.min(Math.max(0, ...variants.map(getMaxBytes)), unsigned.max >>> 1);
  return {
    ...createNumber(unsigned, Math.min(longest, ...variants.map(getMinBytes)), longest),
    isTypeRangeOnly,
    lengthOf: cell,
  };
}
