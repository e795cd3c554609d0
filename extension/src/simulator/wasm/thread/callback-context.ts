import type { CallbackKind, CallbackProfile, CoreProfile } from "../../../targets/core-profile";
import type { CoreIssueCause } from "../core-issues";
import type { SketchClock } from "./clock";
import { Crash } from "./exceptions";

/** A callback that still polls for a reply this long after its request is waiting for it. */
const REPLY_WAIT_MICROS = 100_000;
const FROZEN_WAIT_MICROS = 1_000_000;
/** A frozen clock still counts to its next tick. `delay()` ends there, since it takes the wrap for elapsed time. */
const FROZEN_TICK_MICROS = 1000;

interface ActiveCallback extends CallbackProfile {
  readonly kind: CallbackKind;
  readonly startMicros: number;
  requestMicros?: number;
}

/** Enforces what the core allows in a `Ticker` callback or an interrupt handler. Outside one, it allows everything. */
export class CallbackContext {
  private active: ActiveCallback | undefined;

  constructor(
    private readonly profile: CoreProfile,
    private readonly clock: SketchClock,
    private readonly reportIssue: (cause: CoreIssueCause) => void,
  ) {}

  run(kind: CallbackKind, callback: () => void): void {
    const { clock } = this;
    this.active = { ...this.profile[kind], kind, startMicros: clock.micros };
    clock.setCallbackTimeout(this.active.timeoutMs);
    try {
      callback();
    } finally {
      this.active = undefined;
      clock.setCallbackTimeout(undefined);
    }
  }

  /** What `micros()` returns, before it is cut to 32 bits. */
  readClock(): number {
    const micros = this.clock.read();
    if (!this.active?.freezesClock) return micros;
    const elapsedMicros = this.clock.micros - this.active.startMicros;
    if (elapsedMicros > FROZEN_WAIT_MICROS) this.reportIssue("clock-frozen");
    return micros - Math.max(0, elapsedMicros - FROZEN_TICK_MICROS);
  }

  /** How long a `delay()` of `micros` takes. */
  getDelayMicros(micros: number): number {
    return this.active?.freezesClock ? Math.min(micros, FROZEN_TICK_MICROS) : micros;
  }

  checkYield(): void {
    if (this.active?.yieldPanics) throw new Crash("yield-in-callback");
  }

  checkSerialWrite(): void {
    if (this.active?.serialHangs) throw new Crash("serial-in-interrupt");
  }

  /** Before a connect or a DNS lookup over Wi-Fi. */
  checkWifiWait(): void {
    if (!this.active || this.active.wifi === "works") return;
    throw new Crash(this.active.kind === "ticker" ? "network-in-callback" : "network-in-interrupt");
  }

  checkWifiSend(): void {
    if (this.active?.wifi === "fails") this.checkWifiWait();
    if (this.active?.wifi === "stalls") this.active.requestMicros ??= this.clock.micros;
  }

  /** False after a request whose reply cannot arrive until the callback returns. */
  canReceiveOverWifi(): boolean {
    const { wifi, requestMicros } = this.active ?? {};
    const isWaiting = requestMicros !== undefined && this.clock.micros - requestMicros >= REPLY_WAIT_MICROS;
    if (wifi === "fails" || isWaiting) this.checkWifiWait();
    return requestMicros === undefined;
  }
}
