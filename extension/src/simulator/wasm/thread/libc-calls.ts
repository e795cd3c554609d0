import { Crash } from "./exceptions";
import type { SketchRunner } from "./sketch-runner";

const [SUCCESS, BAD_FILE] = [0, 8];
const REAL_TIME_CLOCK = 0;

/** The WASI calls of the C library. It gets a clock and a console; every other call fails with EBADF. */
export function createLibcCalls(board: SketchRunner): Record<string, unknown> {
  const word = (address: number): Buffer => board.memory.getCheckedRange(address, 4, true);
  const calls: Record<string, (...values: never[]) => number> = {
    clock_time_get: (clock: number, _precision: bigint, result: number) => {
      board.clock.poll();
      const uptime = board.clock.micros - board.clock.bootMicros;
      const micros = clock === REAL_TIME_CLOCK && board.isTimeSynced ? board.epochMicros : uptime;
      board.memory.getCheckedRange(result, 8, true).writeBigUInt64LE(BigInt(Math.round(micros)) * 1000n);
      return SUCCESS;
    },
    fd_write: (file: number, parts: number, count: number, result: number) => {
      if (file !== 1 && file !== 2) return BAD_FILE;
      let written = 0;
      for (let at = parts; at < parts + 8 * count; at += 8) {
        const bytes = board.memory.getCheckedRange(word(at).readUInt32LE(), word(at + 4).readUInt32LE(), false);
        board.serial.write(bytes);
        written += bytes.length;
      }
      word(result).writeUInt32LE(written);
      return SUCCESS;
    },
    environ_sizes_get: (count: number, bytes: number) => {
      word(count).fill(0);
      word(bytes).fill(0);
      return SUCCESS;
    },
    random_get: (bytes: number, size: number) => {
      const target = board.memory.getCheckedRange(bytes, size, true);
      target.set(target.map(() => board.random()));
      return SUCCESS;
    },
    proc_exit: () => {
      throw new Crash("abort");
    },
  };
  return new Proxy(calls, { get: (_, name: string) => calls[name] ?? ((): number => BAD_FILE) });
}
