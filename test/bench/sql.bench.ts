import { appendFileSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { getPackagePath } from "../../extension/src/project/package-root";
import { NODE_BUILD_OPTIONS } from "../../extension/tools/bundle";
import { runScript } from "../../extension/tools/programs";
import { createAnalysisInput } from "../testbed/sketches";
import { createLargeSketch } from "./large-sketch";

const MEGABYTE = 2 ** 20;
const SQL_RULES = ["sql-syntax", "sql-name", "sql-value", "every-row", "no-schema", "no-database", "multi-statement"];

const createTableSql = (n: number) => `CREATE TABLE \`station_${n}\` (
  \`id\` int unsigned NOT NULL AUTO_INCREMENT,
  \`level\` decimal(6,2) NOT NULL,
  \`state\` enum('ok','high') NOT NULL,
  \`note\` varchar(80) DEFAULT NULL COMMENT 'What the keeper saw',
  \`taken\` timestamp NOT NULL DEFAULT CURRENT_TIMESTAMP,
  PRIMARY KEY (\`id\`),
  KEY \`by_time\` (\`taken\`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4;
`;
const createSchemaSql = (tables: number) =>
  `USE plant; CREATE TABLE limits (id INT PRIMARY KEY, top SMALLINT NOT NULL);\n${Array.from({ length: tables - 1 }, (_, n) => createTableSql(n)).join("")}`;

function getCpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The median of what each run measures, by the clock and in CPU time. */
function measureMedians(warmUps: number, runs: number, prepare: () => () => void) {
  const times = Array.from({ length: warmUps + runs }, () => {
    const work = prepare();
    const [start, cpu] = [performance.now(), getCpuMs()];
    work();
    return [performance.now() - start, getCpuMs() - cpu];
  }).slice(warmUps);
  const [value, cpu] = [0, 1].map((at) => times.map((each) => each[at]).sort((a, b) => a - b)[runs >> 1]);
  return { value, cpu };
}

/** 100 tables with 5 MB of rows each. */
function writeDump(path: string, rowsInStatement: number) {
  const row = "(123456,21.50,'ok','It\\'s a fine day; nothing (much) to say','2024-05-01 10:00:00')";
  for (let n = 0; n < 100; n++) {
    const statement = `INSERT INTO \`station_${n}\` VALUES ${Array(rowsInStatement).fill(row).join(",")};\n`;
    appendFileSync(path, createTableSql(n) + statement.repeat(Math.ceil((5 * MEGABYTE) / statement.length)));
  }
}

async function measureDump(probe, name: string, rowsInStatement: number) {
  const directory = mkdtempSync(join(tmpdir(), "arduino-mysql-bench-"));
  try {
    const path = join(directory, "dump.sql");
    writeDump(path, rowsInStatement);
    const [rss, start, cpu] = [process.memoryUsage.rss(), performance.now(), getCpuMs()];
    let [peak, last, pause] = [rss, start, 0];
    const timer = setInterval(() => {
      peak = Math.max(peak, process.memoryUsage.rss());
      pause = Math.max(pause, performance.now() - last);
      last = performance.now();
    }, 1);
    const { text } = await probe.readSchemaText(path).finally(() => clearInterval(timer));
    if (text.match(/CREATE TABLE/g).length !== 100 || statSync(path).size < 500 * MEGABYTE)
      throw new Error("The dump was not read whole.");
    return [
      { figure: `500 MB, ${name}: read (ms)`, value: performance.now() - start, cpu: getCpuMs() - cpu },
      { figure: `500 MB, ${name}: added memory (MB)`, value: (peak - rss) / MEGABYTE, max: 100 },
      { figure: `500 MB, ${name}: longest pause (ms)`, value: pause, max: 50 },
    ];
  } finally {
    rmSync(directory, { recursive: true });
  }
}

runScript(async () => {
  // Bundled as the product is: tsx adds work to every closure.
  const outfile = getPackagePath("test-results", "sql-probe.js");
  await build({ ...NODE_BUILD_OPTIONS, entryPoints: ["test/bench/sql-probe.ts"], outfile });
  const probe = require(outfile);
  const dumps = [
    ...(await measureDump(probe, "long INSERTs", 10_000)),
    ...(await measureDump(probe, "a row in each", 1)),
  ];
  const analyze = await probe.loadAnalyzer();
  const rules = probe.RULES.filter(({ id }) => SQL_RULES.includes(id));
  const sketch = createLargeSketch(1000);
  let edits = 0;
  // Each run has one statement changed, as after a keystroke in it.
  const edited = (schemaFiles = []) =>
    createAnalysisInput(sketch.replace("SELECT top FROM", `SELECT top AS t${edits++} FROM`), { schemaFiles });
  const sqlStep = (schemaFiles) => () => {
    const model = probe.buildModel(edited());
    // The editor sends its analysis thread a new copy each time.
    const files = structuredClone(schemaFiles);
    return () => {
      const schema = probe.schemaOf(model, files);
      const reports = rules.flatMap((rule) => rule.check({ model, schema }));
      if (reports.length > 0 || model.queries.length !== 40)
        throw new Error(`Not a clean sketch: ${reports[0]?.message}`);
    };
  };
  const whole = (schemaFiles) => () => {
    const input = edited(schemaFiles);
    return () => analyze(input);
  };
  const [few, many] = [21, 1000].map((tables) => [{ path: "schema.sql", text: createSchemaSql(tables) }]);
  const first = measureMedians(0, 1, sqlStep(many));
  const parsed = analyze(edited(many)).schema;
  const rows = [
    { figure: "Checking the SQL of 1,000 lines, 21 tables (ms)", ...measureMedians(60, 41, sqlStep(few)), max: 5 },
    { figure: "The same, 1,000 tables (ms)", ...measureMedians(20, 41, sqlStep(many)), max: 5 },
    { figure: "The same, the first time (ms)", ...first },
    { figure: "Whole re-analysis, no schema (ms)", ...measureMedians(40, 41, whole([])) },
    { figure: "Whole re-analysis, 1,000 tables (ms)", ...measureMedians(20, 41, whole(many)) },
    { figure: "Schemas parsed again in those edits", value: Number(analyze(edited(many)).schema !== parsed), max: 0 },
    ...dumps,
  ].map(({ figure, value, cpu, max }: { figure: string; value: number; cpu?: number; max?: number }) => ({
    figure,
    value: Number(value.toFixed(1)),
    "CPU time": cpu === undefined ? "" : Number(cpu.toFixed(1)),
    target: max === undefined ? "" : `at most ${max}`,
    met: value <= (max ?? Infinity),
  }));
  console.table(rows);
  if (rows.some(({ met }) => !met)) process.exitCode = 1;
});
