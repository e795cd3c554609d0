import { StringDecoder } from "node:string_decoder";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { Secrets } from "../sql/mask";
import { AvrEngine } from "./avr/avr-engine";
import { mergePeaks } from "./avr/instrumentation/memory-meter";
import {
  type Engine,
  type EngineHost,
  type EngineMetrics,
  type EngineOptions,
  NO_INPUTS,
  type Program,
} from "./engine";
import type { ConnectionInterceptor } from "./network/tcp";
import { VirtualNetwork } from "./network/virtual-network";
import { SimulationClock } from "./simulation-clock";
import { SpeedLimit } from "./speed-limit";
import type { BoardEvent, ControlChange, Fault, MemoryUse, Notice, Route, RunOutcome, StackTrace } from "./types";
import { WasmEngine } from "./wasm/wasm-engine";

const DEFAULT_REPLY_TIMEOUT_MS = 250;
const MAX_NON_FATAL_FAULTS = 50;
/** A failed allocation of at most this size means that memory is exhausted, however small the heap is. */
const SMALL_BLOCK_BYTES = 64;

/** Plain data, so that it can be sent to a worker. */
export interface BoardSetup extends EngineOptions {
  readonly program: Program;
  /** Without a route, every connection is refused. */
  readonly route?: Route;
  /** Masked in the exchanges. */
  readonly secrets?: Secrets;
  /** The duration in board time. By default the board runs until it is stopped. */
  readonly seconds?: number;
  readonly controls?: ControlChange;
  /** The real time for which the simulation clock is held while the server's response is pending. */
  readonly replyTimeoutMs?: number;
  /** Lets the sketch handle a full heap itself, until it crashes. */
  readonly continuesOnFullHeap?: boolean;
  /** The wall-clock time at power-on; the current time by default. */
  readonly epochMs?: number;
}

/** A board on a virtual network, with either engine. It runs once; use `runSimulation` to run it. */
export class VirtualBoard {
  readonly clock = new SimulationClock();
  private readonly speedLimit = new SpeedLimit(this.clock);
  private readonly decoder = new StringDecoder();
  private readonly events: BoardEvent[] = [];
  private readonly network: VirtualNetwork;
  private readonly engine: Engine;
  private inputs = NO_INPUTS;
  private readonly serialOutput: number[] = [];
  private peaks: MemoryUse;
  private fault: Fault | undefined;
  private failedAllocations = 0;
  private firstFailedAllocation: StackTrace | undefined;
  private resets = 0;
  private firstReset: StackTrace | undefined;
  private readonly nonFatalFaults: Fault[] = [];
  private isStopped = false;

  /** The board is paused until `onEvent` has settled. A serial event never extends past the end of a line. */
  constructor(
    private readonly setup: BoardSetup,
    private readonly onEvent: (event: BoardEvent) => void | Promise<void>,
    interceptor?: ConnectionInterceptor,
  ) {
    this.network = new VirtualNetwork(
      this.clock,
      setup.route,
      setup.replyTimeoutMs ?? DEFAULT_REPLY_TIMEOUT_MS,
      {
        onExchange: (exchange) => this.events.push({ type: "exchange", exchange }),
        onNotice: (kind, message) => this.notify(kind, message),
        onWait: () => this.engine.pause(),
      },
      setup.secrets,
      interceptor,
    );
    const { program, epochMs = Date.now() } = setup;
    this.engine =
      program.engine === "avr"
        ? new AvrEngine(program.chip, program.firmware, this.createEngineHost(), setup)
        : new WasmEngine(program.module, program.coreModel, epochMs, this.createEngineHost(), setup);
    this.peaks = this.engine.takePeaks();
    this.control(setup.controls ?? {});
  }

  get metrics(): EngineMetrics {
    return this.engine.metrics;
  }

  control({ link, pins, sensors, defaultPinLevels, speedLimit, serial }: ControlChange): void {
    if (link) this.network.configure(link);
    if (speedLimit) this.speedLimit.set(speedLimit);
    if (pins || sensors || defaultPinLevels) {
      const { inputs } = this;
      this.inputs = {
        pins: pins ?? inputs.pins,
        sensors: sensors ?? inputs.sensors,
        defaultPinLevels: defaultPinLevels ?? inputs.defaultPinLevels,
      };
      this.engine.setInputs(this.inputs);
    }
    if (serial) this.engine.writeSerialInput(Buffer.from(serial));
  }

  setMillis(millis: number): void {
    this.engine.setMillis(millis);
  }

  stop(): void {
    this.isStopped = true;
    this.engine.pause();
  }

  /** Resolves when the run is over and its sockets are closed. */
  async run(): Promise<RunOutcome> {
    const { clock } = this;
    const endMs = (this.setup.seconds ?? Number.POSITIVE_INFINITY) * 1000;
    try {
      while (!this.isStopped && !this.fault && clock.ms < endMs) {
        const limitMs = Math.min(endMs, this.network.horizonMs, this.speedLimit.horizonMs);
        const mayRun = limitMs > clock.ms;
        if (mayRun) await this.runUntil(limitMs);
        await this.sendEvents();
        await (mayRun ? nextTurn() : sleep(1));
      }
      return { ...this.outcome, lastTrace: await this.engine.getStackTrace() };
    } finally {
      await this.engine.close();
      await this.network.close();
      await this.sendEvents();
    }
  }

  /** The outcome if the run ended now. */
  get outcome(): RunOutcome {
    const { fault, peaks, failedAllocations, firstFailedAllocation, resets, firstReset, isModel } = this;
    const isOutOfMemory =
      fault?.cause === "collision" || fault?.cause === "stack-overflow" || fault?.requestedBytes !== undefined;
    return {
      stop: fault ? (isOutOfMemory ? "out-of-memory" : "crash") : "time",
      ms: this.clock.ms,
      memory: peaks,
      heapInUse: this.metrics.heapInUse,
      leak: this.engine.findLeak(peaks.free),
      nonFatalFaults: [...this.nonFatalFaults],
      coreIssues: this.engine.coreIssues,
      traffic: this.network.trafficCounter.traffic,
      ...{ fault, failedAllocations, firstFailedAllocation, resets, firstReset, isModel },
    };
  }

  private get isModel(): boolean {
    return this.setup.program.engine === "wasm";
  }

  private async runUntil(limitMs: number): Promise<void> {
    await this.engine.run(limitMs);
    const { ms } = this.clock;
    const peaks = this.engine.takePeaks();
    const text = this.decoder.write(Buffer.from(this.serialOutput.splice(0)));
    if (text) this.events.push({ type: "serial", text, ms });
    this.events.push({ type: "memory", sample: { ms, ...peaks } });
    this.peaks = mergePeaks(this.peaks, peaks);
  }

  private async sendEvents(): Promise<void> {
    for (const event of this.events.splice(0)) await this.onEvent(event);
  }

  private createEngineHost(): EngineHost {
    return {
      clock: this.clock,
      network: this.network,
      onSerial: (bytes): void => {
        for (const byte of bytes) this.serialOutput.push(byte);
      },
      onNotice: (kind, message) => this.notify(kind, message),
      onFault: (fault) => this.end(fault),
      onNonFatalFault: (fault) =>
        void (this.nonFatalFaults.length < MAX_NON_FATAL_FAULTS && this.nonFatalFaults.push(fault)),
      onFailedAllocation: (...failure) => this.onFailedAllocation(...failure),
      onWatchdogReset: (message, trace): void => {
        this.resets++;
        this.firstReset ??= trace;
        this.notify("reset", message);
      },
    };
  }

  /** One oversized request may be a deliberate probe by the sketch, so only a heap that has filled up ends the run. */
  private onFailedAllocation(requestedBytes: number, heapBytes: number, trace: StackTrace): void {
    this.failedAllocations++;
    this.firstFailedAllocation ??= trace;
    if (requestedBytes <= Math.max(heapBytes, SMALL_BLOCK_BYTES) && !this.setup.continuesOnFullHeap) {
      this.end({ cause: "heap-full", trace, requestedBytes });
    } else if (this.failedAllocations === 1) {
      const effect = `${this.isModel ? "malloc() then returns" : "malloc() and new then return"} NULL, and a String stays as it was`;
      this.notify("allocation", `There was no room for ${requestedBytes} bytes: ${effect}. Use less memory at once.`);
    }
  }

  private end(fault: Fault): void {
    this.fault ??= fault;
    this.engine.pause();
  }

  notify(kind: Notice["kind"], message: string): void {
    this.events.push({ type: "notice", notice: { kind, message, ms: this.clock.ms } });
  }
}
