import { connect, type Socket } from "node:net";
import type { Secrets } from "../../sql/mask";
import type { SimulationClock } from "../simulation-clock";
import type { LinkSettings, ProtocolExchange, ServerEndpoint } from "../types";
import { ProtocolDecoder } from "./protocol-decoder";
import type { TcpClient, TcpPeer } from "./tcp";
import type { TrafficCounter } from "./traffic-counter";
import type { NetworkListener } from "./virtual-network";

/** The board time of a response that arrives within `replyTimeoutMs`. */
export const RESPONSE_LATENCY_MS = 1;
const DELAYED_ACK_MS = 40;
/** After this much real time, the simulation clock is no longer held for a silent server. */
const MAX_WAIT_MS = 60_000;
/** The socket is paused while this many bytes wait for the board. */
const MAX_BUFFERED_BYTES = 64 * 1024;

export interface LinkContext {
  readonly clock: SimulationClock;
  readonly settings: LinkSettings;
  readonly replyTimeoutMs: number;
  readonly listener: NetworkListener;
  readonly trafficCounter: TrafficCounter;
  readonly secrets: Secrets | undefined;
  nextExchangeId(): number;
}

/**
 * One real connection to the server, mapped to board time. After a complete request the simulation clock is held for up
 * to `replyTimeoutMs`. A response within that takes `RESPONSE_LATENCY_MS`, so that runs are deterministic; a slower one
 * takes its real time.
 */
export class ServerLink implements TcpPeer {
  /** Resolves when the real socket has closed. */
  readonly released: Promise<void>;
  private readonly socket: Socket;
  private readonly decoder: ProtocolDecoder;
  private wait: { readonly boardMs: number; readonly realMs: number } | undefined;
  private exchange: ProtocolExchange | undefined;
  private lastArrivalMs = 0;
  private bytesInFlight = 0;
  private unacknowledged = 0;
  /** The transmissions that are deferred while the link is down. */
  private deferred: (() => void)[] = [];
  private isConnected = false;
  private isAborted = false;
  private hasSentData = false;

  constructor(
    private readonly context: LinkContext,
    server: ServerEndpoint,
    private readonly client: TcpClient,
  ) {
    this.decoder = new ProtocolDecoder(context.secrets);
    this.socket = connect({ host: server.host, port: server.port, noDelay: true });
    if (server.accessToken) this.socket.write(server.accessToken);
    this.released = new Promise((resolve) => this.socket.once("close", () => resolve()));
    this.socket.on("connect", () => this.onConnect());
    this.socket.on("data", (bytes) => this.onData(bytes));
    this.socket.on("error", (error: NodeJS.ErrnoException) => {
      if (this.isConnected) return;
      const cause = `The server at ${server.host}:${server.port} could not be reached (${error.code ?? error.message}).`;
      context.listener.onNotice(
        "network",
        `${cause} Check that it is running on that port; Test Connection finds the cause.`,
      );
      context.trafficCounter.addConnectFailure({ kind: "unreachable", code: error.code ?? error.message });
    });
    this.socket.on("close", () => this.onClose());
    this.startWaiting();
  }

  get horizonMs(): number {
    const waited = this.waitedMs;
    if (!this.wait || waited > MAX_WAIT_MS || this.socket.isPaused()) return Number.POSITIVE_INFINITY;
    return this.wait.boardMs + (waited < this.context.replyTimeoutMs ? 0 : waited);
  }

  send(bytes: Buffer): void {
    if (!this.context.settings.connected) {
      const { deferred } = this;
      this.scheduleAt(this.context.clock.ms + this.client.shield.tcpTimeoutMs, () => {
        if (deferred === this.deferred) this.client.onClosed("timeout");
      });
    }
    this.runWhenLinkUp(() => this.transmit(bytes));
  }

  onRead(): void {
    if (!this.socket.isPaused() || this.bytesInFlight + this.client.backlogBytes >= MAX_BUFFERED_BYTES) return;
    this.socket.resume();
    if (this.wait) this.startWaiting();
  }

  finish(): void {
    this.scheduleAt(this.context.clock.ms + this.context.settings.delayMs, () =>
      this.runWhenLinkUp(() => this.client.onClosed("closed")),
    );
  }

  /** `kind` becomes the response of the pending exchange, if there is one. */
  abort(kind: "closed" | "stopped" = "closed"): void {
    this.isAborted = true;
    this.wait = undefined;
    this.deferred = [];
    this.report({ kind }, this.context.clock.ms);
    // Buffered data, such as COM_QUIT, is still sent.
    if (this.isConnected && this.socket.writableLength > 0) this.socket.destroySoon();
    else this.socket.destroy();
  }

  onLinkUp(): void {
    const { deferred } = this;
    if (deferred.length === 0) return;
    this.deferred = [];
    for (const action of deferred) this.scheduleAt(this.context.clock.ms, () => this.runWhenLinkUp(action));
  }

  private get waitedMs(): number {
    return this.wait ? performance.now() - this.wait.realMs : 0;
  }

  /** The board time at which data that the server sends now reaches the board. */
  private arrivalMs(latencyMs: number): number {
    const { clock, settings, replyTimeoutMs } = this.context;
    const { waitedMs } = this;
    const answeredMs = (this.wait?.boardMs ?? clock.ms) + (waitedMs < replyTimeoutMs ? latencyMs : waitedMs);
    return Math.max(answeredMs + settings.delayMs, clock.ms, this.lastArrivalMs);
  }

  private startWaiting(realMs = performance.now()): void {
    this.wait = { boardMs: this.context.clock.ms, realMs };
    this.context.listener.onWait();
  }

  private transmit(bytes: Buffer): void {
    const { clock, settings, listener } = this.context;
    // The server may start processing before write() returns.
    const realMs = performance.now();
    this.socket.write(bytes);
    this.hasSentData = true;
    for (const request of this.decoder.decodeRequests(bytes)) {
      this.exchange = { id: this.context.nextExchangeId(), ...request, sentMs: clock.ms };
      listener.onExchange(this.exchange);
      if (!this.decoder.awaitsServer) this.exchange = undefined;
    }
    this.unacknowledged += bytes.length;
    this.scheduleAt(clock.ms + settings.delayMs + (settings.ack === "early" ? 0 : DELAYED_ACK_MS), () =>
      this.acknowledge(),
    );
    if (this.socket.destroyed) this.scheduleAt(clock.ms + RESPONSE_LATENCY_MS, () => this.client.onClosed("closed"));
    else if (this.decoder.awaitsServer) this.startWaiting(realMs);
  }

  private acknowledge(): void {
    this.client.onAcknowledged(this.unacknowledged);
    this.unacknowledged = 0;
  }

  private onConnect(): void {
    this.isConnected = true;
    this.lastArrivalMs = this.arrivalMs(0);
    this.scheduleAt(this.lastArrivalMs, () => this.client.onConnected());
    this.lastArrivalMs += RESPONSE_LATENCY_MS;
  }

  private onData(bytes: Buffer): void {
    const { splitBytes, splitGapMs } = this.context.settings;
    const chunkBytes = splitBytes || bytes.length;
    let arrivalMs = 0;
    for (let start = 0; start < bytes.length; start += chunkBytes) {
      const chunk = bytes.subarray(start, start + chunkBytes);
      arrivalMs = this.arrivalMs(RESPONSE_LATENCY_MS);
      this.lastArrivalMs = arrivalMs + (splitBytes ? splitGapMs : 0);
      this.scheduleAt(arrivalMs, () => this.runWhenLinkUp(() => this.deliver(chunk)));
    }
    this.bytesInFlight += bytes.length;
    const answer = this.decoder.decodeResponse(bytes);
    if (answer) this.report(answer, arrivalMs);
    if (!this.decoder.awaitsServer) {
      this.wait = undefined;
      this.lastArrivalMs = arrivalMs;
    }
    if (this.bytesInFlight + this.client.backlogBytes >= MAX_BUFFERED_BYTES) this.socket.pause();
  }

  private deliver(chunk: Buffer): void {
    this.bytesInFlight -= chunk.length;
    this.acknowledge();
    this.client.onData(chunk);
  }

  private onClose(): void {
    const arrivalMs = this.arrivalMs(RESPONSE_LATENCY_MS);
    this.wait = undefined;
    this.report({ kind: "closed" }, arrivalMs);
    this.scheduleAt(arrivalMs, () =>
      this.runWhenLinkUp(() => (this.isConnected ? this.client.onPeerClosed() : this.client.onClosed("closed"))),
    );
  }

  private report(answer: ProtocolExchange["answer"], answeredMs: number): void {
    const { exchange, context } = this;
    this.exchange = undefined;
    if (this.isConnected && !this.decoder.isMysql) context.trafficCounter.addConnectFailure({ kind: "not-mysql" });
    else if (exchange) context.trafficCounter.addExchange({ ...exchange, answer });
    if (exchange) context.listener.onExchange({ ...exchange, answer, answeredMs });
    else if (answer?.kind === "error") {
      context.listener.onNotice("network", `The server says: ${answer.message}`);
      if (!this.hasSentData) context.trafficCounter.addLogin(answer);
    }
  }

  private runWhenLinkUp(action: () => void): void {
    if (this.context.settings.connected) action();
    else this.deferred.push(action);
  }

  private scheduleAt(ms: number, action: () => void): void {
    this.context.clock.scheduleAt(ms, () => this.isAborted || action());
  }
}
