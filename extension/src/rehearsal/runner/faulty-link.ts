import { ProtocolDecoder } from "../../simulator/network/protocol-decoder";
import { RESPONSE_LATENCY_MS } from "../../simulator/network/server-link";
import type { TcpClient, TcpPeer } from "../../simulator/network/tcp";
import type { SimulationClock } from "../../simulator/simulation-clock";
import type { CutPoint } from "../steps";

export interface LinkFaults {
  readonly clock: SimulationClock;
  /** Whether packets are dropped without any error at either end. */
  readonly dropsPackets: boolean;
  readonly replyDelayMs: number;
  /** Where to cut the exchange of `sql`, or undefined to leave it intact. */
  getCutPoint(sql: string): CutPoint | undefined;
  onCut(): void;
  onAborted(link: FaultyLink): void;
}

/**
 * A connection that can become half-open, as in TCP. After a cut the server has discarded it. The board detects that
 * only when a segment that it sends is answered by a reset, or when its retransmissions time out.
 */
export class FaultyLink implements TcpPeer {
  private readonly decoder = new ProtocolDecoder();
  private readonly server: TcpPeer;
  private state: "open" | "cut" | "aborted" = "open";
  private cut: CutPoint | undefined;
  private hasUnsent = false;
  private lastArrivalMs = 0;

  constructor(
    private readonly faultInjector: LinkFaults,
    private readonly board: TcpClient,
    connectServer: (client: TcpClient) => TcpPeer,
  ) {
    this.server = connectServer({
      shield: board.shield,
      get backlogBytes(): number {
        return board.backlogBytes;
      },
      onConnected: () => board.onConnected(),
      onAcknowledged: (bytes) => board.onAcknowledged(bytes),
      onData: (bytes) => this.onReply(bytes),
      onPeerClosed: () => this.deliver(() => board.onPeerClosed()),
      onClosed: (reason) => board.onClosed(reason),
    });
  }

  send(bytes: Buffer): void {
    if (this.state !== "open") {
      this.sendWhileDisconnected();
      return;
    }
    const query = this.decoder.decodeRequests(bytes).find(({ kind }) => kind === "query");
    this.cut ??= query && this.faultInjector.getCutPoint(query.text);
    if (this.cut !== "within-request") {
      this.server.send(bytes);
      return;
    }
    this.server.send(takeFirstHalf(bytes));
    this.disconnectServer();
    this.faultInjector.onCut();
    this.sendWhileDisconnected();
  }

  onRead(): void {
    if (this.state === "open") this.server.onRead();
  }

  finish(): void {
    if (this.state === "open") this.server.finish();
    else this.sendWhileDisconnected();
  }

  abort(): void {
    this.disconnectServer();
    this.state = "aborted";
    this.faultInjector.onAborted(this);
  }

  disconnectServer(): void {
    if (this.state !== "open") return;
    this.state = "cut";
    this.server.abort();
  }

  /** Closes the connection with a FIN from the server. Returns whether it was open. */
  closeFromServer(): boolean {
    if (this.state !== "open") return false;
    this.disconnectServer();
    this.scheduleAfter(RESPONSE_LATENCY_MS, () => this.board.onPeerClosed());
    return true;
  }

  onFaultsCleared(): void {
    if (this.hasUnsent) this.scheduleAfter(RESPONSE_LATENCY_MS, () => this.board.onClosed("closed"));
  }

  private sendWhileDisconnected(): void {
    if (this.hasUnsent) return;
    this.hasUnsent = true;
    if (this.faultInjector.dropsPackets)
      this.scheduleAfter(this.board.shield.tcpTimeoutMs, () => this.board.onClosed("timeout"));
    else this.onFaultsCleared();
  }

  private onReply(bytes: Buffer): void {
    const { cut, board } = this;
    const isComplete = this.decoder.decodeResponse(bytes) !== undefined;
    if (!cut || (cut === "after-reply" && !isComplete)) {
      this.deliver(() => board.onData(bytes));
      return;
    }
    if (cut !== "after-request") board.onData(cut === "after-reply" ? bytes : takeFirstHalf(bytes));
    this.disconnectServer();
    this.faultInjector.onCut();
  }

  private deliver(action: () => void): void {
    const { clock, replyDelayMs } = this.faultInjector;
    this.lastArrivalMs = Math.max(this.lastArrivalMs, clock.ms + replyDelayMs);
    if (this.lastArrivalMs > clock.ms) this.scheduleAfter(this.lastArrivalMs - clock.ms, action);
    else action();
  }

  private scheduleAfter(ms: number, action: () => void): void {
    this.faultInjector.clock.scheduleAfter(ms, () => this.state === "aborted" || action());
  }
}

function takeFirstHalf(bytes: Buffer): Buffer {
  return bytes.subarray(0, Math.floor(bytes.length / 2));
}
