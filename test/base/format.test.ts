import { expect, it } from "vitest";
import { formatCount, formatList, formatMegabytes } from "../../extension/src/base/format";

it("pluralizes a count after rounding it", () => {
  expect([0, 1, 1.04, 2.46, 1023.6].map((count) => formatCount(count, "row"))).toEqual([
    "0 rows",
    "1 row",
    "1 row",
    "2.5 rows",
    "1,024 rows",
  ]);
});

it("rounds a size up to whole megabytes", () => {
  expect([1, 27_112_311].map(formatMegabytes)).toEqual(["1 MB", "28 MB"]);
});

it("shortens a list only when it exceeds maxItems", () => {
  expect(formatList(["a", "b"], { type: "disjunction" })).toBe("a or b");
  expect(formatList(["a", "b", "c"], { maxItems: 3 })).toBe("a, b, and c");
  expect(formatList(["a", "b", "c", "d"], { maxItems: 3 })).toBe("a, b, and 2 more");
});
