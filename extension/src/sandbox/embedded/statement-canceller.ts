const KILL_QUERY_HARD = 5;
const [SESSION, FLAG_ADDRESS, COUNT] = [0, 1, 2];

/** Both buffers are shared memory, so they can be posted to another thread. */
export interface CancellerBuffers {
  readonly memory: WebAssembly.Memory;
  readonly running: Uint32Array;
}

/**
 * Lets another thread cancel the statement that blocks the server's thread. The embedded library has no timer for
 * max_statement_time and cannot read a KILL while it is busy, but it polls the kill flag that both would set.
 */
export class StatementCanceller {
  constructor(readonly parts: CancellerBuffers) {}

  static create(memory: WebAssembly.Memory): StatementCanceller {
    return new StatementCanceller({ memory, running: new Uint32Array(new SharedArrayBuffer(12)) });
  }

  /** The running statement, or undefined between statements. */
  get running(): { session: number; count: number } | undefined {
    const session = Atomics.load(this.parts.running, SESSION);
    return session === 0 ? undefined : { session, count: Atomics.load(this.parts.running, COUNT) };
  }

  runCancellable<T>(session: number, flagAddress: number, work: () => T): T {
    const { running } = this.parts;
    Atomics.store(running, FLAG_ADDRESS, flagAddress);
    this.setFlag(0);
    Atomics.add(running, COUNT, 1);
    Atomics.store(running, SESSION, session);
    try {
      return work();
    } finally {
      Atomics.store(running, SESSION, 0);
    }
  }

  cancel(session: number): void {
    if (this.running?.session === session) this.setFlag(KILL_QUERY_HARD);
  }

  private setFlag(value: number): void {
    const { memory, running } = this.parts;
    Atomics.store(new Uint32Array(memory.buffer, Atomics.load(running, FLAG_ADDRESS), 1), 0, value);
  }
}
