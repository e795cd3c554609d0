import { monitorEventLoopDelay } from "node:perf_hooks";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { diagnose } from "../../extension/src/server/doctor/doctor";
import { systemNetwork } from "../../extension/src/server/network";
import { createQueryTester, listQueryCases } from "../../extension/src/server/query/test-query";
import { runScript } from "../../extension/tools/programs";
import { startMariaDb } from "../testbed/mariadb";

/** A pause that a user would notice in the other extensions' answers. */
const TARGET_PAUSE_MS = 100;
const RUNS = 5;

const QUERIES = {
  "INSERT, rolled back": "INSERT INTO big VALUES (0, 'x')",
  "SELECT from a million rows": "SELECT * FROM big",
  "SELECT of a 50 MB value": "SELECT REPEAT('x', 50000000)",
};

const SKETCH = `#include <Ethernet.h>
#include <MySQL_Direct.h>
EthernetClient client;
MySQL_Connection conn(&client);
void setup() { conn.connect(IPAddress(192, 0, 2, 10), 3306, "logger", "secret", "garden"); }
void loop() { ${Object.values(QUERIES)
  .map((sql) => `conn.query(F("${sql}"));`)
  .join("\n")} }`;

async function measure(work: () => Promise<{ ok: boolean }>) {
  const runs = [];
  for (let run = 0; run < RUNS; run++) {
    const pauses = monitorEventLoopDelay({ resolution: 1 });
    pauses.enable();
    const started = performance.now();
    const result = await work();
    if (!result.ok) throw new Error(`The test failed: ${JSON.stringify(result)}`);
    runs.push([performance.now() - started, pauses.max / 1e6]);
    pauses.disable();
  }
  const median = (at: number) => Math.round(runs.map((run) => run[at]).sort((a, b) => a - b)[RUNS >> 1]);
  return { "total (ms)": median(0), "longest pause (ms)": median(1), "target (ms)": TARGET_PAUSE_MS };
}

runScript(async () => {
  const db = await startMariaDb({ args: ["--max-allowed-packet=128M"] });
  try {
    await db.query(`CREATE DATABASE garden; USE garden;
      CREATE TABLE big (id INT, note VARCHAR(20)) SELECT seq AS id, 'a reading' AS note FROM seq_1_to_1000000;
      CREATE USER logger@'%' IDENTIFIED BY 'secret'; GRANT SELECT, INSERT ON big TO logger@'%'`);
    const analysis = (await loadAnalyzer())({ sources: { main: "s.ino", files: [{ path: "s.ino", text: SKETCH }] } });
    const { model } = analysis;
    const { signal } = new AbortController();
    const access = {
      address: { host: db.host, port: db.port },
      replaced: true,
      login: { user: "logger", password: "secret" },
      network: systemNetwork,
      keys: { get: async () => undefined, set: async () => {} },
    };
    const rows = {
      "Test Connection": await measure(() =>
        diagnose({ model, schema: analysis.schema, connect: model.connects[0], connectionOptions: access, signal }),
      ),
    };
    for (const [at, tested] of listQueryCases(model.queries).entries()) {
      rows[Object.keys(QUERIES)[at]] = await measure(async () =>
        createQueryTester(analysis, { signal })(access, tested),
      );
    }
    console.table(rows);
    if (Object.values(rows).some((row) => row["longest pause (ms)"] > TARGET_PAUSE_MS)) process.exitCode = 1;
  } finally {
    await db.stop();
  }
});
