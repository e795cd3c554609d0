import { setTimeout as sleep } from "node:timers/promises";
import type { Program } from "../../extension/src/simulator/engine";
import type {
  Controls,
  Endpoint,
  LinkSettings,
  Notice,
  ProtocolExchange,
  Route,
  RunOutcome,
} from "../../extension/src/simulator/types";
import { VirtualBoard } from "../../extension/src/simulator/virtual-board";
import { type BuildOptions, buildFirmware, type TestFirmware, type TestSketch } from "./firmware-build";

export { type BuildOptions, buildFirmware, type TestFirmware, type TestSketch };

export interface RunOptions {
  /** Takes every connection to port 3306, whatever address or name the sketch uses. Must be on loopback. */
  server?: Endpoint;
  /** The addresses that are routed to `server`, instead of any on port 3306. */
  aliases?: Route["aliases"];
  /** Board time; 10 by default. */
  seconds?: number;
  /** Ends the run at the first serial line that matches. */
  until?: string | RegExp;
  link?: Partial<LinkSettings>;
  pins?: Controls["pins"];
  sensors?: Controls["sensors"];
  epochMs?: number;
  serialInput?: string;
  /** A reply within this much real time takes 1 ms of board time, and a slower one its real time. 2000 by default. */
  replyTimeoutMs?: number;
  /** Lets the sketch see NULL from a full heap, where the run would end as `out-of-memory`. */
  continuesOnFullHeap?: boolean;
  /** The simulation pauses during the call, so it can restart the server, or call `board.control` or `board.stop`. */
  onLine?(line: string, board: VirtualBoard): unknown;
}

export interface FirmwareRun extends RunOutcome {
  flash: number;
  serial: string;
  /** The finished lines of `serial`, without their line ends. */
  lines: string[];
  /** Logins and commands too. */
  exchanges: ProtocolExchange[];
  statements: ProtocolExchange[];
  /** The text of each statement. */
  sql: string[];
  notices: Notice[];
}

export async function runFirmware(
  built: Pick<TestFirmware, "chip" | "firmware"> | { program: Program },
  options: RunOptions = {},
): Promise<FirmwareRun> {
  const { server, aliases = [{ port: 3306 }], seconds = 10, until, link, pins, replyTimeoutMs = 2000 } = options;
  if (server && !/^(127\.|::1$)/.test(server.host)) throw new Error(`Tests may not connect to ${server.host}.`);
  let serial = "";
  let partialLine = "";
  const lines: string[] = [];
  const exchanges = new Map<number, ProtocolExchange>();
  const notices: Notice[] = [];

  async function onSerial(text: string): Promise<void> {
    serial += text;
    partialLine += text;
    if (!text.endsWith("\n")) return;
    const line = partialLine.replace(/\r?\n$/, "");
    partialLine = "";
    lines.push(line);
    const reaction = options.onLine?.(line, board);
    // What the reaction did to a connection must reach the board before the simulation continues.
    if (reaction instanceof Promise) await reaction.then(() => sleep(5));
    if (typeof until === "string" ? line.includes(until) : until?.test(line)) board.stop();
  }

  const program: Program =
    "program" in built ? built.program : { engine: "avr", chip: built.chip, firmware: built.firmware };
  const setup = {
    program,
    route: server && { server: { host: server.host, port: server.port }, aliases },
    controls: { link, pins, sensors: options.sensors, serial: options.serialInput },
    continuesOnFullHeap: options.continuesOnFullHeap,
    epochMs: options.epochMs,
    seconds,
    replyTimeoutMs,
  };
  const board: VirtualBoard = new VirtualBoard(setup, async (event) => {
    if (event.type === "serial") await onSerial(event.text);
    if (event.type === "exchange") exchanges.set(event.exchange.id, event.exchange);
    if (event.type === "notice") notices.push(event.notice);
  });
  const outcome = await board.run();
  const statements = [...exchanges.values()].filter(({ kind }) => kind === "query");
  const sql = statements.map(({ text }) => text);
  return {
    ...outcome,
    flash: program.engine === "avr" ? program.firmware.flash.length : 0,
    serial,
    lines,
    exchanges: [...exchanges.values()],
    statements,
    sql,
    notices,
  };
}

export async function runSketch(sketch: TestSketch, options: BuildOptions & RunOptions = {}): Promise<FirmwareRun> {
  return runFirmware(await buildFirmware(sketch, options), options);
}
