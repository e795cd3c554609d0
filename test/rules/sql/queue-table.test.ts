import { expect, test } from "vitest";
import { analyzeSketch } from "../../testbed/sketches";

const KEYED = "reading_id BIGINT UNIQUE, measured_at DATETIME(3), level FLOAT, note VARCHAR(8)";
const INSERT = "INSERT INTO log (reading_id, measured_at, level, note) VALUES (?, ?, ?, ?)";

function analyze({ columns = KEYED, insert = INSERT, capacity = "10", setup = "" } = {}) {
  const sketch = `#include <Ethernet.h>
#include <MySQL_Direct.h>
const int ROOM = 12;
byte mac[] = {2, 0, 0, 0, 0, 1};
EthernetClient client;
MySQL_Connection conn(&client);
MySQL_Queue<${capacity}, float, char[9]> queue(&conn);
void setup() {
  Ethernet.begin(mac);
  ${setup}
  queue.begin(IPAddress(192, 0, 2, 10), 3306, "logger", "s3cret", "garden", F("${insert}"));
}
void loop() {
  queue.add(analogRead(A0) / 4.0, "soil");
  if (conn.connected()) conn.query(F("DO 1"));
  delay(1000);
}`;
  return analyzeSketch(sketch, {
    preamble: "none",
    schemaFiles: [{ path: "schema.sql", text: `CREATE TABLE garden.log (${columns})` }],
  });
}

const diagnostics = async (options) =>
  (await analyze(options)).diagnostics.map(({ rule, severity, message }) => `${severity} ${rule}: ${message}`);

test("a queue is a login and a statement, and needs no code to reconnect", async () => {
  const { model, diagnostics } = await analyze();
  expect(diagnostics).toEqual([]);
  expect(model.connects).toMatchObject([
    { receiver: "conn", user: { value: "logger" }, database: { value: "garden" } },
  ]);
  expect(model.queries).toMatchObject([
    { storage: "streamed", database: { value: "garden" } },
    { storage: "streamed" },
  ]);
});

test.each([
  [{ columns: KEYED.replace(" UNIQUE", "") }, /^error queue-table: .*2907.*ADD UNIQUE \(`reading_id`\);$/],
  [{ columns: `${KEYED.replace(" UNIQUE", "")}, UNIQUE (reading_id, measured_at)` }, /^error queue-table/],
  [{ columns: KEYED.replace("BIGINT", "INT") }, /^error queue-table: .*reading_id is INT/],
  [{ insert: INSERT.replace("measured_at, level", "level, measured_at") }, /^error queue-table: .*level is FLOAT/],
  [{ columns: KEYED.replace("DATETIME(3)", "CHAR(19)") }, /^error queue-table: .*measured_at is CHAR/],
  [{ insert: "INSERT INTO log (level, note) VALUES (?, ?)" }, /^error format-mismatch: .*has 2 \? but needs 4/],
  [{ insert: INSERT.replace("level", "levle") }, /^error sql-name: .*levle/],
])("%j is reported", async (options, diagnostic) => {
  expect(await diagnostics(options)).toContainEqual(expect.stringMatching(diagnostic));
});

test("the budget counts the rows, however the capacity is written", async () => {
  const [ten, ...twelves] = await Promise.all(
    ["10", "12", "ROOM", "ROOM * 1"].map((capacity) => analyze({ capacity })),
  );
  for (const { budget } of twelves) expect(budget.static - ten.budget.static).toBe(2 * 17);
});

test("a queue that leaves too little for MySQL's login is cured by the key in flash", async () => {
  expect(await diagnostics({ capacity: "24", setup: "conn.allow_public_key_retrieval();" })).toEqual([
    expect.stringMatching(/low-memory: .*key in flash/),
  ]);
  const setup = "static const uint8_t key[259] PROGMEM = {1}; conn.set_server_key(key);";
  expect(await diagnostics({ capacity: "24", setup })).toEqual([]);
});
