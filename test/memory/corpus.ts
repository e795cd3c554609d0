import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Analysis } from "../../extension/src/analysis/analysis";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { getPackagePath } from "../../extension/src/project/package-root";
import { findSymbol } from "../../extension/src/simulator/firmware";
import type { MemoryUse } from "../../extension/src/simulator/types";
import { findBoard } from "../../extension/src/targets/find-board";
import type { LibraryId } from "../../extension/src/targets/libraries";
import type { TestServer } from "../testbed/database-server";
import { buildFirmware, runFirmware, type TestFirmware } from "../testbed/firmware";
import { CORPUS_SCHEMA } from "./corpus-database";

export type SketchSet = "calibration" | "held-out";

export interface Trial {
  name: string;
  text: string;
  board: "uno" | "mega";
  library: LibraryId;
}

export interface Measurement extends MemoryUse {
  /** The sketch crashed, failed an allocation, or leaks in every iteration. */
  runsOut: boolean;
  statements: number;
}

export function loadSketches(set: SketchSet): { name: string; text: string }[] {
  const directory = getPackagePath("test", "memory", "fixtures", set);
  return readdirSync(directory)
    .sort()
    .map((file) => ({ name: file.replace(/\.ino$/, ""), text: readFileSync(join(directory, file), "utf8") }));
}

/** For a MariaDB server, unless `server` says otherwise. */
export async function estimateMemory({ text, board, library }: Trial, server = "MariaDB"): Promise<Analysis> {
  return (await loadAnalyzer())({
    sources: { main: "sketch.ino", files: [{ path: "sketch.ino", text }] },
    board: findBoard(board),
    library,
    schemaFiles: [
      {
        path: "garden.sql",
        text: `-- Server version ${server === "MySQL" ? "9.7.0" : "10.11.0-MariaDB"}\n${CORPUS_SCHEMA}`,
      },
    ],
  });
}

export async function measureMemory(
  { text, board }: Trial,
  server: TestServer,
  libraries: string[],
): Promise<Measurement> {
  let built;
  try {
    built = await buildFirmware(text, { board, libraries });
  } catch (error) {
    // The linker refuses globals that outgrow the SRAM, which starts at 0x100 on the Uno, and says where they end.
    const end = /address 0x80(\w+) .* is not within region `data'/.exec(String(error))?.[1];
    if (!end || board !== "uno") throw error;
    const used = Number.parseInt(end, 16) - 0x100;
    return { static: used, heap: 0, stack: 0, free: 2048 - used, runsOut: true, statements: 0 };
  }
  const run = await runFirmware(built, {
    server,
    seconds: 12,
    pins: { A0: 1023, A1: 1023, A2: 1023, A3: 1023 },
    serialInput: "the hose by the gate leaks\n",
  });
  const runsOut = run.stop !== "time" || run.failedAllocations > 0 || run.leak !== undefined;
  return { ...run.memory, runsOut, statements: run.sql.length };
}

/**
 * How much smaller the test Ethernet driver's globals are than the official library's, for which the estimate is made:
 * the estimate of a sketch that does nothing but use the network, less the compiler's figure for it.
 */
export async function measureDriverShortfall({ text, board }: Trial, libraries: string[]): Promise<number> {
  const address = /Ethernet\.begin\(mac\)/.test(text) ? "" : ", IPAddress(192, 0, 2, 50)";
  const hasUdp = text.includes("EthernetUDP");
  const floor = `#include <Ethernet.h>
${hasUdp ? "EthernetUDP udp;" : ""}
byte mac[] = {2, 0, 0, 0, 0, 1};
EthernetClient client;
void setup() {
  Serial.begin(9600);
  Ethernet.begin(mac${address});
  client.connect(IPAddress(192, 0, 2, 10), 3306);
  ${hasUdp ? "udp.begin(8888); udp.parsePacket();" : ""}
}
void loop() { Serial.write(client.read()); }`;
  const { budget } = await estimateMemory({ name: "floor", text: floor, board, library: "bundled" });
  const built = await buildFirmware(floor, { board, libraries });
  const ownTable = await buildFirmware(text, { board, libraries }).then(getUdpTableBytes, () => 0);
  return budget.static - (built.static - getUdpTableBytes(built)) - ownTable;
}

/** The compiler keeps this part of the test driver in some builds and not in others, so it is left out of both. */
function getUdpTableBytes({ firmware }: TestFirmware): number {
  return findSymbol(firmware, "_ZTV3UDP")?.size ?? 0;
}
