import { mergePeaks } from "./avr/instrumentation/memory-meter";
import type { BoardEvent, MemorySample, Notice, ProtocolExchange } from "./types";

const MAX_SERIAL_LENGTH = 30_000;
const MAX_EXCHANGES = 200;
const MAX_NOTICES = 20;
const MAX_SAMPLES = 200;

export interface RepeatedNotice extends Notice {
  readonly count: number;
}

/** A run's output so far, bounded in size so that a panel can draw it however long the run is. */
export interface RunRecord {
  /** The tail of the serial output. */
  readonly serial: string;
  /** The latest exchanges. */
  readonly exchanges: readonly ProtocolExchange[];
  /** Each distinct message once, with the time of its first occurrence. */
  readonly notices: readonly RepeatedNotice[];
  /** Cover the whole run. Merging preserves every peak. */
  readonly samples: readonly MemorySample[];
}

export class RunLog {
  private serial = "";
  private readonly exchanges = new Map<number, ProtocolExchange>();
  private readonly notices = new Map<string, RepeatedNotice>();
  private readonly samples: MemorySample[] = [];
  /** Samples within one interval of this length are merged. It doubles as the run grows. */
  private sampleMs = 1;

  get record(): RunRecord {
    const { serial, samples } = this;
    return {
      serial,
      samples: [...samples],
      exchanges: [...this.exchanges.values()],
      notices: [...this.notices.values()],
    };
  }

  add(event: BoardEvent): void {
    if (event.type === "serial") this.serial = (this.serial + event.text).slice(-MAX_SERIAL_LENGTH);
    else if (event.type === "exchange") setBounded(this.exchanges, event.exchange.id, event.exchange, MAX_EXCHANGES);
    else if (event.type === "memory") this.addSample(event.sample);
    else {
      const { count = 0, ms = event.notice.ms } = this.notices.get(event.notice.message) ?? {};
      setBounded(this.notices, event.notice.message, { ...event.notice, ms, count: count + 1 }, MAX_NOTICES);
    }
  }

  private addSample(sample: MemorySample): void {
    const last = this.samples.at(-1);
    if (last && Math.floor(last.ms / this.sampleMs) === Math.floor(sample.ms / this.sampleMs)) {
      this.samples[this.samples.length - 1] = { ...mergePeaks(last, sample), ms: sample.ms };
    } else if (this.samples.push(sample) > MAX_SAMPLES) {
      this.sampleMs *= 2;
      for (const earlier of this.samples.splice(0)) this.addSample(earlier);
    }
  }
}

function setBounded<Key, Value>(latest: Map<Key, Value>, key: Key, value: Value, maxSize: number): void {
  latest.set(key, value);
  const [oldest] = latest.keys();
  if (latest.size > maxSize && oldest !== undefined) latest.delete(oldest);
}
