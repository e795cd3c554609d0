// Formats numbers, durations and lists for messages, in American English whatever the user's locale.

const DURATION_UNITS: readonly (readonly [seconds: number, name: string])[] = [
  [86_400, "day"],
  [3600, "hour"],
  [60, "minute"],
  [1, "second"],
];

/** With thousands separators: "1,024". */
export function formatNumber(value: number | bigint): string {
  return value.toLocaleString("en-US");
}

/** "1 row", "1,024 bytes", "2.5 hours". A `count` of 10 or more is rounded to an integer, a smaller one to a tenth. */
export function formatCount(count: number, noun: string): string {
  const rounded = Number(count.toFixed(count < 10 ? 1 : 0));
  return `${formatNumber(rounded)} ${noun}${rounded === 1 ? "" : "s"}`;
}

/** A download or disk size, rounded up: "28 MB". */
export function formatMegabytes(byteCount: number): string {
  return `${Math.ceil(byteCount / 1e6)} MB`;
}

/** An approximate duration: "40 seconds", "2.5 hours". */
export function formatDuration(seconds: number): string {
  const [size, name] = DURATION_UNITS.find(([unit]) => seconds >= (unit > 1 ? 2 * unit : 1)) ?? [0.001, "millisecond"];
  return formatCount(seconds / size, name);
}

/** An exact elapsed time: "0:01.250", "1:00:00.000". */
export function formatClockTime(ms: number): string {
  const wholeMs = Math.floor(ms);
  const pad = (value: number, digits: number): string => String(Math.floor(value)).padStart(digits, "0");
  const [hours, minutes] = [Math.floor(wholeMs / 3_600_000), Math.floor(wholeMs / 60_000) % 60];
  return `${hours > 0 ? `${hours}:${pad(minutes, 2)}` : minutes}:${pad((wholeMs / 1000) % 60, 2)}.${pad(wholeMs % 1000, 3)}`;
}

export interface ListOptions {
  /** `disjunction` joins with "or". */
  readonly type?: "conjunction" | "disjunction";
  /** A longer list is cut to this many entries, of which the last is "N more". */
  readonly maxItems?: number;
}

/** "a, b, and c". */
export function formatList(items: readonly string[], { type, maxItems = Infinity }: ListOptions = {}): string {
  const shownCount = maxItems - 1;
  const entries =
    items.length > maxItems ? [...items.slice(0, shownCount), `${items.length - shownCount} more`] : items;
  return new Intl.ListFormat("en", { type }).format(entries);
}
