import type { SimulationClock } from "../simulation-clock";
import type { ShieldSettings } from "./w5100-socket";

/** The board's end of a connection. Its callbacks run in board time, and never after `abort`. */
export interface TcpClient {
  readonly shield: ShieldSettings;
  /** The received bytes that do not fit its buffer yet. */
  readonly backlogBytes: number;
  onConnected(): void;
  onAcknowledged(bytes: number): void;
  onData(bytes: Buffer): void;
  onPeerClosed(): void;
  onClosed(reason: "closed" | "timeout"): void;
}

/** The remote end of a connection. */
export interface TcpPeer {
  send(bytes: Buffer): void;
  /** Called when the board has read from its buffer. */
  onRead(): void;
  /** Starts a graceful close, which ends with `onClosed`. */
  finish(): void;
  abort(): void;
}

/** Wraps each connection to the server. `connectServer` opens the real connection. */
export type ConnectionInterceptor = (client: TcpClient, connectServer: (client: TcpClient) => TcpPeer) => TcpPeer;

/** A connection attempt that fails with `reason` after `ms` of board time. */
export function createFailingPeer(
  clock: SimulationClock,
  ms: number,
  client: TcpClient,
  reason: "closed" | "timeout",
): TcpPeer {
  let isAborted = false;
  clock.scheduleAfter(ms, () => isAborted || client.onClosed(reason));
  const abort = (): void => {
    isAborted = true;
  };
  return { send: () => {}, onRead: () => {}, finish: abort, abort };
}
