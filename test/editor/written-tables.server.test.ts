import { expect, it } from "vitest";
import { WrittenTables } from "../../extension/src/editor/board/written-tables";
import { NO_SECRETS } from "../../extension/src/sql/mask";
import { connectClient, startTestSandbox } from "../testbed/sandbox";

const SCHEMA = `CREATE DATABASE home; USE home;
  CREATE TABLE doors (id INT PRIMARY KEY, state TEXT, password TEXT); INSERT INTO doors VALUES (1, 'shut', 'rose-7');
  CREATE TABLE rooms (id INT); INSERT INTO rooms VALUES (1);
  CREATE TABLE log (id SERIAL);
  CREATE TABLE switches (state BIT(1), mask BIT(8));
  CREATE TRIGGER note AFTER UPDATE ON doors FOR EACH ROW INSERT INTO log VALUES ();`;

it("shows the tables that are updated or filled by a trigger, and explains uncommitted rows and BIT values", async () => {
  const statements = ["UPDATE home.doors SET state = REPEAT('x', 500)", "SELECT * FROM home.rooms"];
  const sandbox = await startTestSandbox("installed", statements, { "schema.sql": SCHEMA });
  const written = await WrittenTables.watch(sandbox, NO_SECRETS, () => {});
  const client = await connectClient(
    await sandbox.listen({ hooks: { after: async (...args) => written.recordStatement(...args) } }),
  );
  for (const sql of statements) await client.query(sql);
  await written.flush();
  expect(written.view.tables).toMatchObject([
    { name: "home.doors", summary: "1 row, from 1 at the start", rows: [["1", `${"x".repeat(100)}…`, "***"]] },
    { name: "home.log", summary: "1 row", rows: [["1"]] },
  ]);
  expect(written.view.notes).toEqual([]);

  await client.query("SET autocommit = 0");
  await client.query("INSERT INTO home.switches VALUES (1, 53)");
  await written.flush();
  const findSwitches = () => written.view.tables.find(({ name }) => name === "home.switches");
  expect([findSwitches().summary, written.view.notes[0]]).toEqual(["0 rows", expect.stringContaining("not committed")]);
  await client.query("COMMIT");
  await written.flush();
  expect(findSwitches().rows).toEqual([["1", "53"]]);
  expect(written.view.notes).toEqual(["BIT values are shown as decimal numbers: switches.state, switches.mask."]);
});
