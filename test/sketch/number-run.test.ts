import fc from "fast-check";
import { expect, it } from "vitest";
import { analyzeSketch } from "../testbed/sketches";

it("keeps the length and the range of a long list of numbers, however it is laid out", async () => {
  const gap = fc.constantFrom(",", ", ", ",\r\n  ", ", // a row, then 1, 2,\n", " ,", ", /* 9 */ ");
  const list = fc.array(fc.integer({ min: 1, max: 999 }), { minLength: 60, maxLength: 300 });
  await fc.assert(
    fc.asyncProperty(
      list,
      fc.array(gap, { minLength: 1, maxLength: 3 }),
      fc.boolean(),
      async (numbers, gaps, isHex) => {
        const items = numbers.map((n, at) => (isHex ? `0x${n.toString(16)}` : n) + gaps[at % gaps.length]).join("");
        const { model } = await analyzeSketch(`const int wave[] = {${items} 5};
        void loop() { MySQL_Cursor(&conn).execute(("DO " + String(sizeof wave) + "," + wave[random(50)]).c_str()); }`);
        const [, size, , value] = model.queries[0].variants[0];
        expect(model.problems).toEqual([]);
        expect(size.text).toBe(String(2 * (numbers.length + 1)));
        expect(value.range.max).toBe(Math.max(5, ...numbers));
      },
    ),
    { seed: 3, numRuns: 40 },
  );
});
