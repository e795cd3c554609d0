import { listIncludes } from "./source-files";

/** The standard headers that an ESP's own headers include, so that sketches use them without an include. */
const IMPLIED: Readonly<Record<string, RegExp>> = {
  algorithm: /\bstd::(min|max|sort|swap|find|fill|copy|reverse)\b/,
  cmath: /\bstd::(isnan|isinf|abs|round|pow|sqrt)\b/,
  functional: /\bstd::(function|bind)\b/,
  memory: /\bstd::(unique_ptr|shared_ptr|make_unique|make_shared)\b/,
  string: /\bstd::(string|to_string)\b/,
  vector: /\bstd::vector\b/,
};
const SLOW =
  "algorithm array deque functional iomanip iostream list map memory queue set sstream string unordered_map vector";

/** The headers of the C++ library that this code needs. Each takes seconds to read, so they are precompiled. */
export function findStandardHeaders(texts: readonly string[]): string[] {
  const included = listIncludes(texts);
  const implied = Object.entries(IMPLIED).filter(([, use]) => texts.some((text) => use.test(text)));
  return [
    ...new Set([...SLOW.split(" ").filter((each) => included.has(each)), ...implied.map(([name]) => name)]),
  ].sort();
}
