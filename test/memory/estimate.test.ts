import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Budget } from "../../extension/src/memory/budget";
import { sumBytes } from "../../extension/src/memory/peak-items";
import { BOARDS } from "../../extension/src/targets/boards";
import { computeFootprints } from "../../extension/src/targets/footprints";
import { LIBRARY_IDS } from "../../extension/src/targets/libraries";
import { analyzeSketch, type SketchOptions } from "../testbed/sketches";
import { loadSketches } from "./corpus";
import { CORPUS_SCHEMA } from "./corpus-database";

const computeBudget = async (code: string, options?: SketchOptions) => (await analyzeSketch(code, options)).budget;
const sumItemBytes = ({ items }: Budget, label: RegExp) => sumBytes(items.filter((item) => label.test(item.label)));
const computeAddedBytes = async (code: string, figure: "static" | "heap" | "stack", options?: SketchOptions) =>
  (await computeBudget(code, options))[figure] - (await computeBudget("", options))[figure];

describe("globals", () => {
  it.each([
    ["an array in use", "@global long a[10];\n a[millis() % 10]++; Serial.print(a[millis() % 9]);", 40],
    ["an unused array", "@global long a[10];\n", 0],
    ["an array that is only written", "@global long a[10];\n a[millis() % 10] = 1;", 0],
    ["a number that never changes", "@global int pin = 3;\n digitalRead(pin);", 0],
    ["a number that changes", "@global int n;\n Serial.print(++n);", 2],
    ["a static", "static float last; Serial.print(last); last = millis();", 4],
    ["an array that only dead code uses", "@global long a[10]; void old() { Serial.print(a[millis()]); }\n", 0],
    ["what only an interrupt uses", "@global volatile long n; ISR(INT0_vect) { n++; }\n", 4],
    ["equal texts once", 'Serial.print("abcd"); Serial.print("abcd");', 5],
    ["a text that ends another not at all", 'Serial.print("the pump"); Serial.print("pump");', 9],
    ["text in UTF-8", 'Serial.print("5 °C");', 6],
    ["no text in flash", 'Serial.print(F("abcd"));', 0],
    ["no text behind a constant false", '@global const bool DEBUG = false;\n if (DEBUG) Serial.print("abcd");', 0],
    ["an array's text once", '@global struct S { char n[8]; } s = {"abc"};\n Serial.print(s.n);', 8],
    ["a local array's starting values", "int a[] = {1, 2, 3, 4}; Serial.print(a[millis() % 4]);", 8],
  ])("counts %s", async (_, code, bytes) => {
    expect(await computeAddedBytes(code, "static")).toBe(bytes);
  });

  it("counts literals and constant tables only where the board keeps them in SRAM", async () => {
    const code = '@global const char t[] = "abc";\n Serial.print(t); Serial.print("hello");';
    const boards = ["uno", "nodemcu", "nano-every", "esp32"];
    expect(await Promise.all(boards.map((board) => computeAddedBytes(code, "static", { board })))).toEqual([
      10, 10, 0, 0,
    ]);
  });

  it("takes the compiler's figure, and still lists every byte", async () => {
    const budget = await computeBudget("", { compiledStatic: 1200 });
    expect(budget).toMatchObject({ static: 1200, isCompiled: true });
    expect(sumBytes(budget.items)).toBe(2048 - budget.free);
  });

  it("names what it has no figure for", async () => {
    const budget = await computeBudget(
      "@global #include <Wire.h>\n@global #include <Oled.h>\n@global Screen screen;\n",
    );
    expect(budget.notCounted).toEqual(["Oled.h", "Screen"]);
    expect(sumItemBytes(budget, /^Wire/)).toBe(143);
  });

  it("allows for Wi-Fi on an ESP board, and marks it as not measured", async () => {
    const { items } = await computeBudget("WiFi.begin();", { board: "esp32" });
    const wifi = items.filter(({ label }) => label.startsWith("Wi-Fi"));
    expect(wifi.map(({ unmeasured }) => unmeasured)).toEqual([true, true]);
    expect((await computeBudget("")).items.filter(({ unmeasured }) => unmeasured)).toEqual([]);
  });

  it("shows no password in a label", async () => {
    const { items } = await computeBudget(`WiFi.begin("my net", "open sesame"); Serial.print("It is s3cret");
      MySQL_Cursor(&conn).execute("INSERT INTO d.keys VALUES ('open sesame')");`);
    expect(JSON.stringify(items)).not.toMatch(/sesame|s3cret/);
  });
});

describe("heap and stack", () => {
  const bundled = { library: "bundled" } as const;

  it("has a buffer of loop() on the stack while setup() logs in", async () => {
    const sketch = (body: string) => computeBudget(`void setup() { login(); }\nvoid loop() { ${body} }`);
    const [plain, buffered] = [await sketch(""), await sketch("char b[200]; Serial.readBytes(b, 200);")];
    expect(buffered.peak.description).toBe("logs in");
    expect(plain.free - buffered.free).toBe(200);
  });

  it.each(["__attribute__((noinline)) void work()", "void work() __attribute__((noinline)); void work()"])(
    "keeps the buffer of %s out of the login",
    async (head) => {
      const sketch = (start: string) =>
        computeBudget(`${start} { char b[200]; gets(b); }\nvoid setup() { login(); }\nvoid loop() { work(); }`);
      expect((await sketch(head)).free - (await sketch("void work()")).free).toBe(200);
    },
  );

  it("lets blocks that follow each other share their room", async () => {
    const block = "{ char b[100]; Serial.readBytes(b, 100); }";
    expect(await computeAddedBytes(block + block, "stack")).toBe(100);
  });

  it("counts a sum of Strings beside its copy", async () => {
    const budget = await computeBudget(`String s = String("${"x".repeat(99)}") + "y"; Serial.print(s);`, bundled);
    expect(budget.heap).toBe(102 + 103 + 103);
  });

  it("releases what is freed, and keeps what is not", async () => {
    expect(
      await computeAddedBytes(
        "char *a = new char[98]; delete[] a; char *b = new char[98]; delete[] b;",
        "heap",
        bundled,
      ),
    ).toBe(100);
    expect(
      await computeAddedBytes(
        "char *a = new char[98]; char *b = new char[98]; delete[] a; delete[] b;",
        "heap",
        bundled,
      ),
    ).toBe(200);
  });

  it("says what it assumes", async () => {
    const { assumptions } = await computeBudget(`String line = Serial.readString();
      MySQL_Cursor c(&conn); c.execute("SELECT a FROM d.t"); c.show_results();`);
    expect(assumptions.join()).toMatch(/readString.*32 bytes.*unknown width/);
  });

  it("gives each query of a helper its own cost", async () => {
    const { queries } = await computeBudget(`@global void run(const char *s) { MySQL_Cursor c(&conn); c.execute(s); }
      run("DELETE FROM d.t"); run("DELETE FROM d.t WHERE ${"1 AND ".repeat(20)}1");`);
    expect(queries.map(({ send }) => send)).toEqual([20, 148]);
    expect((queries[0].free ?? 0) - (queries[1].free ?? 0)).toBeGreaterThan(100);
  });

  it("follows a long chain of functions that return Strings only so far", async () => {
    const chain = Array.from({ length: 2000 }, (_, n) => `String f${n + 1}() { return f${n}(); }`).join("\n");
    const budget = await computeBudget(
      `String f0() { return "a"; }\n${chain}\nvoid setup() {}\nvoid loop() { f2000(); }`,
    );
    expect(budget.free).toBeGreaterThan(0);
  });

  it("ends on recursion and on calls that double at every level", async () => {
    const levels = Array.from({ length: 24 }, (_, n) => `void f${n + 1}() { char b[10]; gets(b); f${n}(); f${n}(); }`);
    const budget = await computeBudget(
      `void f0() { f0(); }\n${levels.join("\n")}\nvoid setup() {}\nvoid loop() { f24(); }`,
    );
    expect(budget.stack).toBeGreaterThan(14 * 26);
  });
});

it("adds up for any board and library, also in a sketch that is half typed", async () => {
  const cases = fc.record({
    text: fc.constantFrom(...loadSketches("calibration").map(({ text }) => text)),
    board: fc.constantFrom(...BOARDS.map(({ id }) => id)),
    library: fc.constantFrom(...LIBRARY_IDS),
    cut: fc.tuple(fc.nat(1200), fc.nat(30)),
  });
  const schemaFiles = [{ path: "garden.sql", text: CORPUS_SCHEMA }];
  const property = fc.asyncProperty(cases, async ({ text, board, library, cut: [at, length] }) => {
    const code = text.slice(0, at) + text.slice(at + length);
    const budget = await computeBudget(code, { board, library, schemaFiles, preamble: "none" });
    expect(sumBytes(budget.items)).toBe(budget.sram - budget.free);
    expect(budget.items.filter(({ bytes }) => !Number.isInteger(bytes) || bytes < 0)).toEqual([]);
    expect(budget.free).toBeGreaterThanOrEqual(budget.sram - budget.static - budget.heap - budget.stack);
  });
  await fc.assert(property, { seed: 5, numRuns: 100 });
});

it.each(BOARDS)("gives a new board with the chip of the $name the same figures", (board) => {
  const usage = { includes: (header: RegExp) => header.test("Servo.h"), uses: () => true, usesDhcp: true };
  expect(computeFootprints({ ...usage, board: { ...board, id: "new" } })).toEqual(
    computeFootprints({ ...usage, board }),
  );
});
