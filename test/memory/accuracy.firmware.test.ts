import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { getMemoryStatus } from "../../extension/src/rules/support/memory-status";
import type { TestServer } from "../testbed/database-server";
import { runSketch } from "../testbed/firmware";
import { startMariaDb } from "../testbed/mariadb";
import { shouldSkipMySql, startMySql } from "../testbed/mysql";
import { estimateMemory, loadSketches, measureDriverShortfall, measureMemory, type Trial } from "./corpus";
import { seedCorpusDatabase } from "./corpus-database";

let db: TestServer;
beforeAll(async () => {
  db = await startMariaDb();
  await seedCorpusDatabase(db);
});
afterAll(() => db?.stop());

function loadTrial(name: string): Trial {
  const sketch = [...loadSketches("calibration"), ...loadSketches("held-out")].find((each) => each.name === name);
  if (!sketch) throw new Error(`There is no sketch ${name}.`);
  return { ...sketch, board: "uno", library: "bundled" };
}

it.each(["averaging-ring", "join-report", "string-append"])("estimates %s as the board measures it", async (name) => {
  const { budget } = await estimateMemory(loadTrial(name));
  const measured = await measureMemory(loadTrial(name), db, []);
  const shortfall = await measureDriverShortfall(loadTrial(name), []);
  expect(measured.statements).toBeGreaterThan(1);
  expect(Math.abs(budget.static / (measured.static + shortfall) - 1)).toBeLessThan(0.03);
  expect(Math.abs((2048 - budget.free) / (2048 - measured.free + shortfall) - 1)).toBeLessThan(0.05);
});

it.each(["big-frame", "diary-pages"])("does not say that %s fits, which runs out", async (name) => {
  const { model, budget, diagnostics } = await estimateMemory(loadTrial(name));
  expect((await measureMemory(loadTrial(name), db, [])).runsOut).toBe(true);
  expect(getMemoryStatus(model, budget, diagnostics).status).not.toBe("fits");
});

it("tells the bytes that a leaked cursor loses on each pass", async () => {
  const { diagnostics } = await estimateMemory(loadTrial("forgotten-delete"));
  const run = await runSketch(loadTrial("forgotten-delete").text, { board: "mega", server: db, seconds: 5 });
  expect(diagnostics.find(({ rule }) => rule === "cursor-leak")?.message).toContain(`${run.leak?.bytesPerPass} bytes`);
});

describe.skipIf(shouldSkipMySql())("the RSA login", () => {
  it("peaks where the estimate says, and fails once it is 100 bytes short", async () => {
    // The simulated RSA can take longer than the 10 s that the server waits by default.
    const mysql = await startMySql({ args: ["--connect-timeout=600", "--net-read-timeout=600"] });
    try {
      await seedCorpusDatabase(mysql);
      const padded = (bytes: number): Trial => ({
        ...loadTrial("direct-silent"),
        text: loadTrial("direct-silent")
          .text.replace("#define MYSQL_DIRECT_NATIVE_ONLY", `volatile char padding[${bytes}];`)
          .replace("void setup() {", "void setup() { padding[0] = 1; conn.allow_public_key_retrieval();"),
      });
      const room =
        (await estimateMemory(padded(2), "MySQL")).budget.free + (await measureDriverShortfall(padded(2), []));
      const run = (bytes: number) =>
        runSketch(padded(bytes).text, { server: mysql, seconds: 12, replyTimeoutMs: 60_000 });
      expect((await run(room + 100)).sql).toEqual([]);
      const { sql, memory } = await run(room);
      expect(sql.length).toBeGreaterThan(0);
      // The estimate leaves nothing free here. What the board leaves is the room for an interrupt that did not come.
      expect(memory.free).toBeLessThan(0.05 * 2048);
    } finally {
      await mysql.stop();
    }
  });
});
