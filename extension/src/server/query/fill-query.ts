import type { Query } from "../../sketch/model";
import type { Placeholder, StringTemplate, TemplatePart, Truncation } from "../../sketch/string-template";
import type { SqlRange } from "../../sql/ast";
import type { Column } from "../../sql/schema/schema";
import { createTypicalSample, createWidestSample, isNumber, type SampleValue, validateSample } from "./samples";
import { findSlots, type Slot } from "./slots";

export interface Sample {
  readonly name: string;
  readonly type: Placeholder["type"];
  /** Undefined until the user gives one. */
  readonly value: string | undefined;
  readonly origin: SampleValue["origin"] | "user";
}

export interface SampleChoice {
  readonly widest?: boolean;
  /** The user's own values, by `Sample.name`. */
  readonly values?: Readonly<Record<string, string>>;
}

export interface FillContext extends SampleChoice {
  readonly getColumn?: (slot: Slot) => Column | undefined;
  /** For each placeholder with several known values, the one to use. */
  readonly choice?: ReadonlyMap<Placeholder, string>;
  /**
   * If set, the text is truncated and loses floats as on the board. Otherwise it is the text that the sketch intends.
   */
  readonly board?: { readonly printsFloats: boolean };
}

export interface FilledQuery {
  readonly sql: string;
  readonly samples: readonly Sample[];
  /** The range in `sql` of each part of the sketch's text. */
  readonly pieces: readonly (SqlRange & { readonly part: TemplatePart; readonly sample: Sample | undefined })[];
  /** Why the text cannot be sent yet. */
  readonly problem: string | undefined;
  /** The floats that printf did not print. */
  readonly lostFloats: readonly string[];
  readonly cut: (Truncation & { readonly requiredBytes: number }) | undefined;
}

export function fillQuery(query: Query, text: StringTemplate, context: FillContext = {}): FilledQuery {
  const isStreamed = query.storage === "streamed";
  const slots = findSlots(text);
  const pieces: FilledQuery["pieces"][number][] = [];
  const lostFloats: string[] = [];
  let sql = "";
  let slotIndex = 0;
  let problem: string | undefined;
  let cut: FilledQuery["cut"];
  for (const part of text) {
    const start = sql.length;
    const slot = part.kind === "placeholder" ? slots[slotIndex++] : undefined;
    let sample: Sample | undefined;
    if (part.kind === "literal") sql += part.text;
    else if (slot && part.withoutFloats !== undefined && context.board?.printsFloats === false) {
      sql += part.withoutFloats;
      lostFloats.push(slot.name);
    } else if (slot) {
      const { value, origin } = chooseValue(
        isStreamed ? toUnquotedSlot(slot) : slot,
        context.choice?.get(part),
        context,
      );
      sample = { name: slot.name, type: part.type, value, origin };
      problem ??=
        value === undefined
          ? `${slot.name} is a piece of SQL that is known only when the sketch runs. Give it a value to test the query.`
          : validateSample(slot, value);
      if (value === undefined) sql += `{${slot.name}}`;
      else sql += isStreamed ? formatParameter(part, value) : value;
    }
    pieces.push({ start, end: sql.length, part, sample });
    if (!part.cut || !context.board || problem) continue;
    const from = pieces.at(-part.cut.parts)?.start ?? 0;
    const bytes = Buffer.from(sql.slice(from));
    if (bytes.length <= part.cut.bytes) continue;
    cut ??= { ...part.cut, requiredBytes: bytes.length };
    sql = sql.slice(0, from) + bytes.toString("utf8", 0, Math.max(0, part.cut.bytes));
  }
  return { sql, samples: pieces.flatMap(({ sample }) => sample ?? []), pieces, problem, lostFloats, cut };
}

/** The widths of a streamed text include its quotes, and allow for every character to be doubled. */
function toUnquotedSlot(slot: Slot): Slot {
  const { placeholder } = slot;
  if (isNumber(placeholder)) return slot;
  const widths = {
    minBytes: Math.max(0, placeholder.minBytes - 2),
    maxBytes: Math.floor((placeholder.maxBytes - 2) / 2),
  };
  return { ...slot, context: "quoted", placeholder: { ...placeholder, ...widths } };
}

function chooseValue(
  slot: Slot,
  known: string | undefined,
  { values = {}, widest, getColumn }: FillContext,
): Pick<Sample, "value" | "origin"> {
  if (Object.hasOwn(values, slot.name)) return { value: values[slot.name], origin: "user" };
  if (widest) return createWidestSample(slot, getColumn?.(slot));
  return known === undefined ? createTypicalSample(slot, getColumn?.(slot)) : { value: known, origin: "sketch" };
}

/** Formats a value as the bundled library's `query()` does. */
function formatParameter(placeholder: Placeholder, value: string): string {
  if (isNumber(placeholder)) return placeholder.type === "float" ? formatFloatParameter(Number(value)) : value.trim();
  const quoted = `'${value.replaceAll("'", "''").replaceAll("\\", "',_ascii X'5C','")}'`;
  return value.includes("\\") ? `CONCAT(${quoted})` : quoted;
}

/** The shortest digits, with an exponent that makes the literal a DOUBLE. A large whole number is an exact DECIMAL. */
function formatFloatParameter(value: number): string {
  if (!Number.isFinite(value)) return "NULL";
  const magnitude = Math.abs(value);
  if (magnitude < 1 || magnitude >= 2 ** 64) return value.toExponential().replace("+", "");
  return magnitude < 2 ** 53 ? `${value}e0` : `${BigInt(value)}.`;
}
