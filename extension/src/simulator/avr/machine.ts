import {
  AVREEPROM,
  AVRSPI,
  AVRTWI,
  avrInstruction,
  type EEPROMBackend,
  eepromConfig,
  spiConfig,
  twiConfig,
  watchdogConfig,
} from "avr8js";
import type { Firmware } from "../firmware";
import type { LoopTimer } from "../loop-timer";
import { CLOCK_HZ, type SimulationClock } from "../simulation-clock";
import type { Chip } from "./chips";
import { BoardCpu, SPL } from "./cpu";
import { DelaySkipper } from "./delay-skipper";
import { IdleFastForward } from "./idle-fast-forward";
import { IdleSkipper } from "./idle-skipper";
import { FirmwareMonitor, type MonitorListener } from "./instrumentation/monitor";
import { AvrPins } from "./pins";
import { attachSensorPort } from "./sensor-port";
import { AvrSerialPort } from "./serial";
import { CoreTicks } from "./ticks";
import { AvrTimers } from "./timers";
import { Watchdog } from "./watchdog";

const SHIELD_SELECT_PIN = 10;
const [MCUSR_PORF, MCUSR_WDRF] = [0x01, 0x08];
/** How many cycles the CPU runs between two checks for scheduled events. */
const BURST_CYCLES = 500;
/** About 10 ms of real time. */
const BURSTS_PER_RUN = 1000;

export interface SpiDevice {
  select(isSelected: boolean): void;
  /** Takes one byte and returns one. */
  transfer(byte: number): number;
  /** The number of commands that the device has received. */
  readonly commands: number;
}

/** The state that survives a reset of the microcontroller. */
export interface MachineConfig {
  readonly chip: Chip;
  readonly firmware: Firmware;
  readonly clock: SimulationClock;
  readonly eeprom: EEPROMBackend;
  readonly shield: SpiDevice;
  readonly serialInput: number[];
  readonly fastForwardsIdleTime: boolean;
  readonly loopTimer: LoopTimer;
  readonly listener: MonitorListener;
  readSensor(name: string): number | undefined;
  onSerialByte(byte: number): void;
  onWatchdogReset(): void;
}

/** The microcontroller and its peripherals, from one reset to the next. */
export class AvrMachine {
  readonly monitor: FirmwareMonitor;
  readonly pins: AvrPins;
  readonly serial: AvrSerialPort;
  readonly ticks: CoreTicks;
  readonly idleFastForward: IdleFastForward;
  /** The cycles that were executed, and not skipped, since power-on. */
  cyclesRun: number;
  private readonly cpu: BoardCpu;
  private readonly clock: SimulationClock;
  private readonly loopTimer: LoopTimer;
  private readonly watchdog: Watchdog;
  private readonly delaySkipper: DelaySkipper;
  private readonly idleSkipper: IdleSkipper;
  private readonly fastForwardsIdleTime: boolean;
  private burstEnd = 0;
  private endCycle = 0;
  private paused = false;

  /** `previous` is the machine that the watchdog has reset. */
  constructor(config: MachineConfig, previous?: AvrMachine) {
    const { chip, firmware, clock, loopTimer } = config;
    const cpu = new BoardCpu(chip, firmware.flash);
    this.cpu = cpu;
    this.cyclesRun = previous?.cyclesRun ?? 0;
    this.clock = clock;
    this.loopTimer = loopTimer;
    loopTimer.endPass();
    clock.attachCpu(cpu);
    previous?.watchdog.stop();
    if (previous) cpu.data.set(previous.cpu.data.subarray(chip.ramStart), chip.ramStart);
    cpu.data[watchdogConfig.MCUSR] = previous ? MCUSR_WDRF : MCUSR_PORF;

    this.pins = new AvrPins(cpu, chip);
    this.serial = new AvrSerialPort(cpu, chip, config.serialInput, config.onSerialByte);
    this.watchdog = new Watchdog(cpu, clock, chip.vectors.watchdog, config.onWatchdogReset);
    this.attachBuses(config);
    attachSensorPort(cpu, config.readSensor);
    const timers = new AvrTimers(cpu, chip);
    const ticks = new CoreTicks(cpu, chip, firmware, clock, timers);
    this.monitor = new FirmwareMonitor(cpu, chip, firmware, clock, config.listener);
    this.delaySkipper = new DelaySkipper(cpu, chip, ticks);
    this.idleSkipper = new IdleSkipper(cpu, clock, timers, ticks);
    this.ticks = ticks;
    this.idleFastForward = new IdleFastForward(cpu, clock, ticks, this.serial, () => this.cyclesToEvent);
    this.fastForwardsIdleTime = config.fastForwardsIdleTime;
    this.monitor.onPass = (): void => {
      if (config.serialInput.length > 0) this.idleFastForward.noteActivity();
      loopTimer.endPass();
      if (this.fastForwardsIdleTime) this.idleFastForward.runBetweenPasses();
      loopTimer.startPass();
      if (this.fastForwardsIdleTime && this.cyclesToEvent < BURST_CYCLES) this.burstEnd = 0;
    };
    this.monitor.onSketchDelay = (): void => loopTimer.pause();
    this.monitor.onDelayReturn = (): void => loopTimer.resume();
    this.monitor.onSleep = (): void => {
      if (this.idleSkipper.enterSleep()) this.burstEnd = 0;
    };
  }

  /** Runs one time slice. It ends at `endCycle` of the simulation clock at the latest, or when `pause` is called. */
  run(endCycle: number): void {
    const { cpu, clock } = this;
    this.endCycle = endCycle;
    const getCyclesToEvent = (): number => this.cyclesToEvent;
    const step = (): boolean => getCyclesToEvent() > 0 && this.execute(1);
    this.paused = false;
    for (let bursts = 0; bursts < BURSTS_PER_RUN && !this.paused && clock.cycle < endCycle; bursts++) {
      if (clock.nextCycle <= clock.cycle) {
        cpu.ioEventCount++;
        clock.runDueEvents();
      } else if (!this.sleep(getCyclesToEvent())) {
        this.execute(Math.min(BURST_CYCLES, getCyclesToEvent()));
        if (this.idleSkipper.isAsleep) continue;
        if (this.fastForwardsIdleTime && !this.paused) this.idleFastForward.runWithinPass();
        this.delaySkipper.skip(getCyclesToEvent, step);
        this.idleSkipper.skip(getCyclesToEvent, step);
      }
    }
  }

  /** Ends `run` after the current instruction. */
  pause(): void {
    this.paused = true;
    this.burstEnd = 0;
  }

  /** The cycles until the next scheduled event or the end of the slice. */
  private get cyclesToEvent(): number {
    return Math.min(this.endCycle, this.clock.nextCycle) - this.clock.cycle;
  }

  /** Returns false when the CPU is awake. */
  private sleep(maxCycles: number): boolean {
    if (!this.idleSkipper.isAsleep) return false;
    this.loopTimer.pause();
    const isAsleep = this.idleSkipper.sleep(maxCycles);
    this.loopTimer.resume();
    return isAsleep;
  }

  /** Returns false when the machine has paused or fallen asleep. */
  private execute(cycles: number): boolean {
    if (this.paused) return false;
    const { cpu, monitor } = this;
    const { dataView } = cpu;
    const { traps, meter } = monitor;
    // In unbundled code each use of an import is a getter call, so the hot loop uses local copies.
    const step = avrInstruction;
    const stackPointer = SPL;
    const start = cpu.cycles;
    this.burstEnd = start + cycles;
    do {
      const trap = traps[cpu.pc] as number;
      if (trap !== 0 && !monitor.onTrap(trap)) break;
      const tookInterrupts = cpu.interruptsEnabled;
      step(cpu);
      if (dataView.getUint16(stackPointer, true) < meter.measureBelowSp) meter.measure();
      // Unlike avr8js, the chip runs one more instruction once interrupts are enabled. The compiler counts on that to
      // finish moving the stack pointer.
      if (tookInterrupts || !cpu.interruptsEnabled) cpu.tick();
    } while (cpu.cycles < this.burstEnd);
    this.cyclesRun += cpu.cycles - start;
    return !this.paused && !this.idleSkipper.isAsleep;
  }

  private attachBuses({ chip, eeprom, shield }: MachineConfig): void {
    const { cpu } = this;
    new AVREEPROM(cpu, eeprom, { ...eepromConfig, eepromReadyInterrupt: chip.vectors.eeprom });
    // No I2C device is attached, so a sketch gets a NACK instead of waiting forever.
    new AVRTWI(cpu, { ...twiConfig, twiInterrupt: chip.vectors.twi }, CLOCK_HZ);
    for (const register of [eepromConfig.EECR, twiConfig.TWCR]) cpu.afterWrite(register, () => cpu.ioEventCount++);

    const spi = new AVRSPI(cpu, { ...spiConfig, spiInterrupt: chip.vectors.spi }, CLOCK_HZ);
    let received = 0;
    const complete = (): void => spi.completeTransfer(received);
    spi.onByte = (byte): void => {
      const { commands } = shield;
      received = shield.transfer(byte);
      if (shield.commands !== commands) {
        cpu.ioEventCount++;
        this.idleFastForward.noteActivity();
        // The command may have scheduled an event.
        this.burstEnd = 0;
      }
      cpu.addClockEvent(complete, spi.transferCycles);
    };
    shield.select(false);
    this.pins.watchLow(SHIELD_SELECT_PIN, (isLow) => shield.select(isLow));
  }
}
