import { LoopTimer } from "../../loop-timer";
import type { Controls, Fault, FaultCause, Leak } from "../../types";
import type { CoreIssue, CoreIssueCause } from "../core-issues";
import type { CoreModel } from "../core-models";
import { STACK_TOP } from "../layout";
import type { HostChannel, SketchMessage, SliceReport, ThreadSetup, TimeSlice } from "../messages";
import { CallbackContext } from "./callback-context";
import { SketchClock } from "./clock";
import { DelayCallers } from "./delay-callers";
import { type BootCause, Crash, captureStackTrace, Restart } from "./exceptions";
import { GuardedMemory } from "./guarded-memory";
import { Heap } from "./heap";
import { createHostCalls } from "./host-calls";
import { createLibcCalls } from "./libc-calls";
import { MemorySections } from "./memory-sections";
import { NetworkInterface } from "./network-interface";
import { PinBank } from "./pin-bank";
import { SerialPort } from "./serial-port";
import { Storage } from "./storage";

const BOOT_MICROS = 100_000;
const TIME_SYNC_MICROS = 200_000;
const MAX_NON_FATAL_FAULTS = 2000;
const MESSAGE_WORK_MS = 0.1;
/** A NULL dereference within this time after a failed allocation is attributed to that failure. */
const ALLOCATION_FAULT_WINDOW_MICROS = 10_000;

/** What core/runtime/start.cpp and the linker export. */
interface Exports {
  readonly memory: WebAssembly.Memory;
  readonly __heap_base: WebAssembly.Global;
  readonly __stack_pointer: WebAssembly.Global;
  readonly __indirect_function_table: WebAssembly.Table;
  setup(): void;
  loop(): void;
  call(callback: number, argument: number): void;
  rtcStart(): number;
  rtcEnd(): number;
}

/** Boots the sketch and runs it until `exchange` throws. */
export class SketchRunner implements HostChannel {
  readonly coreModel: CoreModel;
  readonly clock: SketchClock;
  readonly callbacks: CallbackContext;
  /** The `_scheduled` callbacks of `Ticker` that are due, by timer id. They run after loop(). */
  readonly scheduledCallbacks = new Map<number, () => void>();
  readonly sections: MemorySections;
  readonly networkInterface: NetworkInterface;
  readonly serial: SerialPort;
  readonly pins: PinBank;
  readonly storage = new Storage();
  readonly memory: GuardedMemory;
  heap: Heap;
  sensors: Controls["sensors"] = {};
  boot: BootCause = "power-on";
  isTimeSynced = false;
  stackPeak = 0;
  private readonly exports: Exports;
  private readonly loopTimer = new LoopTimer(() => this.clock.micros / 1000);
  private readonly delayCallers: DelayCallers;
  private readonly messages: SketchMessage[] = [];
  private readonly measuredDepths = new Set<number>();
  /** The first issue of each cause. */
  private readonly coreIssues = new Map<CoreIssueCause, CoreIssue>();
  private readonly reportedFaultSites = new Set<string>();
  private nonFatalFaults = 0;
  private messageCount = 0;
  private failed: { readonly bytes: number; readonly micros: number } | undefined;
  /** The longest uptime before the sketch restarted the board or put it into deep sleep. */
  private maxUptimeMicros: number | undefined;
  private seed = 0x2545f491;

  constructor(
    private readonly setup: ThreadSetup,
    private readonly exchange: (report: SliceReport) => TimeSlice,
  ) {
    this.coreModel = setup.coreModel;
    this.clock = new SketchClock(setup.coreModel, this, setup.fastForwardsIdleTime);
    const { core } = setup.coreModel;
    this.callbacks = new CallbackContext(core, this.clock, (cause) => this.reportIssue(cause));
    this.networkInterface = new NetworkInterface(core, this.clock, this.callbacks, this);
    this.serial = new SerialPort(this.clock, this);
    this.pins = new PinBank(setup.coreModel, this.clock);
    this.delayCallers = new DelayCallers(setup.module);
    const imports = {
      board: createHostCalls(this),
      wasi_snapshot_preview1: createLibcCalls(this),
    } as WebAssembly.Imports;
    const module = new WebAssembly.Module(setup.module as Uint8Array<ArrayBuffer>);
    this.exports = new WebAssembly.Instance(module, imports).exports as unknown as Exports;
    this.sections = new MemorySections(setup.module, this.exports.__indirect_function_table, core.system);
    this.memory = new GuardedMemory(this.exports.memory.buffer, this.exports.__heap_base.value);
    this.heap = new Heap(this.memory, setup.coreModel);
  }

  get epochMicros(): number {
    return 1000 * this.setup.epochMs + this.clock.micros;
  }

  run(first: TimeSlice): never {
    this.begin(first);
    for (let restart = new Restart("power-on"); ; ) {
      try {
        this.runFrom(restart);
      } catch (error) {
        if (!(error instanceof Restart)) this.halt(this.toFault(error));
        this.loopTimer.endPass();
        restart = error;
        this.reportRestart(restart);
      }
    }
  }

  postMessage(message: SketchMessage): void {
    this.messages.push(message);
    this.messageCount++;
  }

  yieldToHost(): void {
    const { heap, clock } = this;
    const peak = heap.takePeak();
    const free = this.coreModel.heapBytes - heap.staticBytes - peak;
    const report: SliceReport = {
      micros: clock.micros,
      messages: this.messages.splice(0),
      peaks: { static: heap.staticBytes, heap: peak, stack: this.stackPeak, free },
      metrics: {
        heapInUse: heap.inUse,
        lastPassMs: clock.lastPassMs,
        maxLoopMs: this.loopTimer.maxLoopMs,
        workMs: clock.workMs + this.messageCount * MESSAGE_WORK_MS,
      },
      leak: this.leak,
      coreIssues: [
        ...this.coreIssues.values(),
        ...(this.networkInterface.station.issue ? [this.networkInterface.station.issue] : []),
      ],
      backlogs: new Map(Array.from(this.networkInterface.sockets, ([id, { received }]) => [id, received.length])),
    };
    let slice = this.exchange(report);
    while (slice.requestsStackTrace) slice = this.exchange({ ...report, messages: [], trace: captureStackTrace() });
    this.begin(slice);
  }

  call(callback: number, argument: number): void {
    this.exports.call(callback, argument);
  }

  reportIssue(cause: CoreIssueCause): void {
    if (!this.coreIssues.has(cause)) this.coreIssues.set(cause, { cause, trace: captureStackTrace() });
  }

  delay(micros: number): void {
    const isSketchDelay = micros > 0 && this.delayCallers.isSketchDelay(this.exports.__stack_pointer.value, micros);
    if (isSketchDelay) this.loopTimer.pause();
    this.clock.wait(micros);
    if (isSketchDelay) this.loopTimer.resume();
  }

  /** Xorshift, so that runs repeat exactly. */
  random(): number {
    this.seed ^= this.seed << 13;
    this.seed ^= this.seed >>> 17;
    this.seed ^= this.seed << 5;
    return this.seed;
  }

  startTimeSync(): void {
    // configTime() of the ESP32 core does so.
    this.networkInterface.station.startStack();
    this.clock.startTimer(TIME_SYNC_MICROS, 0, () => {
      if (this.networkInterface.isOnline) this.isTimeSynced = true;
      else this.startTimeSync();
    });
  }

  allocate(oldAddress: number, requestedBytes: number, mustSucceed: boolean): number {
    const address = this.heap.allocate(oldAddress, requestedBytes);
    if (address !== 0) return address;
    if (mustSucceed) throw new Crash("no-room", requestedBytes);
    this.failed = { bytes: requestedBytes, micros: this.clock.micros };
    this.postMessage({
      type: "failed-allocation",
      requestedBytes,
      heapBytes: this.heap.inUse,
      trace: captureStackTrace(),
    });
    this.yieldToHost();
    return 0;
  }

  /** An out-of-bounds read only yields a wrong value on the chip, so the run continues. */
  onBadAccess(address: number, isWrite: boolean): void {
    const cause = this.memory.classifyAccess(address, isWrite);
    if (isWrite || cause === "null-read" || cause === "wild-pointer") throw new Crash(cause);
    this.onNonFatalFault(cause);
  }

  onNonFatalFault(cause: FaultCause): void {
    if (++this.nonFatalFaults > MAX_NON_FATAL_FAULTS) return;
    const trace = captureStackTrace();
    const site = trace.addresses.slice(0, 4).join();
    if (!this.reportedFaultSites.has(site)) this.postMessage({ type: "non-fatal-fault", fault: { cause, trace } });
    this.reportedFaultSites.add(site);
  }

  /** Returns the address below which the stack is worth measuring again. */
  measureStack(stackPointer: number): number {
    const { stackBytes } = this.coreModel;
    if (!this.measuredDepths.has(stackPointer)) {
      this.measuredDepths.add(stackPointer);
      this.stackPeak = Math.max(this.stackPeak, this.memory.stackBytes(stackPointer));
      if (this.stackPeak > stackBytes) throw new Crash("stack-overflow");
    }
    return Math.max(stackPointer, STACK_TOP - stackBytes);
  }

  /** A leak is not reported when the sketch restarts the board before the heap is full. */
  private get leak(): Leak | undefined {
    const { micros, bootMicros } = this.clock;
    const leak = this.heap.findLeak(micros / 1000);
    const uptimeMicros = this.maxUptimeMicros;
    const restartsFirst =
      leak &&
      uptimeMicros !== undefined &&
      micros - bootMicros < 2 * uptimeMicros &&
      leak.secondsLeft * 1e6 > uptimeMicros;
    return restartsFirst ? undefined : leak;
  }

  private begin({ limitMicros, messages }: TimeSlice): void {
    this.clock.limitMicros = limitMicros;
    for (const each of messages) {
      this.clock.noteActivity();
      if (each.type === "serial") this.serial.input.add(each.bytes);
      else if (each.type === "millis") this.clock.setMillis(each.millis);
      else if (each.type !== "inputs") this.networkInterface.handleMessage(each);
      else {
        this.sensors = each.inputs.sensors;
        this.pins.set(each.inputs);
      }
    }
  }

  private runFrom({ boot, sleepMicros }: Restart): never {
    const { exports, memory, clock } = this;
    exports.__stack_pointer.value = STACK_TOP;
    const rtcStart = exports.rtcStart();
    const rtcBytes = Buffer.from(memory.bytes.subarray(rtcStart, boot === "deep-sleep" ? exports.rtcEnd() : rtcStart));
    this.networkInterface.reset();
    this.pins.reset();
    this.scheduledCallbacks.clear();
    this.serial.baud = 0;
    this.yieldToHost();
    memory.reset();
    memory.bytes.set(rtcBytes, rtcStart);
    this.heap = new Heap(memory, this.coreModel);
    this.boot = boot;
    // The clock of an ESP32 keeps running in deep sleep, and that of an ESP8266 does not.
    if (this.coreModel.yieldWithinMs) this.isTimeSynced = false;
    clock.boot(boot === "power-on" ? 0 : sleepMicros + BOOT_MICROS);
    exports.setup();
    for (;;) {
      this.heap.endPass(clock.micros / 1000);
      if (this.serial.available > 0 && this.setup.fastForwardsIdleTime) clock.noteActivity();
      clock.endPass();
      this.loopTimer.startPass();
      exports.loop();
      for (const [id, callback] of [...this.scheduledCallbacks]) if (this.scheduledCallbacks.delete(id)) callback();
      this.loopTimer.endPass();
    }
  }

  private reportRestart(restart: Restart): void {
    const { boot, sleepMicros } = restart;
    if (boot === "watchdog") {
      const seconds = this.clock.watchdogMicros / 1e6;
      const missingCall = this.coreModel.yieldWithinMs
        ? "delay(), yield() or the end of loop()"
        : "esp_task_wdt_reset()";
      const message = `The watchdog reset the board after ${seconds} seconds without ${missingCall}.`;
      this.postMessage({ type: "watchdog", message, trace: captureStackTrace(restart) });
      return;
    }
    this.maxUptimeMicros = Math.max(this.maxUptimeMicros ?? 0, this.clock.micros - this.clock.bootMicros);
    const sleep = Number.isFinite(sleepMicros) ? `for ${sleepMicros / 1e6} seconds` : "with no timer to wake it";
    const message = boot === "restart" ? "The sketch restarted the board." : `The board went into deep sleep ${sleep}.`;
    this.postMessage({ type: "notice", kind: "restart", message });
  }

  private toFault(error: unknown): Fault {
    const cause = error instanceof Crash ? error.fault : this.classifyTrap(error);
    if (!cause) throw error;
    const { failed } = this;
    const isFromFailure =
      cause.startsWith("null-") && failed && this.clock.micros - failed.micros < ALLOCATION_FAULT_WINDOW_MICROS;
    const requestedBytes = isFromFailure ? failed.bytes : (error as Partial<Crash>).requestedBytes;
    return { cause, trace: captureStackTrace(error as Error), requestedBytes };
  }

  private classifyTrap(error: unknown): FaultCause | undefined {
    if (error instanceof RangeError && /call stack/.test(error.message)) return "stack-overflow";
    if (!(error instanceof WebAssembly.RuntimeError)) return undefined;
    if (this.exports.__stack_pointer.value >>> 0 > STACK_TOP) return "stack-overflow";
    if (/memory access/.test(error.message)) return "wild-pointer";
    if (/by zero|unrepresentable/.test(error.message)) return "division-by-zero";
    return /unreachable/.test(error.message) ? "undefined" : "wild-jump";
  }

  private halt(fault: Fault): never {
    this.postMessage({ type: "fault", fault });
    for (;;) this.yieldToHost();
  }
}
