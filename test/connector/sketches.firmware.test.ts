import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { readLibraryFiles } from "../../extension/src/install/library-files";
import { getPackagePath } from "../../extension/src/project/package-root";
import type { TestServer } from "../testbed/database-server";
import { type BuildOptions, type RunOptions, runSketch, type TestSketch } from "../testbed/firmware";
import { startMariaDb } from "../testbed/mariadb";
import { shouldSkipMySql, startMySql } from "../testbed/mysql";
import { sampleCases } from "../testbed/sample-cases";
import { computeFingerprint } from "./protocol";

const EXAMPLES = getPackagePath("extension", "connector", "examples");
const WIFI = { libraries: [join(__dirname, "fixtures", "libraries")] };

const readFixture = (name: string) => readFileSync(join(__dirname, "fixtures", `${name}.ino`), "utf8");
const readExample = (name: string) => readFileSync(join(EXAMPLES, name, `${name}.ino`), "utf8");

type Run = (sketch: TestSketch, options?: BuildOptions & RunOptions) => ReturnType<typeof runSketch>;

/** A server with the examples' database. `run` checks that the board survived, and drops the line with the version. */
function useExampleDatabase(start: typeof startMariaDb): { server(): TestServer; run: Run } {
  let server: TestServer;
  beforeAll(async () => {
    // A simulated RSA login can take more real time than the 10 s that a server allows.
    server = await start({ args: ["--connect-timeout=600"] });
    await server.query(
      readFileSync(join(EXAMPLES, "garden.sql"), "utf8")
        .replace(/^DELIMITER.*/gm, "")
        .replace("//", ";"),
    );
  });
  afterAll(() => server?.stop());
  const run: Run = async (sketch, options) => {
    const result = await runSketch(sketch, {
      server,
      seconds: 30,
      until: /^done$/,
      replyTimeoutMs: 60_000,
      ...options,
    });
    expect(result.stop).toBe("time");
    return { ...result, lines: result.lines.filter((line) => !/^(Connected to server version|done$)/.test(line)) };
  };
  return { server: () => server, run };
}

function testBothInterfaces(run: Run): void {
  test("a sketch for 1.0", async () => {
    const { lines, sql } = await run(readFixture("style-1.0"));
    expect(sql[0]).toContain("'old style',50.1");
    expect(lines.join(" ")).toBe(
      "0 1 0 1 name litres 42.5 310 NULL name,litres north,42.5 south,310 spare,NULL 3 rows in result. " +
        "total,SUM(litres) total,352.5 1 row in result.",
    );
  });

  test("a sketch for 1.2, with replies that come in pieces", async () => {
    const { lines, exchanges } = await run(readFixture("style-1.2"), { link: { splitBytes: 3, splitGapMs: 2 } });
    expect(lines.join(" ")).toBe("1 1 1 40000 north NULL 2024 300 1 0");
    expect(exchanges.at(-1)?.text).toMatch(/quit/i);
  });

  test("values of every type go out and come back", async () => {
    expect((await run(readFixture("board"), { serialInput: "v" })).lines).toEqual([
      "-32768|4294967295|-9223372036854775807|200|7|1|0.25",
      "21.3|-0.001|3.4e38|-|-",
      "it's a \\|Grüße|c|-",
      expect.stringContaining("2903"),
      expect.stringContaining("2903"),
      "1|-2147483648|-21.75|18446744073709551615|text",
    ]);
  });
}

test.each([
  ["sha1", "1"],
  ["sha256", "2"],
])("%s on an Uno equals Node's", async (algorithm, serialInput) => {
  const { lines } = await runSketch(readFixture("board"), { serialInput, until: "done" });
  const digests = Array.from({ length: 131 }, (_, length) => {
    const message = Buffer.from(Array.from({ length }, (_, index) => index * 37 + length));
    return createHash(algorithm).update(message).digest("hex").toUpperCase();
  });
  expect(lines).toEqual([...digests, "done"]);
});

describe("MariaDB", () => {
  const { run } = useExampleDatabase(startMariaDb);
  const runBoardTest = (serialInput: string, options?: RunOptions) =>
    run(readFixture("board"), { serialInput, ...options });

  const OUTPUTS: Record<string, string> = {
    Connect: "The login works.",
    Connector: "Fullest tank: 310",
    Cursor: "Stored. name=north litres=42.5 name=south litres=310 name=spare litres=NULL",
    HostName: "The login works.",
    Insert: "Stored reading",
    LongValue: "5000 bytes read.",
    Procedure: "north, 42.5 south, 310 spare,  total, 352.5",
    Queue: "Waiting: 0",
    Select: "north: 42.50 spare: not measured",
    Watchdog: "Free SRAM",
    WiFiInsert: "over Wi-Fi Stored.",
  };

  test.each(
    sampleCases(
      readdirSync(EXAMPLES).filter((name) => !/\.|^Tls/.test(name)),
      2,
      1,
    ),
  )("the example %s", async (name) => {
    const { lines } = await run(readExample(name), name === "WiFiInsert" ? { seconds: 12, ...WIFI } : { seconds: 3 });
    expect(lines.join(" ")).toContain(OUTPUTS[name]);
    expect(lines.join(" ")).not.toContain("Error");
  });

  testBothInterfaces(run);

  test("a sketch for MySQL_MariaDB_Generic", async () => {
    const { lines } = await run(readFixture("style-generic"));
    expect(lines).toEqual(["columns 2", "north 42.5", "south 310", "spare -", "[SQL] again 1", ""]);
  });

  test("a sketch for 1.0 that includes WiFi.h uses it, with no header edited", async () => {
    const sketch = readFixture("style-1.0").replace('#include "mysql.h"', '#include "WiFi.h"\n$&');
    expect((await run(sketch, WIFI)).lines.join(" ")).toMatch(/^0 over Wi-Fi 1 0 1 name litres/);
  });

  test("a copy in the sketch's src/ builds and runs, native only and silent", async () => {
    const library = [...(await readLibraryFiles("sketch"))].filter(([path]) => path !== "LICENSE");
    const include =
      '#define MYSQL_DIRECT_NATIVE_ONLY\n#define MYSQL_DIRECT_SILENT\n#include "src/MySQL_Direct/MySQL_Direct.h"';
    const files = Object.fromEntries([
      ["a.ino", readExample("Connect").replace("#include <MySQL_Direct.h>", include)],
      ...library.map(([path, content]) => [`src/MySQL_Direct/${path}`, String(content)]),
    ]);
    expect((await run({ files }, { seconds: 3 })).serial).toMatch(/^The login works\.\r\n\d+\.\d+\S*\r\n$/);
  });

  test("statements of every length around the buffer's, and an error that is longer", async () => {
    expect((await runBoardTest("l")).lines).toEqual([`Error: 1644 = ${"a".repeat(128)}`, "a".repeat(122)]);
  });

  test("a row that SRAM cannot hold is an error, and the next query works", async () => {
    const error = expect.stringContaining("Error: 2008");
    expect((await runBoardTest("h", { continuesOnFullHeap: true })).lines).toEqual([error, "0", error, "0", "in step"]);
  });

  test("failed logins and cursors leave the heap empty", async () => {
    expect(await runBoardTest("r")).toMatchObject({ lines: ["80"], heapInUse: 0 });
  });

  test.each([
    [4000, ["1", "4"]],
    // Ten seconds of silence, and one in which the Ethernet library waits for the socket to close.
    [20_000, [expect.stringContaining("Error: 2901"), "0", "11"]],
  ])("a reply after %i ms", async (delayMs, outcome) => {
    const { lines } = await runBoardTest("s", { onLine: (_, board) => board.control({ link: { delayMs } }) });
    expect(lines).toEqual(outcome);
  });
});

describe.skipIf(shouldSkipMySql())("MySQL", () => {
  const { run: runUnchanged, server } = useExampleDatabase(startMySql);
  const run: Run = (sketch, options) => {
    const fingerprint = computeFingerprint(readFileSync(join(server().directory, "data", "public_key.pem"), "utf8"));
    const pin = `${/\bmy_conn\b/.test(String(sketch)) ? "my_conn" : "conn"}.pin_server_key(F("${fingerprint}"));`;
    return runUnchanged(String(sketch).replace("void setup() {", `$& ${pin}`), options);
  };

  test("a sketch without the key is told what to do", async () => {
    const { lines } = await runUnchanged(readExample("Connect"), { seconds: 3 });
    expect(lines).toEqual([expect.stringMatching(/^Error: 2906 = .*Run Test Connection/)]);
  });

  test("with too little memory a login is an error; with 860 bytes RSA works", async () => {
    const { lines, memory } = await run(readFixture("board"), { serialInput: "m" });
    expect(lines[0]).toBe("0");
    expect(Number(lines[1])).toBeGreaterThan(800);
    expect(Number(lines[1])).toBeLessThanOrEqual(860);
    expect(memory.free).toBeGreaterThan(0);
  });

  testBothInterfaces(run);

  test("a logger on a Mega resumes after the server restarts, with no heap", async () => {
    let stored = 0;
    const { lines, memory } = await run(readExample("Insert"), {
      board: "mega",
      onLine: (line, board) => line.startsWith("Stored") && (++stored === 1 ? server().restart() : board.stop()),
    });
    expect(lines).toEqual([expect.stringContaining("Stored"), expect.stringContaining("Stored")]);
    expect(memory.heap).toBe(0);
  });
});
