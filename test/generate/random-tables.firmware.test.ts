import { afterAll, beforeAll, expect, it } from "vitest";
import type { CodeTarget } from "../../extension/src/generate/code-target";
import type { TestServer } from "../testbed/database-server";
import { runSketch } from "../testbed/firmware";
import { startMariaDb } from "../testbed/mariadb";
import { sampleCases } from "../testbed/sample-cases";
import { runOnBoard } from "../testbed/wasm-sketch";
import { compileForSimulatedCore, compileForUno } from "./compilers";
import { createCodeTarget } from "./fixtures";
import { createRandomTables } from "./random-tables";
import { buildRoundTripSketch, createRoundTrip, createTables, expectRoundTrips, type RoundTrip } from "./round-trip";

let db: TestServer;
beforeAll(async () => {
  db = await startMariaDb();
  await db.query("CREATE USER board@'%' IDENTIFIED BY 'secret'; GRANT ALL ON *.* TO board@'%'");
});
afterAll(() => db?.stop());

const FORMS = [
  ["bundled", "streamed"],
  ["1.2", "buffer"],
  ["1.0", "buffer"],
] as const;

function createRoundTrips(codeTarget: CodeTarget, seed: number, count: number): RoundTrip[] {
  // The connector that runs the code uses UTF-8 by default.
  const trips = createRandomTables(seed, count).flatMap(
    (table, index) => createRoundTrip(table, { ...codeTarget, speaksUtf8: true }, `t${index}`) ?? [],
  );
  expect(trips.length).toBeGreaterThanOrEqual(count * 0.75);
  return trips;
}

function buildSketch(trips: RoundTrip[], { dialect }: CodeTarget): string {
  const connection =
    dialect === "1.0"
      ? "#include <Ethernet.h>\n#include <mysql.h>\nConnector conn;"
      : "#include <Ethernet.h>\n#include <MySQL_Cursor.h>\nEthernetClient client;\nMySQL_Connection conn(&client);";
  const login = `byte mac[] = {2, 0, 0, 0, 0, 1};
  Ethernet.begin(mac, IPAddress(192, 0, 2, 50));
  conn.connect(IPAddress(192, 0, 2, 10), 3306, "board", "secret");`;
  return buildRoundTripSketch(trips, connection, login);
}

it.each(FORMS)("%s, %s: code for an Uno compiles without a warning", async (library, style) => {
  const uno = createCodeTarget("uno", library, style);
  await compileForUno({ "sketch.ino": buildSketch(createRoundTrips(uno, 1, 25), uno) });
});

it.each(sampleCases([...FORMS.map((form) => ["esp32", ...form] as const), ["nodemcu", "1.2", "buffer"] as const], 3))(
  "%s, %s, %s: extreme values come back from the server",
  async (board, library, style) => {
    const codeTarget = createCodeTarget(board, library, style);
    const trips = createRoundTrips(codeTarget, 2, 30);
    await createTables(db, trips);
    const sketch = buildSketch(trips, codeTarget);
    await compileForSimulatedCore(codeTarget.board, { "sketch.ino": sketch });
    const run = await runOnBoard(sketch, { board, server: db, seconds: 60, until: "finished" });
    expect(run.diagnostics).toEqual([]);
    await expectRoundTrips(db, trips, run.lines);
  },
);

it.each(
  sampleCases(
    FORMS.flatMap((form, index) => [0, 1].map((more) => [...form, 3 + 2 * index + more] as const)),
    2,
  ),
)("%s, %s: extreme values come back on the virtual Uno (seed %d)", async (library, style, seed) => {
  const uno = createCodeTarget("uno", library, style);
  const trips = createRoundTrips(uno, seed, 1);
  await createTables(db, trips);
  const sketch = `#define MYSQL_DIRECT_NATIVE_ONLY\n${buildSketch(trips, uno)}`;
  const run = await runSketch(sketch, { server: db, until: "finished" });
  await expectRoundTrips(db, trips, run.lines);
});
