import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createConnection } from "mysql2/promise";
import { loadSketch } from "../../extension/src/cli/load-sketch";
import { chooseBackend } from "../../extension/src/sandbox/backend";
import type { Sandbox } from "../../extension/src/sandbox/contract";
import { planSandbox } from "../../extension/src/sandbox/plan";
import { connectToListener } from "../../extension/src/sandbox/query-endpoint";
import { startSandbox } from "../../extension/src/sandbox/start";
import { runScript } from "../../extension/tools/programs";
import { writeFiles } from "../testbed/write-files";

const TARGETS = { start: 3000, statement: 1, reset: 100 };
const RUNS = 5;
const STATEMENTS = 1000;

const TABLES = Array.from(
  { length: 10 },
  (_, at) => `CREATE TABLE t${at} (id SERIAL, v FLOAT, at TIMESTAMP DEFAULT NOW());
INSERT INTO t${at} (v) VALUES ${Array.from({ length: 1000 }, (_, row) => `(${row})`)};`,
);

async function recordDuration<T>(times: number[], work: () => Promise<T>): Promise<T> {
  const began = performance.now();
  const result = await work();
  times.push(performance.now() - began);
  return result;
}

async function measureInserts(sandbox: Sandbox, times: number[]): Promise<void> {
  let now = 1e12;
  const wire = await sandbox.listen({ hooks: { now: () => now++, after: async () => {} } });
  const client = await createConnection({ stream: connectToListener(wire), user: "logger", database: "sandbox" });
  for (let at = 0; at < STATEMENTS; at++)
    await recordDuration(times, () => client.query(`INSERT INTO t0 (v) VALUES (${at})`));
  client.destroy();
  await wire.close();
}

runScript(async () => {
  const directory = mkdtempSync(join(tmpdir(), "arduino-mysql-"));
  writeFiles(directory, { "a.ino": "void setup() {}\nvoid loop() {}\n", "schema.sql": TABLES.join("\n") });
  const missed: string[] = [];
  try {
    const plan = planSandbox(await loadSketch(directory, {}));
    for (const kind of ["installed", "embedded"]) {
      const backend = await chooseBackend(() => Promise.reject(new Error("Run `npm test` first.")), kind);
      const times = { start: [], statement: [], reset: [] };
      for (let run = 0; run < RUNS; run++) {
        const sandbox = await recordDuration(times.start, () => startSandbox(plan, backend));
        await measureInserts(sandbox, times.statement);
        await recordDuration(times.reset, () => sandbox.reset());
        await sandbox.close();
      }
      for (const [name, all] of Object.entries<number[]>(times)) {
        const median = all.toSorted((a, b) => a - b)[all.length >> 1];
        console.log(`${kind}, ${name}: ${Number(median.toPrecision(3))} ms (target ${TARGETS[name]})`);
        if (median > TARGETS[name]) missed.push(`${kind} ${name}`);
      }
    }
  } finally {
    rmSync(directory, { recursive: true });
  }
  if (missed.length > 0) throw new Error(`Over the target: ${missed.join(", ")}.`);
});
