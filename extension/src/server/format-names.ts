import { formatList } from "../base/format";

/** Formats the distinct `names` as a list of at most six entries. */
export function formatNames(names: readonly string[]): string {
  return formatList([...new Set(names)], { maxItems: 6 });
}
