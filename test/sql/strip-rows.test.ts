import fc from "fast-check";
import { expect, it } from "vitest";
import { parseSchema } from "../../extension/src/sql/schema/parse-schema";
import { getPositionInDump, RowSkipper, stripRows } from "../../extension/src/sql/schema/strip-rows";

const text = fc.string({
  unit: fc.constantFrom("a", "\\\\", "\\'", "''", '"', "`", "(", ")", ";", "--", "/*", "\n", "\r\n", "ü"),
});
const row = fc.array(
  fc.oneof(
    fc.integer().map(String),
    fc.constant("POINT(1,2)"),
    text.map((each) => `'${each}'`),
  ),
  { minLength: 1 },
);
const inserts = fc.array(fc.array(row, { minLength: 1, maxLength: 3 }), { maxLength: 3 });

it("keeps every table, its location and whether it has multiple rows, for any chunk size", () => {
  fc.assert(
    fc.property(fc.array(inserts, { minLength: 1, maxLength: 4 }), fc.integer({ min: 1, max: 40 }), (tables, size) => {
      const parts = tables.map((statements, n) => {
        const rows = statements.map(
          (list) => `INSERT INTO \`t${n}\` VALUES\n${list.map((each) => `(${each})`).join(",\n")};\n`,
        );
        return `CREATE TABLE t${n} (a INT);\n${rows.join("")}`;
      });
      const dump = parts.join("");
      const skipper = new RowSkipper();
      const pieces = dump.match(new RegExp(`.{1,${size}}`, "gs")).map((piece) => skipper.push(piece));
      const kept = pieces.join("") + skipper.push("", true);
      expect(kept).toBe(stripRows(dump));
      const schema = parseSchema([kept]);
      expect(schema.problems).toEqual([]);
      expect(schema.tables.map(({ hasMultipleRows }) => hasMultipleRows)).toEqual(
        tables.map((statements) => statements.flat().length > 1),
      );
      expect(schema.tables.map((table) => getPositionInDump(kept, schema.locations.get(table).offset))).toEqual(
        parts.map((_, n) => ({ line: parts.slice(0, n).join("").split("\n").length, column: 14 })),
      );
    }),
    { seed: 1, numRuns: 200 },
  );
});
