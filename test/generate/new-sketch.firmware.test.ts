import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { getBoardNetworks } from "../../extension/src/generate/networks";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { applyEdits } from "../../extension/src/project/edits";
import { findBoard } from "../../extension/src/targets/find-board";
import { runSetupCommand } from "../server/run-setup";
import type { TestServer } from "../testbed/database-server";
import { buildFirmware, runFirmware, runSketch } from "../testbed/firmware";
import { startMariaDb } from "../testbed/mariadb";
import { shouldSkipMySql, startMySql } from "../testbed/mysql";
import { sampleCases } from "../testbed/sample-cases";
import { runOnBoard } from "../testbed/wasm-sketch";
import { analyzeFiles } from "./analyze-files";
import { compileForSimulatedCore, compileForUno } from "./compilers";
import { generateSketchFiles, getSetupSql, parseTable } from "./fixtures";

// The two forks cannot be installed here, and the bundled library replaces 1.0 and 1.2.
const LIBRARIES = ["bundled", "1.2", "1.0"] as const;

it.each(sampleCases(["uno", "uno-r4-wifi", "due", "mkr1000", "nano-33-iot", "nodemcu", "esp32", "pico-w"], 2))(
  "sketches for the %s compile without a warning",
  async (id) => {
    const board = findBoard(id);
    const files: Record<string, string> = {};
    for (const network of getBoardNetworks(board).slice(0, id === "uno" ? 2 : 1)) {
      for (const library of LIBRARIES.filter((library) => network.libraries.includes(library))) {
        const common = { board: id, network: network.id, library };
        const name = `${network.id}_${library}`;
        Object.assign(files, generateSketchFiles({ ...common, name: `${name}_logger`, host: "db.example.com" }));
        Object.assign(files, generateSketchFiles({ ...common, name: `${name}_reader`, verb: "select" }));
      }
    }
    await (id === "uno" ? compileForUno(files) : compileForSimulatedCore(board, files));
  },
);

describe("on the virtual board, with the account of schema.sql", () => {
  let db: TestServer;
  beforeAll(async () => {
    db = await startMariaDb();
  });
  afterAll(() => db?.stop());

  it.each(LIBRARIES)("%s: a logger stores a row, and a reader prints it", async (library) => {
    const logger = generateSketchFiles({ library, host: "db.example.com" });
    const reader = generateSketchFiles({ library, verb: "select", network: "ethernet-static" });
    await db.query(`DROP DATABASE IF EXISTS garden; ${getSetupSql(logger)} ${getSetupSql(reader)}`);
    await runSketch({ files: logger }, { server: db, until: " a row." });
    await db.query("INSERT INTO garden.readings (place) VALUES ('Gewächshaus')");
    const { lines } = await runSketch({ files: reader }, { server: db, until: "Done." });
    expect(lines.filter((line) => line.startsWith("id=")).map((line) => line.replace(/, taken=\d{4}-.*/, ""))).toEqual([
      "id=1, place=test, celsius=0.0, light=1",
      "id=2, place=Gewächshaus, celsius=nan, light=NULL",
    ]);
  });

  const WIFI = ["esp32", "nodemcu", "uno-r4-wifi", "nano-33-iot", "mkr1000", "pico-w", "giga"].flatMap((board) => {
    const isEsp = board === "esp32" || board === "nodemcu";
    return getBoardNetworks(findBoard(board))
      .slice(0, isEsp ? undefined : 1)
      .flatMap((network) =>
        LIBRARIES.filter((library) => network.libraries.includes(library))
          .slice(0, isEsp ? undefined : 1)
          .map((library) => ({ board, network: network.id, library })),
      );
  });

  it.each(sampleCases(WIFI, 4))(
    "$board, $network, $library: a logger stores a row, and a reader prints it",
    async (choices) => {
      const logger = generateSketchFiles({ ...choices, host: "db.example.com" });
      const reader = generateSketchFiles({ ...choices, verb: "select" });
      await db.query(`DROP DATABASE IF EXISTS garden; ${getSetupSql(logger)} ${getSetupSql(reader)}`);
      const options = { board: choices.board, server: db, seconds: 60 };
      const writing = await runOnBoard({ files: logger }, options);
      const reading = await runOnBoard({ files: reader }, { ...options, until: "Done." });
      expect([...writing.diagnostics, ...reading.diagnostics]).toEqual([]);
      expect(reading.serial).toContain("id=1, place=test, celsius=0.0, light=1");
    },
  );

  it("backs off while the server is down, and resumes when it restarts", async () => {
    const files = generateSketchFiles({ network: "ethernet-static" });
    await db.query(`DROP DATABASE IF EXISTS garden; ${getSetupSql(files)}`);
    const built = await buildFirmware({ files });
    let stored = 0;
    let failures = 0;
    const run = await runFirmware(built, {
      server: db,
      seconds: 120,
      async onLine(line, board) {
        if (line === "Stored a row." && ++stored === 1) await db.halt();
        if (line.startsWith("Not connected") && ++failures === 4) await db.restart();
        if (stored === 2) board.stop();
      },
    });
    expect(await db.query("SELECT id FROM garden.readings")).toHaveLength(2);
    const [first, second] = run.statements.filter(({ answer }) => answer?.kind === "ok");
    // The interval, then waits of 1, 2, 4 and 8 seconds.
    expect(second.sentMs - first.sentMs).toBeGreaterThan(25_000);
    expect(second.sentMs - first.sentMs).toBeLessThan(40_000);
  });
});

describe.skipIf(shouldSkipMySql())("with a freshly started MySQL 9", () => {
  let db: TestServer;
  beforeAll(async () => {
    db = await startMySql();
    await db.query("CREATE USER boss IDENTIFIED BY 'boss-pw'; GRANT ALL ON *.* TO boss WITH GRANT OPTION");
    await loadAnalyzer();
  });
  afterAll(() => db?.stop());

  /** Runs Create the Table and Account, and returns `files` with the server's key added. */
  async function setUpSketch(files: Record<string, string>, board = "uno"): Promise<Record<string, string>> {
    const { keyEdits } = await runSetupCommand(db, [files["schema.sql"]], analyzeFiles(files, board, "bundled"));
    return { ...files, "sketch.ino": applyEdits(files["sketch.ino"], keyEdits) };
  }

  it("an Uno logger stores a row through the default authentication", async () => {
    const files = await setUpSketch(generateSketchFiles());
    expect(files["sketch.ino"]).toContain("conn.set_server_key(");
    await db.restart();
    const run = await runSketch({ files }, { server: db, seconds: 60, until: /row|Not connected/ });
    expect(run.lines.at(-1)).toBe("Stored a row.");
    expect(await db.query("SELECT place, light FROM garden.readings")).toEqual([{ place: "test", light: 1 }]);
    expect(await db.query("SELECT plugin FROM mysql.user WHERE user LIKE 'readings_logger%'")).toEqual([
      { plugin: "caching_sha2_password" },
    ]);
  });

  it("so does an ESP8266 logger, within its stack and its watchdog", async () => {
    const files = await setUpSketch(
      generateSketchFiles({ board: "nodemcu", network: "esp8266", host: "db.example.com" }),
      "nodemcu",
    );
    expect(files["sketch.ino"]).toContain("conn.pin_server_key(");
    await db.restart();
    const run = await runOnBoard({ files }, { board: "nodemcu", server: db, seconds: 60, until: /row|Not connected/ });
    expect([run.lines.at(-1), run.diagnostics]).toEqual(["Stored a row.", []]);
  });

  it("a reader's buffers leave enough stack for that login", async () => {
    const files = await setUpSketch(
      generateSketchFiles({ verb: "select", table: parseTable("CREATE TABLE notes (a TEXT, b TEXT)") }),
    );
    await db.query("INSERT INTO garden.notes VALUES ('one', 'two')");
    const run = await runSketch({ files }, { server: db, seconds: 60, until: /Done|Not connected/ });
    expect(run.lines.slice(-2)).toEqual(["a=one, b=two", "Done."]);
  });
});
