import type { Query } from "../sketch/model";

export interface QueryLength {
  /** Short enough for an inlay hint: `66–70 of 80 B`. */
  readonly label: string;
  readonly overflows: boolean;
}

const STORAGE_SUFFIXES: Readonly<Record<Query["storage"], string>> = {
  literal: "",
  flash: " in flash",
  buffer: "",
  string: " in a String",
  streamed: ", streamed",
  unknown: "",
};

/** For a query in a buffer, the length includes the terminating NUL. */
export function describeQueryLength({ minBytes, maxBytes, buffer, storage }: Query): QueryLength {
  const [min, max] = buffer ? [minBytes + 1, maxBytes + 1] : [minBytes, maxBytes];
  const isBounded = Number.isFinite(max);
  if (!isBounded && minBytes === 0) return { label: buffer ? `? of ${buffer.bytes} B` : "? B", overflows: false };
  const range = min === max ? `${min}` : isBounded ? `${min}–${max}` : `${min}+`;
  return buffer
    ? { label: `${range} of ${buffer.bytes} B`, overflows: (isBounded ? max : min) > buffer.bytes }
    : { label: `${range} B${STORAGE_SUFFIXES[storage]}`, overflows: false };
}
