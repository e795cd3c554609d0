import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { getPackagePath } from "../../extension/src/project/package-root";
import { NetworkFaultInjector } from "../../extension/src/rehearsal/runner/network-fault-injector";
import { SCENARIOS } from "../../extension/src/rehearsal/scenarios";
import type { TcpClient } from "../../extension/src/simulator/network/tcp";
import { SimulationClock } from "../../extension/src/simulator/simulation-clock";

it("has every scenario in the manual, under an id of its own", () => {
  const manual = readFileSync(getPackagePath("docs", "rehearsal.md"), "utf8");
  const ids = SCENARIOS.map(({ id }) => id);
  expect(ids.filter((id, at) => !manual.includes(`\`${id}\``) || ids.indexOf(id) !== at)).toEqual([]);
});

function createPacket(sequence: number, payload: Buffer): Buffer {
  const header = Buffer.from([0, 0, 0, sequence]);
  header.writeUIntLE(payload.length, 0, 3);
  return Buffer.concat([header, payload]);
}

const OK = Buffer.from([0, 1, 0, 2, 0, 0, 0]);

/** A board that has logged in through the fault injector, and the bytes that each end has received since. */
function createLoggedInLink() {
  const clock = new SimulationClock();
  const faultInjector = new NetworkFaultInjector(clock, () => {});
  const seen = { server: 0, board: 0, closeReasons: [] as string[] };
  const board = {
    shield: { ownAddress: "", arpTimeoutMs: 1000, tcpTimeoutMs: 30_000 },
    onData: (bytes: Buffer) => (seen.board += bytes.length),
    onClosed: (reason: string) => seen.closeReasons.push(reason),
  } as unknown as TcpClient;
  let server: TcpClient;
  const link = faultInjector.connect(board, (end) => {
    server = end;
    return { send: (bytes) => (seen.server += bytes.length), onRead() {}, finish() {}, abort() {} };
  });
  server.onData(createPacket(0, Buffer.from([10])));
  link.send(createPacket(1, Buffer.alloc(40)));
  server.onData(createPacket(2, OK));
  Object.assign(seen, { server: 0, board: 0 });
  const advanceClock = (ms: number) => {
    clock.skip(ms * 16_000);
    clock.runDueEvents();
  };
  return { faultInjector, link, server, seen, advanceClock };
}

it("cuts an exchange at its point however the request is split, and tells the board only once it sends", () => {
  const points = fc.constantFrom("within-request", "after-request", "within-reply", "after-reply");
  const property = fc.property(points, fc.nat(300), fc.integer({ min: 1, max: 80 }), (point, padding, pieceBytes) => {
    const { faultInjector, link, server, seen, advanceClock } = createLoggedInLink();
    const [request, reply] = [
      createPacket(0, Buffer.from(`\x03INSERT INTO t VALUES ('${"x".repeat(padding)}')`)),
      createPacket(1, OK),
    ];
    faultInjector.plannedCut = { point, statementKey: "insert t" };
    for (let at = 0; at < request.length; at += pieceBytes) link.send(request.subarray(at, at + pieceBytes));
    expect(seen.server === request.length).toBe(point !== "within-request");
    if (point !== "within-request") server.onData(reply);
    expect(seen.board).toBe({ "within-reply": 5, "after-reply": reply.length }[point] ?? 0);
    expect(faultInjector.dropsPackets).toBe(true);
    faultInjector.clearFaults();
    advanceClock(10);
    expect(seen.closeReasons).toEqual(point === "within-request" ? ["closed"] : []);
    link.send(request);
    advanceClock(10);
    expect(seen.closeReasons).toEqual(["closed"]);
  });
  fc.assert(property, { seed: 16, numRuns: 200 });
});
