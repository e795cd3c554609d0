import fc from "fast-check";
import { expect, it } from "vitest";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { getConstantText } from "../../extension/src/sketch/string-template";
import { runSketch } from "../testbed/firmware";
import { createAnalysisInput } from "../testbed/sketches";

const leaf = fc.oneof(
  fc.constantFrom(
    "analogRead(A0)",
    "analogRead(A1)",
    "digitalRead(2)",
    "millis()",
    "random(-50, 50)",
    "0xFFFF",
    "40000",
    "7UL",
  ),
  fc.integer({ min: 1, max: 300 }).map(String),
);
const { integer } = fc.letrec<{ integer: string }>((tie) => ({
  integer: fc.oneof(
    { maxDepth: 3 },
    leaf,
    fc.tuple(tie("integer"), fc.constantFrom("+", "-", "&", "|"), leaf).map((parts) => `(${parts.join(" ")})`),
    fc.tuple(tie("integer"), fc.constantFrom("/ 7", "% 10", ">> 2", "* 3L")).map((parts) => `(${parts.join(" ")})`),
    fc
      .tuple(fc.constantFrom("byte", "int", "unsigned", "long", "int8_t"), tie("integer"))
      .map(([type, value]) => `(${type})${value}`),
    tie("integer").map((value) => `constrain((long)${value}, -5, 120)`),
  ),
}));
const statement = fc
  .tuple(
    integer,
    fc.constantFrom(
      'sprintf(text, "%ld", (long)@);',
      'sprintf(text, "%05u", (unsigned)@);',
      'sprintf(text, "%lX", (unsigned long)@);',
      "ltoa(@, text, 10);",
      "dtostrf((int8_t)@ / 4.0, 5, 2, text);",
      "String(@).toCharArray(text, 40);",
      "String((int)@, HEX).toCharArray(text, 40);",
    ),
  )
  .map(([value, form]) => form.replace("@", value));

it("gives lengths that hold on the real compiler, and exact texts where it gives any", async () => {
  const lines = fc.sample(statement, { seed: 11, numRuns: 150 });
  const body = `char text[40];\nvoid setup() {\nSerial.begin(115200);\n${lines.map((line) => `${line} send(text);`).join("\n")}\nSerial.println("done");\n}\nvoid loop() {}`;
  const modelled = `#include <MySQL_Cursor.h>\nMySQL_Cursor cursor;\n#define send cursor.execute\n${body}`;
  const { queries } = (await loadAnalyzer())(createAnalysisInput(modelled)).model;
  const run = await runSketch(`#define send Serial.println\n${body}`, {
    until: "done",
    pins: { A0: 1023, A1: 0, "2": 1 },
  });
  expect([queries.length, run.lines.length]).toEqual([lines.length, lines.length + 1]);
  const mismatches = queries.flatMap(({ minBytes, maxBytes, variants }, index) => {
    const printed = run.lines[index];
    const holds =
      printed.length >= minBytes && printed.length <= maxBytes && printed === (getConstantText(variants[0]) ?? printed);
    return holds ? [] : [{ line: lines[index], printed, minBytes, maxBytes, text: getConstantText(variants[0]) }];
  });
  expect(mismatches).toEqual([]);
});
