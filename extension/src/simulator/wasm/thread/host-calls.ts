import { readSensor } from "../../stubs/sensors";
import type { FaultCause } from "../../types";
import { BOOT_CAUSES, Crash, Restart } from "./exceptions";
import { createNetworkCalls } from "./network-calls";
import { convertFormat } from "./printf-format";
import type { SketchRunner } from "./sketch-runner";

export type HostCalls = Record<string, (...values: number[]) => unknown>;

/** In the order of `BoardFault` in core/runtime/checks.h. */
const FAULTS: readonly FaultCause[] = ["missing-return", "abort"];
/** In the order of `BoardFeature` in core/arduino/board_host.h. */
const UNSUPPORTED_FEATURES = [
  "The sketch started a FreeRTOS task. The virtual board runs only setup() and loop(), so the run says nothing about that task.",
  "A secure client tried to connect, and failed: the virtual board has no TLS. MySQL starts in plain text, so its connection needs a plain WiFiClient, unless the sketch calls use_tls(); leave that out to try the rest.",
  "The sketch used Mbed TLS, which the virtual board lacks, so that call failed. A login that needs TLS or RSA can be tried with MySQL Direct.",
];
/** In the order of `BoardCallbackKind` in core/arduino/board_host.h. */
const CALLBACK_KINDS = ["ticker", "interrupt", "after-loop"] as const;
const PIN_MICROS = 1;
const ANALOG_MICROS = 100;

/** Implements core/arduino/board_host.h and the imports of core/runtime. No call reaches a real file or socket. */
export function createHostCalls(board: SketchRunner): HostCalls {
  return {
    ...createSystemCalls(board),
    ...createPortCalls(board),
    ...createNetworkCalls(board),
    ...createFormatCalls(board),
    ...createMemoryCalls(board),
  };
}

function createSystemCalls(board: SketchRunner): HostCalls {
  const { clock, callbacks, scheduledCallbacks } = board;
  const wait = (micros: number): void => {
    if (micros === 0) clock.poll();
    board.delay(callbacks.getDelayMicros(micros));
  };
  return {
    board_tick: (blocks) => clock.tick(blocks),
    board_micros: () => callbacks.readClock(),
    board_wait: wait,
    board_yield: (): void => {
      callbacks.checkYield();
      wait(0);
    },
    board_busy: (micros) => clock.spend(micros),
    board_start_timer: (micros, period, callback, argument, kindIndex): number => {
      const kind = CALLBACK_KINDS[kindIndex] ?? "ticker";
      const call = (): void => board.call(callback, argument);
      const id = clock.startTimer(micros, period, () => {
        if (kind !== "after-loop") return callbacks.run(kind, call);
        scheduledCallbacks.set(id, call);
        clock.noteActivity();
      });
      return id;
    },
    board_stop_timer: (id): void => {
      clock.stopTimer(id);
      scheduledCallbacks.delete(id);
    },
    board_set_watchdog: (micros) => clock.setWatchdog(micros),
    board_feed_watchdog: () => clock.feedWatchdog(),
    board_restart: (sleepMicros): never => {
      throw sleepMicros < 0 ? new Restart("restart") : new Restart("deep-sleep", sleepMicros || Infinity);
    },
    board_get_boot_cause: () => BOOT_CAUSES.indexOf(board.boot),
    board_random: () => board.random(),
    board_epoch: () => board.epochMicros / 1e6,
    board_start_time_sync: () => board.startTimeSync(),
    board_report_unsupported: (limit) =>
      board.postMessage({ type: "notice", kind: "model", message: UNSUPPORTED_FEATURES[limit] ?? "" }),
    board_fault: (fault): never => {
      throw new Crash(FAULTS[fault] ?? "abort");
    },
  };
}

function createPortCalls(board: SketchRunner): HostCalls {
  const { clock, callbacks, serial, pins } = board;
  return {
    board_serial_begin: (baud): void => {
      serial.baud = baud >>> 0;
    },
    board_serial_write: (bytes, size): void => {
      if (serial.baud === 0) return;
      callbacks.checkSerialWrite();
      serial.write(board.memory.getCheckedRange(bytes, size, false));
    },
    board_serial_available: () => serial.available,
    board_serial_read: (keep) => serial.read(!!keep),
    board_pin_mode: (pin, isOutput, pullsUp) => pins.change(pin, { isOutput: !!isOutput, pullsUp: !!pullsUp }),
    board_digital_write: (pin, level): void => {
      pins.change(pin, { written: !!level });
      clock.spend(PIN_MICROS);
    },
    board_digital_read: (pin): boolean => {
      clock.poll();
      return pins.readLevel(pin);
    },
    board_analog_read: (pin): number => {
      clock.spend(ANALOG_MICROS);
      return pins.readAnalog(pin);
    },
    board_on_edge: (pin, rising, falling, callback, argument) =>
      pins.change(pin, {
        edge: {
          rising: !!rising,
          falling: !!falling,
          handler: () => callbacks.run("interrupt", () => board.call(callback, argument)),
        },
      }),
    board_check_interrupt: (pin, handler): boolean => {
      board.sections.checkInterruptHandler(handler);
      if (!board.coreModel.core.system.pinsWithoutInterrupt.includes(pin)) return true;
      board.reportIssue("pin-without-interrupt");
      return false;
    },
    board_sensor: (name) => readSensor(board.sensors, board.memory.readCString(name)) ?? Number.NaN,
  };
}

function createFormatCalls(board: SketchRunner): HostCalls {
  const support = {
    hasC99Printf: board.coreModel.core.system.hasC99Printf,
    floatPrinting: board.coreModel.floatPrinting,
  };
  return {
    board_adapt_format: (format, values, buffer, bufferSize): number => {
      if (support.hasC99Printf && support.floatPrinting === "linked") return format;
      const { bytes } = board.memory;
      const adapted = convertFormat(bytes.toString("latin1", format, bytes.indexOf(0, format)), support);
      for (const cause of adapted.issues) board.reportIssue(cause);
      if (adapted.zeroedArguments.length === 0 || adapted.format.length >= bufferSize) return format;
      for (const { offset, size } of adapted.zeroedArguments) bytes.fill(0, values + offset, values + offset + size);
      bytes.write(`${adapted.format}\0`, buffer, "latin1");
      return buffer;
    },
  };
}

function createMemoryCalls(board: SketchRunner): HostCalls {
  const { storage, coreModel } = board;
  return {
    board_allocate: (old, size, mustSucceed) => board.allocate(old >>> 0, size >>> 0, !!mustSucceed),
    board_free: (block) => board.heap.release(block >>> 0),
    board_report_bad_access: (address, isWrite) => board.onBadAccess(address >>> 0, !!isWrite),
    board_get_flash_bounds: (startPointer, sizePointer): void => {
      const { start, end } = board.sections.flashBounds;
      board.memory.bytes.writeUInt32LE(start, startPointer);
      board.memory.bytes.writeUInt32LE(end - start, sizePointer);
    },
    board_report_narrow_read: (address): void => {
      if (board.sections.isInFlash(address)) throw new Crash("narrow-flash-read");
    },
    board_report_bad_index: () => board.onNonFatalFault("bad-index"),
    board_measure_stack: (address) => board.measureStack(address >>> 0),
    board_add_global: (address, size, file): void => {
      // The real core's own globals are already subtracted from `heapBytes`.
      if (!board.memory.readCString(file).startsWith("/core") && !board.sections.isInFlash(address))
        board.heap.staticBytes += size;
    },
    board_get_memory: (figure): number | undefined => {
      const { free, largestBlock, minFreeBytes, staticBytes } = board.heap;
      return [
        free,
        largestBlock,
        coreModel.heapBytes - staticBytes,
        minFreeBytes,
        coreModel.stackBytes - board.stackPeak,
      ][figure];
    },
    board_load: (key, offset, bytes, size): number => {
      const entry = storage.load(board.memory.readCString(key));
      const part = entry?.subarray(offset >>> 0, (offset >>> 0) + (size >>> 0));
      part?.copy(board.memory.getCheckedRange(bytes, part.length, true));
      return entry?.length ?? -1;
    },
    board_store: (key, offset, bytes, size) =>
      storage.store(board.memory.readCString(key), offset >>> 0, board.memory.getCheckedRange(bytes, size, false)),
    board_erase: (key, isPrefix) => storage.erase(board.memory.readCString(key), !!isPrefix),
  };
}
