// Models the functions of the Arduino core and the numeric functions of the C library.

import { ANALOG_MAXIMA, RESULT_TYPES, SERIAL_PORT_PATTERN } from "../../../targets/devices/core";
import { getPowerEffect, isRestartCall } from "../../../targets/devices/power";
import { canBeNan } from "../../sensor-read";
import type { StringLiteral } from "../../syntax/ast";
import { getDottedName, getReceiverName } from "../../syntax/walk";
import { computeArithmetic, convertNumber } from "../arithmetic";
import { allocateCell, freeAllocation } from "../lifetime";
import { loadLValue } from "../lvalues";
import { toText } from "../to-text";
import {
  createNumber,
  createPointer,
  createUnknownNumber,
  getConstant,
  getTargets,
  NO_TYPICAL_VALUES,
  type NumberValue,
  UNKNOWN,
  type Value,
} from "../values";
import { getCalendarValue } from "./constants";
import type { LibraryCall } from "./library-call";
import { getReceiverClass } from "./library-call";
import { deriveNumber, recordReadingTest } from "./sensors";

/** Ends the path if `call` restarts the board. */
function applyPowerControl({ interpreter, call }: LibraryCall): void {
  const name = getDottedName(call);
  const effect = getPowerEffect(name);
  if (effect) interpreter.facts.restartingEntryPoints.add(interpreter.entry);
  if (effect === "watchdog") interpreter.recordRestartSite(call);
  if (isRestartCall(name)) interpreter.restartBoard(call);
}

export function evaluateArduinoFunction(call: LibraryCall): Value | undefined {
  const { interpreter, name, args } = call;
  const { types, sketch } = interpreter;
  const first = args[0]?.value ?? UNKNOWN;
  switch (name) {
    case "analogRead": {
      const isRescaled = sketch.index.getCalls("analogReadResolution").length > 0;
      return createNumber(types.int, 0, isRescaled ? 65_535 : (ANALOG_MAXIMA[sketch.board.architecture] ?? 1023));
    }
    case "digitalRead":
    case "bitRead":
      return createNumber(types.int, 0, 1);
    case "lowByte":
    case "highByte":
      return createNumber(types.int, 0, 255);
    case "millis":
    case "micros":
      return createNumber(types.unsignedLong, 0, types.unsignedLong.max);
    case "sin":
    case "cos":
      return createNumber(types.double, -1, 1, { sensorRead: first.kind === "number" ? first.sensorRead : undefined });
    case "isnan":
    case "isnanf":
    case "isfinite":
      if (first.kind === "number" && canBeNan(first.sensorRead))
        recordReadingTest(interpreter, call.call, first.sensorRead);
      return createNumber(types.bool, 0, 1);
    case "FPSTR":
      return first.kind === "pointer" ? { ...first, asFlash: true } : first;
    case "pgm_read_word":
    case "pgm_read_ptr":
    case "pgm_read_dword":
      return first.kind === "pointer"
        ? loadLValue(interpreter, {
            kind: "cells",
            cells: first.targets.flatMap((cell) =>
              typeof first.offset === "number"
                ? cell.getElements(first.offset, first.offset)
                : cell.getElements(0, Infinity),
            ),
          })
        : UNKNOWN;
    case "malloc":
      return createPointer(
        allocateCell(interpreter, call.call, {
          kind: "array",
          of: types.char,
          length: call.call.args[0]?.kind === "number" ? getConstant(first) : undefined,
        }),
      );
    case "free":
      freeAllocation(interpreter, first, call.call);
      return UNKNOWN;
  }
  applyPowerControl(call);
  // The forks' macros for printing to Serial.
  if (/MYSQL_DISPLAY\d?$/.test(name)) return evaluatePrint(call, true);
  const result = RESULT_TYPES.find(
    ({ names, architectures }) => names.test(name) && (architectures?.includes(sketch.board.architecture) ?? true),
  );
  if (!result)
    return evaluateRangeFunction(call) ?? (args.length < 2 ? getCalendarValue(interpreter, name) : undefined);
  for (const { value, at } of args)
    if (value.kind === "pointer" && !name.endsWith("_P") && at.kind !== "unary")
      toText(interpreter, value, at, { from: "ram", call: call.call });
  return result.derives ? deriveNumber(call, types[result.type]) : createUnknownNumber(types[result.type]);
}

function evaluateRangeFunction({ interpreter: { types }, name, args }: LibraryCall): Value | undefined {
  const [a, b, c, d, e] = args.map(({ value }) => (value.kind === "number" ? value : undefined));
  if (name === "constrain" && b && c) {
    const type = a?.type ?? types.getCommonType(b.type, c.type);
    const clamp = (n: number): number => Math.min(Math.max(n, b.min), c.max);
    return {
      ...createNumber(type, clamp(a?.min ?? -Infinity), clamp(a?.max ?? Infinity)),
      isTypeRangeOnly: b.isTypeRangeOnly || c.isTypeRangeOnly,
      typicalValues: a?.typicalValues?.map(clamp),
      // constrain() returns NaN unchanged, since both of its comparisons are false.
      sensorRead: canBeNan(a?.sensorRead) ? a.sensorRead : undefined,
    };
  }
  if (!a) return undefined;
  if (name === "random")
    return {
      ...createNumber(types.long, b ? a.min : 0, Math.max((b ?? a).max - 1, b ? a.min : 0)),
      isTypeRangeOnly: (b ?? a).isTypeRangeOnly,
    };
  if (name === "abs" || name === "fabs")
    return {
      ...a,
      typicalValues: a.typicalValues?.map(Math.abs),
      min: Math.max(a.min, -a.max, 0),
      max: Math.min(Math.max(-a.min, a.max), a.type.max),
    };
  if ((name === "min" || name === "max") && b) {
    return {
      ...createNumber(types.getCommonType(a.type, b.type), Math[name](a.min, b.min), Math[name](a.max, b.max)),
      isTypeRangeOnly: a.isTypeRangeOnly || b.isTypeRangeOnly,
      typicalValues: a.typicalValues || b.typicalValues ? NO_TYPICAL_VALUES : undefined,
    };
  }
  if (name !== "map" || !b || !c || !d || !e) return undefined;
  const long = (operator: string, left: NumberValue, right: NumberValue): NumberValue =>
    computeArithmetic(types, operator, convertNumber(left, types.long), convertNumber(right, types.long));
  return long("+", long("/", long("*", long("-", a, b), long("-", e, d)), long("-", c, b)), d);
}

export function evaluateArduinoMethod(call: LibraryCall): Value | undefined {
  const { interpreter, name, args } = call;
  applyPowerControl(call);
  if (/^(print|println|printf|write)$/.test(name))
    return evaluatePrint(call, SERIAL_PORT_PATTERN.test(getReceiverClass(call) || getReceiverName(call.call)));
  if (name === "RSSI") return createNumber(interpreter.types.long, -127, 0, { typicalValues: [-80, -50] });
  return args.length === 0 ? getCalendarValue(interpreter, name) : undefined;
}

function evaluatePrint({ interpreter, call, name, args }: LibraryCall, isSerialPort: boolean): Value {
  for (const { value, at } of /^(print|println|write)$/.test(name) ? args.slice(0, 1) : args) {
    if (
      value.kind !== "text" &&
      (value.kind !== "pointer" || (name === "printf" && getTargets(value).some(({ origin }) => origin.inFlash)))
    )
      continue;
    const parts = toText(interpreter, value, at, { from: "by-type", call }).flat();
    if (!isSerialPort) continue;
    const literals = interpreter.facts.printedLiterals.get(call) ?? new Set<StringLiteral>();
    for (const part of parts) if (part.kind === "literal" && part.trace) literals.add(part.trace.literal);
    interpreter.facts.printedLiterals.set(call, literals);
  }
  return UNKNOWN;
}
