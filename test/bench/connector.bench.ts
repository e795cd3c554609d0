// The connector's size and speed on the virtual Uno. All times are board time, so the host's load does not count.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { LinkSettings } from "../../extension/src/simulator/types";
import { runScript } from "../../extension/tools/programs";
import { encodeStoredKey } from "../connector/protocol";
import type { TestServer } from "../testbed/database-server";
import { type FirmwareRun, type RunOptions, runSketch } from "../testbed/firmware";
import { startMariaDb } from "../testbed/mariadb";
import { shouldSkipMySql, startMySql } from "../testbed/mysql";
import { getBenchLibraries } from "../testbed/toolchain";

interface Figure {
  readonly what: string;
  readonly measured: number;
  readonly target?: number;
  /** `target` is a lower bound. */
  readonly isMinimum?: boolean;
  readonly floor?: number;
}

// The simulated RSA login can take more real time than the 10 s that a server allows.
const LONG_CONNECT_TIMEOUT = "--connect-timeout=600";

const SCHEMA = `CREATE DATABASE garden; USE garden;
  CREATE TABLE readings (id INT AUTO_INCREMENT PRIMARY KEY, message CHAR(40), sensor INT, value FLOAT);
  CREATE TABLE queued (reading_id BIGINT PRIMARY KEY, measured_at DATETIME(3), sensor INT, value FLOAT);
  CREATE TABLE cities (name CHAR(35), population INT);
  INSERT INTO cities VALUES ${Array.from({ length: 200 }, (_, row) => `('Springfield ${100 + row}', ${1_000_000 + row * 7919})`)};
  CREATE USER logger@'%' IDENTIFIED BY 'correct horse'; GRANT ALL ON garden.* TO logger@'%';
  CREATE USER bare@'%'; GRANT ALL ON garden.* TO bare@'%'`;

async function runFixture(name: string, defines: string[], options: RunOptions): Promise<FirmwareRun> {
  const text = readFileSync(join(__dirname, "fixtures", "connector", `${name}.ino`), "utf8");
  const sketch = defines.map((define) => `#define ${define}\n`).join("") + text;
  const result = await runSketch(sketch, { libraries: getBenchLibraries(), replyTimeoutMs: 30_000, ...options });
  if (!result.lines.includes("done")) throw new Error(`The ${name} sketch failed:\n${result.serial}`);
  return result;
}

/** Over several rounds, so that the timer's interrupt is likely to land on the deepest call. */
async function measureSize(
  server: TestServer,
  defines: string[],
  rounds = 20,
): Promise<{ flash: number; sram: number }> {
  let remainingRounds = rounds;
  const { flash, memory } = await runFixture("size", defines, {
    server,
    onLine: (line, board) => /^(done|failed)$/.test(line) && --remainingRounds === 0 && board.stop(),
  });
  if (memory.heap > 0) throw new Error("The INSERT sketch used the heap.");
  return { flash, sram: memory.static + memory.stack };
}

async function measureMaxGlobals(mysql: TestServer, defines: string[]): Promise<number> {
  await mysql.query("FLUSH PRIVILEGES");
  const start = `BALLAST ${defines.includes("FETCH_KEY") ? 430 : 680}`;
  const { lines, memory } = await runFixture("size", [start, ...defines], {
    server: mysql,
    until: /^done$/,
    seconds: 60,
  });
  if (!lines[0]?.includes("2008")) throw new Error("The first try had room to spare. Start with more ballast.");
  return memory.static + Number(lines.at(-2));
}

async function measureTimes(server: TestServer, ack: LinkSettings["ack"]): Promise<(name: string) => number> {
  const serialInput = server.flavor === "mariadb" ? "f" : "";
  const { serial } = await runFixture("speed", [], { server, link: { ack }, serialInput, until: /^done$/ });
  return (name) => {
    const microseconds = Number(new RegExp(`^${name} (\\d+)`, "m").exec(serial)?.[1]);
    if (!microseconds) throw new Error(`${name} failed:\n${serial}`);
    return Math.round(microseconds / 10) / 100;
  };
}

async function measureQueue(server: TestServer): Promise<Figure[]> {
  const { serial } = await runFixture("queue", [], { server, link: { delayMs: 20 }, until: /^done$/, seconds: 30 });
  const [single = 0, queued = 0] = ["single", "queued"].map((name) => {
    const microseconds = Number(new RegExp(`^${name} (\\d+)`, "m").exec(serial)?.[1]);
    if (!microseconds) throw new Error(`${name} failed:\n${serial}`);
    return Math.round(200e6 / microseconds);
  });
  return [
    { what: "Rows a second at 20 ms, single INSERTs", measured: single },
    { what: "Rows a second at 20 ms, queue", measured: queued, target: 8 * single, isMinimum: true },
  ];
}

async function measure(mariadb: TestServer, mysql: TestServer | undefined): Promise<Figure[]> {
  const bare = await measureSize(mariadb, ["BARE"]);
  const native = await measureSize(mariadb, ["MYSQL_DIRECT_NATIVE_ONLY"]);
  const keyless = await measureSize(mariadb, []);
  const complete = await measureSize(mariadb, ["FETCH_KEY"]);
  const values = await measureSize(mariadb, ["FETCH_KEY", "PARAMETERS"]);
  const figures: Figure[] = [
    { what: "Flash, native only (B)", measured: native.flash - bare.flash, target: 4300 },
    { what: "Flash, without a key (B)", measured: keyless.flash - bare.flash },
    { what: "Flash, everything (B)", measured: complete.flash - bare.flash, target: 9300 },
    { what: "Flash, everything, with text, int and float values (B)", measured: values.flash - bare.flash },
    { what: "SRAM, native login (B)", measured: complete.sram - bare.sram, target: 300 },
    { what: "SRAM, native login, native only (B)", measured: native.sram - bare.sram, target: 300 },
  ];
  for (const ack of ["early", "with-reply"] as const) {
    const ms = await measureTimes(mariadb, ack);
    const timed = (what: string, name: string, floor: string, target?: number): void =>
      void figures.push({ what: `${what}, ACK ${ack} (ms)`, measured: ms(name), floor: ms(`floor-${floor}`), target });
    timed("Connect", "connect", "connect", 20);
    timed("INSERT", "insert", "insert", 3.2);
    timed("INSERT with three values", "insert-values", "insert");
    timed("200 rows, cursor", "rows", "rows", 100);
    timed("200 rows into variables", "rows-variables", "rows");
  }
  figures.push(...(await measureQueue(mariadb)));
  if (!mysql) return figures;

  const ms = await measureTimes(mysql, "early");
  const cached = await measureSize(mysql, ["FETCH_KEY"]);
  const key = `SERVER_KEY ${[...encodeStoredKey(readFileSync(join(mysql.directory, "data", "public_key.pem"), "utf8"))]}`;
  const cold = async (defines: string[]): Promise<{ flash: number; sram: number }> => {
    await mysql.query("FLUSH PRIVILEGES");
    return measureSize(mysql, defines, 1);
  };
  const withKey = await cold([key]);
  return [
    ...figures,
    { what: "Connect to MySQL, RSA (ms)", measured: ms("first-connect"), target: 2000 },
    { what: "Connect to MySQL, cached (ms)", measured: ms("connect") },
    { what: "SRAM, RSA login (B)", measured: (await cold(["FETCH_KEY"])).sram - bare.sram, target: 850 },
    { what: "SRAM, RSA login with the key in flash (B)", measured: withKey.sram - bare.sram, target: 650 },
    { what: "Flash, everything, with the key in flash (B)", measured: withKey.flash - bare.flash },
    {
      what: "Globals that leave room for RSA (B)",
      measured: await measureMaxGlobals(mysql, ["FETCH_KEY"]),
      target: 1140,
      isMinimum: true,
    },
    { what: "The same, with the key in flash (B)", measured: await measureMaxGlobals(mysql, [key]) },
    { what: "SRAM, cached SHA-256 login (B)", measured: cached.sram - bare.sram },
  ];
}

runScript(async () => {
  const mariadb = await startMariaDb();
  const mysql = shouldSkipMySql() ? undefined : await startMySql({ args: [LONG_CONNECT_TIMEOUT] });
  try {
    for (const server of [mariadb, mysql]) await server?.query(SCHEMA);
    const figures = await measure(mariadb, mysql);
    const isMissed = ({ measured, target, isMinimum }: Figure): boolean =>
      target !== undefined && (isMinimum ? measured < target : measured > target);
    console.log(
      `Ethernet library: ${getBenchLibraries().length ? "from ARDUINO_MYSQL_BENCH_LIBRARIES" : "the tests' own"}`,
    );
    for (const figure of figures) {
      const { what, measured, target, floor } = figure;
      const ratio = floor ? `${(measured / floor).toFixed(2)} x floor ${floor}` : "";
      const verdict = target ? `target ${target} ${isMissed(figure) ? "MISSED" : "met"}` : "";
      console.log(`${what.padEnd(56)}${String(measured).padStart(8)}  ${ratio.padEnd(20)}${verdict}`);
    }
    if (figures.some(isMissed)) process.exitCode = 1;
  } finally {
    await Promise.all([mariadb.stop(), mysql?.stop()]);
  }
});
