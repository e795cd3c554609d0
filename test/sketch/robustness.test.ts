import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { getStartPosition } from "../../extension/src/sketch/source";
import { analyzeSketch, createAnalysisInput } from "../testbed/sketches";

const SKETCH = readFileSync("test/rules/fixtures/faults.ino", "utf8");
const PIECES =
  `{ } ( ) [ ] ; , " ' \\ /* // # #if #endif #define\u00a0A\u00a0A * & -> = + ? : new delete while(1) conn query sizeof class\u00a0A:A %s 0 é`
    .split(" ")
    .map((piece) => piece.replaceAll("\u00a0", " "));

describe("a half-typed sketch", () => {
  it("never throws, and every diagnostic and edit lies inside the text", async () => {
    const analyze = await loadAnalyzer();
    const change = fc.record({
      at: fc.nat(SKETCH.length),
      cut: fc.nat(40),
      text: fc.constantFrom("", "\n", ...PIECES),
    });
    const property = fc.property(fc.array(change, { minLength: 1, maxLength: 4 }), (changes) => {
      let text = SKETCH;
      for (const { at, cut, text: typed } of changes) text = text.slice(0, at) + typed + text.slice(at + cut);
      const spans = analyze(createAnalysisInput(text)).diagnostics.flatMap(({ span, fixes }) => [
        span,
        ...fixes.flatMap(({ edits }) => edits.map((edit) => edit.span)),
      ]);
      return spans.every(
        ({ file, start, end }) => file === "sketch.ino" && start >= 0 && start <= end && end <= text.length,
      );
    });
    fc.assert(property, { seed: 5, numRuns: Number(process.env.PROPERTY_RUNS ?? 150) });
  });

  it("gives the same diagnostics on the same lines with CRLF and CR", async () => {
    const analyze = await loadAnalyzer();
    const [lf, ...others] = ["\n", "\r\n", "\r"].map((end) => {
      const input = createAnalysisInput(SKETCH.replaceAll("\n", end));
      return analyze(input).diagnostics.map(({ message, span }) => [message, getStartPosition(input.sources, span)]);
    });
    expect(lf.length).toBeGreaterThan(8);
    expect(others).toEqual([lf, lf]);
  });
});

describe("the limits", () => {
  it("report no error in a sketch whose files were not all read", async () => {
    const analyze = await loadAnalyzer();
    const input = createAnalysisInput(SKETCH);
    const listSeverities = (hasOmittedFiles: boolean) =>
      analyze({ ...input, hasOmittedFiles })
        .diagnostics.filter(({ rule }) => rule !== "incomplete-analysis")
        .map(({ severity }) => severity);
    expect(listSeverities(false)).toContain("error");
    expect(new Set(listSeverities(true))).toEqual(new Set(["info"]));
    const { coverage } = analyze({ ...input, hasOmittedFiles: true });
    expect(coverage.checkedQueries).toBe(0);
    expect(coverage.unchecked[0].reason).toContain("too many files");
  });

  const count = (length: number, line: (n: number) => string) => Array.from({ length }, (_, n) => line(n)).join("\n");
  const headers = Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`h${n}.h`, `#include "h${n + 1}.h"`]));

  it.each([
    [
      "macros that double",
      `${count(40, (n) => `#define M${n} M${n + 1} M${n + 1}`)}\nvoid loop() { M0 }`,
      {},
      "macros expand to more than",
    ],
    [
      "a long text that macros double",
      `#define M15 "${"x".repeat(1000)}"\n${count(15, (n) => `#define M${n} M${n + 1} M${n + 1}`)}\nvoid loop() { puts(M0); }`,
      {},
      "2000000 characters",
    ],
    [
      "an include cycle",
      '#include "a.h"\nvoid loop() {}',
      { "a.h": '#include "b.h"', "b.h": '#include "a.h"' },
      "ends up including itself",
    ],
    ["a long chain of headers", '#include "h0.h"\nvoid loop() {}', headers, "more than 32 deep"],
    ["deep brackets", `void loop() { int a = ${"(".repeat(5000)}1${")".repeat(5000)}; }`, {}, "nests more than"],
    ["deep blocks", `void loop() ${"{".repeat(5000)}${"}".repeat(5000)}`, {}, "nests more than"],
    ["mutual recursion", "void a() { b(); }\nvoid b() { a(); }\nvoid loop() { a(); }", {}, "is recursive"],
    [
      "calls that multiply",
      `int n;\n${count(14, (n) => `void f${n}() { n++; ${`f${n + 1}();`.repeat(6)} }`)}\nvoid loop() { f0(); }`,
      {},
      "too many paths",
    ],
  ])("end %s with a message", async (_name, code, files, message) => {
    const { diagnostics } = await analyzeSketch(code, { files });
    expect(diagnostics).toContainEqual(
      expect.objectContaining({ rule: "incomplete-analysis", message: expect.stringContaining(message) }),
    );
  });

  it.each([
    [
      "a String that doubles",
      'String s = "SELECT 1"; for (int i = 0; i < 30; i++) s += s; MySQL_Cursor(&conn).execute(s.c_str());',
    ],
    [
      "many independent branches",
      `String s = "SELECT 1";\n${count(60, (n) => `if (digitalRead(${n})) s += ", ${n}";`)}\nMySQL_Cursor(&conn).execute(s.c_str());`,
    ],
    [
      "a type that holds itself",
      '@global struct A { A a; } a; typedef B C; typedef C B; B b;\nMySQL_Cursor(&conn).execute("SELECT 1");',
    ],
  ])("still find the query beside %s", async (_name, code) => {
    const { model } = await analyzeSketch(code);
    expect(model.problems).toEqual([]);
    expect(model.queries[0].variants[0][0]).toMatchObject({ text: "SELECT 1" });
  });
});
