// Joins and widens abstract values.

import { createUnknownAddress, type NumberValue, type PointerValue, UNKNOWN, type Value } from "./values";
import { joinVariants } from "./variants";

/** From this loop iteration on, a range that still grows is widened to the limit of its type. */
const WIDENING_THRESHOLD = 6;

/**
 * A value that covers both; `ours` itself if it already does. `pass` counts the iterations at a loop's head, and is 0
 * where two branches meet. A counter is first widened to one of `bounds`.
 */
export function joinValues(ours: Value, theirs: Value, pass = 0, bounds: readonly number[] = []): Value {
  if (ours === theirs) return ours;
  if (ours.kind === "number" && theirs.kind === "number") return joinNumbers(ours, theirs, pass, bounds);
  if (ours.kind === "pointer" && theirs.kind === "pointer") return joinPointers(ours, theirs);
  if (ours.kind === "text" && theirs.kind === "text") {
    const variants = joinVariants(ours.variants, theirs.variants, pass >= 3);
    return variants === ours.variants ? ours : { kind: "text", variants };
  }
  if (ours.kind === "set" && theirs.kind === "set") {
    const items = mergeUnique(ours.items, theirs.items);
    return items === ours.items ? ours : { kind: "set", items };
  }
  if (ours.kind === "address" && theirs.kind === "address") {
    const [a, b] = [ours.setting, theirs.setting];
    if (!a.known || (b.known && a.value === b.value)) return ours;
    return b.known ? createUnknownAddress("the sketch chooses between addresses while it runs") : theirs;
  }
  if (ours.kind === "object" && theirs.kind === "object" && ours.cell === theirs.cell) return ours;
  return ours.kind === "unknown" ? ours : UNKNOWN;
}

export function joinAll(values: readonly Value[]): Value {
  return values.length > 0 ? values.reduce((ours, theirs) => joinValues(ours, theirs)) : UNKNOWN;
}

function joinNumbers(ours: NumberValue, theirs: NumberValue, pass: number, bounds: readonly number[]): NumberValue {
  const grows = theirs.min < ours.min || theirs.max > ours.max;
  const gainsTrace =
    (theirs.sensorRead && !ours.sensorRead) ||
    (theirs.taintSource && !ours.taintSource) ||
    (theirs.cmdQueryCall && !ours.cmdQueryCall);
  if (!grows && !gainsTrace && (ours.lengthOf === undefined || ours.lengthOf === theirs.lengthOf)) return ours;
  const rank = ({ type }: NumberValue): number => type.bytes + (type.isFloat ? 8 : 0);
  const { type } = rank(theirs) > rank(ours) ? theirs : ours;
  const widens = grows && (pass >= WIDENING_THRESHOLD || (pass > 0 && theirs.accumulates === true));
  const thresholds =
    widens && pass < WIDENING_THRESHOLD ? [0, ...bounds.flatMap((bound) => [bound - 1, bound, bound + 1])] : [];
  const min =
    widens && theirs.min < ours.min
      ? Math.max(type.min, ...thresholds.filter((threshold) => threshold <= theirs.min))
      : Math.min(ours.min, theirs.min);
  const max =
    widens && theirs.max > ours.max
      ? Math.min(type.max, ...thresholds.filter((threshold) => threshold >= theirs.max))
      : Math.max(ours.max, theirs.max);
  const reachesTypeLimit = widens && (max === type.max || (min === type.min && min < 0));
  const covers = (a: NumberValue, b: NumberValue): boolean => !a.isTypeRangeOnly && a.min <= b.min && a.max >= b.max;
  return {
    kind: "number",
    type,
    min,
    max,
    isTypeRangeOnly:
      reachesTypeLimit ||
      ((ours.isTypeRangeOnly || theirs.isTypeRangeOnly) && !covers(ours, theirs) && !covers(theirs, ours)),
    testedBound: ours.testedBound === theirs.testedBound ? ours.testedBound : undefined,
    typicalValues:
      ours.min === ours.max
        ? theirs.typicalValues
        : theirs.min === theirs.max
          ? ours.typicalValues
          : (ours.typicalValues ?? theirs.typicalValues),
    accumulates: ours.accumulates || theirs.accumulates,
    sensorRead: ours.sensorRead ?? theirs.sensorRead,
    taintSource: ours.taintSource ?? theirs.taintSource,
    cmdQueryCall: ours.cmdQueryCall ?? theirs.cmdQueryCall,
    lengthOf: ours.lengthOf === theirs.lengthOf ? ours.lengthOf : undefined,
  };
}

function joinPointers(ours: PointerValue, theirs: PointerValue): PointerValue {
  const targets = mergeUnique(ours.targets, theirs.targets);
  const isSameOffset = theirs.targets.length === 0 || ours.offset === theirs.offset;
  const offset = ours.targets.length === 0 ? theirs.offset : isSameOffset ? ours.offset : "unknown";
  const maybeNull = ours.maybeNull || theirs.maybeNull;
  const nullFrom = ours.nullFrom ?? theirs.nullFrom;
  if (targets === ours.targets && offset === ours.offset && maybeNull === ours.maybeNull && nullFrom === ours.nullFrom)
    return ours;
  return { kind: "pointer", targets, offset, maybeNull, nullFrom, asFlash: ours.asFlash ?? theirs.asFlash };
}

function mergeUnique<Item>(ours: readonly Item[], theirs: readonly Item[]): readonly Item[] {
  const added = theirs.filter((item) => !ours.includes(item));
  return added.length > 0 ? [...ours, ...added] : ours;
}
