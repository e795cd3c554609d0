import { afterAll, beforeAll, expect, it } from "vitest";
import { createFloatHelper, formatHelper } from "../../extension/src/generate/cpp-helpers";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { findBoard } from "../../extension/src/targets/find-board";
import { SeededRandom } from "../sql/differential/seeded-random";
import type { TestServer } from "../testbed/database-server";
import { startMariaDb } from "../testbed/mariadb";
import { TEST_LIBRARIES } from "../testbed/toolchain";
import { runOnBoard } from "../testbed/wasm-sketch";
import { convertSelection, normalizeSql, SAMPLES_SQL, SKETCH_HEAD } from "./convert-selection";
import { unwrapGenerated } from "./fixtures";
import { createRandomSelections } from "./random-selections";

const USAGE_COMMENT = /^\/\/ Call it like this.*\n((?:\/\/ .*\n)+)/m;
const FLOAT_COUNT = 300;

let db: TestServer;
beforeAll(async () => {
  await loadAnalyzer();
  db = await startMariaDb();
  await db.query(`CREATE USER board@'%' IDENTIFIED BY 'secret'; GRANT ALL ON *.* TO board@'%'`);
  await db.query(`CREATE DATABASE garden; ${SAMPLES_SQL}`);
});
afterAll(() => db?.stop());

/** Random floats from 2^-29 to 2^30, every power of two among them, and some short decimals. */
function createFloats(): number[] {
  const random = new SeededRandom(7);
  const samples = Array.from(
    { length: FLOAT_COUNT },
    () => random.pick([1, -1]) * (1 + random.below(2 ** 23) / 2 ** 23) * 2 ** (random.below(59) - 29),
  );
  const powers = Array.from({ length: 60 }, (_, index) => 2 ** (index - 29));
  return [21.54, 0.1, 0, ...samples, ...powers].map(Math.fround);
}

it.each([
  ["mega", 21, 20],
  ["esp32", 22, 50],
])(
  "on the %s, the generated code sends the original statement, and floats without loss",
  async (board, seed, count) => {
    const selections = createRandomSelections(seed, count).filter(({ mustRefuse }) => !mustRefuse);
    const namespaces = selections.map(({ code }, index) => {
      const options = {
        board,
        form: index % 2 ? "buffer" : "streamed",
        schemaSql: index % 3 ? SAMPLES_SQL : "",
      } as const;
      const { text } = unwrapGenerated(convertSelection(`${SKETCH_HEAD}${code}void loop() { run(); }`, options));
      const call = USAGE_COMMENT.exec(text)?.[1].replace(/^\/\/ /gm, "") ?? "";
      return `namespace case${index} {\n${text.slice(SKETCH_HEAD.length, text.lastIndexOf("void loop")).replace("/*CALL*/", () => call)}}`;
    });
    const floats = createFloats();
    const sketch = `#include <Ethernet.h>
${SKETCH_HEAD}
${formatHelper(createFloatHelper(findBoard(board), "float"), "sqlFloat")}
const float FLOATS[] PROGMEM = {${floats.map((value) => value.toExponential(12))}};
${namespaces.join("\n")}
void setup() {
  byte mac[] = {2, 0, 0, 0, 0, 1};
  Serial.begin(115200);
  for (const float &stored : FLOATS) {
    float value;
    memcpy_P(&value, &stored, sizeof value);
    char text[32];
    sqlFloat(text, value);
    Serial.println(text);
  }
  Ethernet.begin(mac, IPAddress(192, 0, 2, 50));
  conn.connect(IPAddress(192, 0, 2, 10), 3306, "board", "secret");
  ${selections.map((_, index) => `case${index}::run();`).join(" ")}
  Serial.println(F("finished"));
}
void loop() {}`;
    const { sql, lines } = await runOnBoard(sketch, {
      board,
      libraries: [TEST_LIBRARIES],
      server: db,
      until: "finished",
      seconds: 60,
    });

    // A sketch that builds its statement sends it, and then calls the generated function.
    const expected = selections.flatMap(({ isBare, expectedSql }) =>
      isBare ? expectedSql : [expectedSql, expectedSql],
    );
    expect(sql.map((each) => normalizeSql(each).join(" "))).toEqual(
      expected.map((each) => normalizeSql(each).join(" ")),
    );
    expect(lines).not.toContain("else");
    const texts = lines.slice(0, floats.length);
    expect(texts.map((text) => Math.fround(Number(text)))).toEqual(floats);
    expect(texts.slice(0, 3)).toEqual(["21.54", "0.1", "0"]);
    expect(Math.max(...texts.map(({ length }) => length))).toBeLessThanOrEqual(
      createFloatHelper(findBoard(board), "float").chars,
    );
  },
);
