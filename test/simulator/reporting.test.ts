import fc from "fast-check";
import { expect, it } from "vitest";
import { formatClockTime, formatDuration } from "../../extension/src/base/format";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { demangleSymbol } from "../../extension/src/simulator/diagnostics/avr-symbols";
import { RunLog } from "../../extension/src/simulator/run-log";
import { createRoute } from "../../extension/src/simulator/sketch-target";
import { Transcript } from "../../extension/src/simulator/transcript";

it("downsamples the memory plot of a long run without losing a peak", () => {
  const steps = fc.array(fc.tuple(fc.nat(100_000), fc.nat(2000)), { minLength: 700, maxLength: 2000 });
  fc.assert(
    fc.property(steps, (readings) => {
      const log = new RunLog();
      let ms = 0;
      for (const [gap, heap] of readings) {
        ms += gap;
        log.add({ type: "memory", sample: { ms, static: 9, heap, stack: 1, free: 2038 - heap } });
      }
      const { samples } = log.record;
      expect(samples.length).toBeLessThanOrEqual(200);
      expect(samples.at(-1)?.ms).toBe(ms);
      expect(Math.max(...samples.map(({ heap }) => heap))).toBe(Math.max(...readings.map(([, heap]) => heap)));
    }),
    { seed: 3, numRuns: 20 },
  );
});

it("counts a notice that repeats", () => {
  const log = new RunLog();
  for (const ms of [5, 9]) log.add({ type: "notice", notice: { kind: "refused", message: "No.", ms } });
  expect(log.record.notices).toEqual([{ kind: "refused", message: "No.", ms: 5, count: 2 }]);
});

it("prints whole serial lines, without control characters", () => {
  const lines: string[] = [];
  const transcript = new Transcript((line) => lines.push(line));
  for (const text of ["a\t", "\x1b[2Jb\r\n", "end"]) transcript.add({ type: "serial", text, ms: 0 });
  transcript.finish();
  expect(lines).toEqual(["a\t\ufffd[2Jb", "end"]);
});

it("formats times", () => {
  expect([1250.9, 3_600_000].map(formatClockTime)).toEqual(["0:01.250", "1:00:00.000"]);
  expect([0.012, 1, 90, 9000].map(formatDuration)).toEqual(["12 milliseconds", "1 second", "90 seconds", "2.5 hours"]);
});

it("reads C++ symbols", () => {
  const symbols = [
    "malloc",
    "_Z6recordv",
    "_ZL4sendPKc",
    "_ZN5Print5writeEPKhj",
    "_ZNK6String6lengthEv",
    "_ZN6StringD2Ev",
  ];
  expect(symbols.map(demangleSymbol)).toEqual([
    "malloc",
    "record",
    "send",
    "Print::write",
    "String::length",
    "String::~String",
  ]);
});

it("routes only what the sketch's connect calls name", async () => {
  const analyze = await loadAnalyzer();
  const aliases = (args: string) => {
    const text = `#include <MySQL_Direct.h>\nMySQL_Connection c(0);\nvoid setup() { c.connect(${args}, "u", "p"); }`;
    const { model } = analyze({ sources: { main: "a.ino", files: [{ path: "a.ino", text }] } });
    return createRoute(model, { host: "127.0.0.1", port: 5000 }).aliases;
  };
  expect(aliases("IPAddress(192, 0, 2, 1), 3307")).toEqual([{ host: "192.0.2.1", port: 3307 }]);
  expect(aliases("lookUp(), 3307")).toEqual([{ port: 3307 }]);
  expect(aliases('"db.example", readPort()')).toEqual([3306, 5000].map((port) => ({ host: "db.example", port })));
});
