import { AVRTimer, type AVRTimerConfig } from "avr8js";
import type { Chip } from "./chips";
import type { BoardCpu } from "./cpu";

const TIMER0_DIVIDER = 64;
/** Between two overflows of timer 0, as the Arduino core sets it up. */
export const TICK_CYCLES = TIMER0_DIVIDER * 256;
const [PLAIN_PWM, FAST_PWM] = [1, 3];
const DIVIDE_BY_64 = 3;

/** avr8js schedules an event for every timer count. These timers get one only when the firmware could observe it. */
export class AvrTimers {
  private readonly timer0: AVRTimer;
  private readonly others: readonly AVRTimer[];

  constructor(
    private readonly cpu: BoardCpu,
    chip: Chip,
  ) {
    const [first, ...rest] = chip.timers;
    this.timer0 = this.add(first, (cycles) =>
      this.isCoreClock ? cycles + (255 - this.timer0.debugTCNT) * TIMER0_DIVIDER : cycles,
    );
    this.others = rest.map((config) =>
      this.add(config, (cycles) => (cpu.peekByte(config.TIMSK) ? cycles : TICK_CYCLES)),
    );
    for (const config of rest) {
      for (const register of [config.TCNT, config.TIFR]) cpu.beforeRead(register, () => cpu.ioEventCount++);
    }
  }

  /** Whether the timers only drive millis() and analogWrite(), so that the firmware cannot observe a skip. */
  get hasOnlyCoreTick(): boolean {
    const isUnused = (timer: AVRTimer): boolean => timer.TIMSK === 0 && (timer.WGM === PLAIN_PWM || timer.CS === 0);
    return this.isCoreClock && this.others.every(isUnused);
  }

  /** The cycles until the tick, rounded down to a whole count. */
  get cyclesToTick(): number {
    this.timer0.count(false);
    return this.cpu.nextInterrupt < 0 ? (255 - this.timer0.debugTCNT) * TIMER0_DIVIDER : 0;
  }

  private get isCoreClock(): boolean {
    return this.timer0.TIMSK === 1 && this.timer0.WGM === FAST_PWM && this.timer0.CS === DIVIDE_BY_64;
  }

  private add(config: AVRTimerConfig, getInterval: (cycles: number) => number): AVRTimer {
    const { cpu } = this;
    const timer = new AVRTimer(cpu, config);
    cpu.timerIntervals.set(timer.count, getInterval);
    cpu.beforeRead(config.TIFR, () => timer.count(false));
    for (const register of [config.TIMSK, config.TIFR, config.TCCRA, config.TCCRB, config.TCNT]) {
      const hook = cpu.writeHooks[register];
      cpu.writeHooks[register] = (...write): ReturnType<NonNullable<typeof hook>> => {
        // The counts so far belong to the old settings.
        if (cpu.updateClockEvent(timer.count, 0)) timer.count(false);
        return hook?.(...write);
      };
    }
    return timer;
  }
}
