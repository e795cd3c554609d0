import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { findBoard } from "../../extension/src/targets/find-board";
import type { TestServer } from "../testbed/database-server";
import { runSketch } from "../testbed/firmware";
import { startMariaDb } from "../testbed/mariadb";
import { compileForSimulatedCore, compileForUno } from "./compilers";
import { buildCombinedSketch, buildSnippetSketches, SNIPPET_SETS } from "./snippets";

let db: TestServer;
beforeAll(async () => {
  db = await startMariaDb();
  await db.query(
    "CREATE USER arduino@'%' IDENTIFIED BY 'secret'; GRANT ALL ON *.* TO arduino@'%'; CREATE DATABASE garden",
  );
});
afterAll(() => db?.stop());

function toInoFiles(
  sketches: Record<string, string>,
  isIncluded: (technique: string) => boolean,
): Record<string, string> {
  return Object.fromEntries(
    Object.entries(sketches).flatMap(([name, text]) => (isIncluded(name) ? [[`${name}.ino`, text]] : [])),
  );
}

describe.each(Object.keys(SNIPPET_SETS))("%s", (file) => {
  const sketches = buildSnippetSketches(file);

  it("every snippet compiles without a warning, alone and with the others in one function", async () => {
    await compileForUno({
      ...toInoFiles(sketches, (name) => !name.endsWith("wifi")),
      "combined.ino": buildCombinedSketch(file),
    });
    await compileForSimulatedCore(
      findBoard("esp32"),
      toInoFiles(sketches, (name) => name.endsWith("wifi")),
    );
  });

  it("stores and reads rows on the virtual Uno", async () => {
    await db.query("CREATE OR REPLACE TABLE garden.readings (sensor INT, value FLOAT)");
    const getSerialLines = async (name: string) =>
      (await runSketch(sketches[name], { server: db, until: "pass" })).lines;
    await getSerialLines("insert-values");
    expect(await getSerialLines("select-rows")).toContain("1: 21.50");
  });
});

it("the queue's snippet stores a row", async () => {
  await db.query("CREATE TABLE garden.queued (reading_id BIGINT UNIQUE, measured_at DATETIME, value FLOAT)");
  await runSketch(buildSnippetSketches("mysql-direct").queue, { server: db, until: "pass" });
  expect(await db.query("SELECT value FROM garden.queued")).toEqual([{ value: 21.5 }]);
});

it.each(["nodemcu", "pico-w"])("the snippets that differ by board compile for the %s", async (board) => {
  await compileForSimulatedCore(
    findBoard(board),
    toInoFiles(buildSnippetSketches("connector-1.2"), (name) => name === "reboot"),
  );
});

it("the board restarts after five failures in a row, and not while it is connected", async () => {
  const sketch = buildSnippetSketches("connector-1.2").reboot;
  const failing = await runSketch(sketch.replace('"secret"', '"wrong"'), { server: db, seconds: 12 });
  expect(failing.lines.filter((line) => line === "0")).toHaveLength(4);
  expect(failing.fault?.cause).toBe("restart");
  const working = await runSketch(sketch.replace("Serial.println(connectOr", "delay(500); $&"), {
    server: db,
    seconds: 6,
  });
  expect(working.stop).toBe("time");
  expect(working.lines.filter((line) => line === "1").length).toBeGreaterThan(5);
});

it("the memory probe agrees with the virtual board", async () => {
  const run = await runSketch(buildSnippetSketches("mysql-direct")["free-memory"], { server: db, until: /^\d+$/ });
  expect(Number(run.lines.at(-1))).toBeGreaterThan(run.memory.free);
  expect(Number(run.lines.at(-1))).toBeLessThan(2048 - run.memory.static);
});
