import { EEPROMMemoryBackend } from "avr8js";
import {
  type BoardInputs,
  type Engine,
  type EngineHost,
  type EngineMetrics,
  type EngineOptions,
  NO_INPUTS,
} from "../engine";
import type { Firmware } from "../firmware";
import { LoopTimer } from "../loop-timer";
import { W5100 } from "../network/w5100";
import { CYCLES_PER_MS } from "../simulation-clock";
import { readSensor } from "../stubs/sensors";
import type { Leak, MemoryUse, StackTrace } from "../types";
import { CHIPS, type ChipId } from "./chips";
import { AvrMachine, type MachineConfig } from "./machine";

const NEWLINE = 0x0a;
const CYCLES_PER_WORK_MS = 50_000;

/** The real firmware on an emulated chip, with an Ethernet shield. */
export class AvrEngine implements Engine {
  private readonly config: MachineConfig;
  private machine: AvrMachine;
  private inputs = NO_INPUTS;
  private isResetDue = false;

  constructor(chipId: ChipId, firmware: Firmware, host: EngineHost, options: EngineOptions) {
    const chip = CHIPS[chipId];
    this.config = {
      chip,
      firmware,
      eeprom: new EEPROMMemoryBackend(chip.eepromBytes),
      clock: host.clock,
      shield: new W5100(host.network),
      serialInput: [],
      fastForwardsIdleTime: options.fastForwardsIdleTime ?? false,
      loopTimer: new LoopTimer(() => host.clock.ms),
      listener: {
        onNonFatalFault: host.onNonFatalFault,
        onFailedAllocation: host.onFailedAllocation,
        onFault: (fault): void => {
          if (fault.cause !== "restart" || !options.allowsSoftReset) host.onFault(fault);
          else {
            this.reset();
            host.onNotice("restart", "The sketch restarted the board.");
          }
        },
      },
      readSensor: (name) => readSensor(this.inputs.sensors, name),
      onSerialByte: (byte): void => {
        host.onSerial([byte]);
        if (byte === NEWLINE) this.pause();
      },
      onWatchdogReset: (): void => {
        this.reset();
        const message = "The watchdog reset the board, because wdt_reset() was not called in time.";
        host.onWatchdogReset(message, this.getStackTrace());
      },
    };
    this.machine = new AvrMachine(this.config);
  }

  get metrics(): EngineMetrics {
    const { monitor, cyclesRun } = this.machine;
    return {
      heapInUse: monitor.meter.heapInUse,
      lastPassMs: monitor.lastPassMs,
      maxLoopMs: this.config.loopTimer.maxLoopMs,
      workMs: cyclesRun / CYCLES_PER_WORK_MS,
    };
  }

  run(limitMs: number): void {
    // The reset is deferred until here, so that the caller has read the memory peaks from before it.
    if (this.isResetDue) {
      this.isResetDue = false;
      this.machine = new AvrMachine(this.config, this.machine);
      this.machine.pins.set(this.inputs);
    }
    this.machine.run(Math.ceil(limitMs * CYCLES_PER_MS));
  }

  pause(): void {
    this.machine.pause();
  }

  setInputs(inputs: BoardInputs): void {
    this.inputs = inputs;
    this.machine.pins.set(inputs);
    this.machine.idleFastForward.noteActivity();
  }

  writeSerialInput(bytes: Buffer): void {
    for (const byte of bytes) this.config.serialInput.push(byte);
    this.machine.serial.feed();
  }

  setMillis(millis: number): void {
    this.machine.ticks.setMillis(millis);
  }

  getStackTrace(): StackTrace {
    return this.machine.monitor.trace;
  }

  takePeaks(): MemoryUse {
    const { meter } = this.machine.monitor;
    const { peaks } = meter;
    meter.resetPeaks();
    return peaks;
  }

  findLeak(minFreeBytes: number): Leak | undefined {
    return this.machine.monitor.findLeak(minFreeBytes);
  }

  close(): void {}

  private reset(): void {
    this.isResetDue = true;
    this.pause();
  }
}
