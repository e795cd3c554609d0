import type { BoardInputs, Engine, EngineHost, EngineMetrics, EngineOptions } from "../engine";
import { BOARD_ADDRESS } from "../network/dhcp";
import type { TcpClient, TcpPeer } from "../network/tcp";
import { CYCLES_PER_MS } from "../simulation-clock";
import type { Endpoint, Leak, MemoryUse, StackTrace } from "../types";
import type { CoreIssue } from "./core-issues";
import type { CoreModel } from "./core-models";
import type { HostMessage, SketchMessage, SliceReport } from "./messages";
import { SketchThread } from "./sketch-thread";

const MAX_SLICE_MS = 600_000;
const SHIELD = { ownAddress: BOARD_ADDRESS, arpTimeoutMs: 5000, tcpTimeoutMs: 30_000 };

/**
 * Runs the sketch's own C++ as WebAssembly, on a model of its core. A call such as delay() cannot be suspended and
 * resumed, so the sketch has its own thread, which blocks there.
 */
export class WasmEngine implements Engine {
  private readonly thread: SketchThread;
  private readonly peers = new Map<number, TcpPeer>();
  private readonly backlogs = new Map<number, number>();
  private messages: HostMessage[] = [];
  private report: SliceReport | undefined;
  private isLinkUp = true;
  private isPaused = false;

  constructor(
    module: Uint8Array,
    private readonly coreModel: CoreModel,
    epochMs: number,
    private readonly host: EngineHost,
    { fastForwardsIdleTime = false }: EngineOptions,
  ) {
    this.thread = SketchThread.powerOn({ module, coreModel, epochMs, fastForwardsIdleTime });
  }

  get metrics(): EngineMetrics {
    return this.report?.metrics ?? { heapInUse: 0, lastPassMs: -1, workMs: 0 };
  }

  get coreIssues(): readonly CoreIssue[] {
    return this.report?.coreIssues ?? [];
  }

  async run(limitMs: number): Promise<void> {
    const { clock, network } = this.host;
    this.isPaused = false;
    clock.runDueEvents();
    if (this.isPaused) return;
    if (this.isLinkUp !== network.settings.connected) {
      this.isLinkUp = network.settings.connected;
      this.messages.push({ type: "link", isUp: this.isLinkUp });
    }
    const endMs = Math.min(limitMs, clock.nextCycle / CYCLES_PER_MS, clock.ms + MAX_SLICE_MS);
    const report = await this.thread.runSlice({
      limitMicros: Math.ceil(endMs * 1000),
      messages: this.messages.splice(0),
    });
    this.report = report;
    clock.skip((report.micros * CYCLES_PER_MS) / 1000 - clock.cycle);
    for (const message of report.messages) this.handleMessage(message);
    for (const [socket, bytes] of report.backlogs) {
      this.backlogs.set(socket, bytes);
      this.peers.get(socket)?.onRead();
    }
  }

  pause(): void {
    this.isPaused = true;
  }

  setInputs(inputs: BoardInputs): void {
    this.messages.push({ type: "inputs", inputs });
  }

  writeSerialInput(bytes: Buffer): void {
    this.messages.push({ type: "serial", bytes: Uint8Array.from(bytes) });
  }

  setMillis(millis: number): void {
    this.messages.push({ type: "millis", millis });
  }

  async getStackTrace(): Promise<StackTrace> {
    const report =
      this.report && (await this.thread.runSlice({ limitMicros: 0, messages: [], requestsStackTrace: true }));
    return report?.trace ?? { addresses: [], inLoop: false };
  }

  takePeaks(): MemoryUse {
    return this.report?.peaks ?? { static: 0, heap: 0, stack: 0, free: this.coreModel.heapBytes };
  }

  findLeak(): Leak | undefined {
    return this.report?.leak;
  }

  close(): Promise<void> {
    return this.thread.powerOff();
  }

  private handleMessage(message: SketchMessage): void {
    const { host } = this;
    if (message.type === "serial") host.onSerial(message.bytes);
    else if (message.type === "notice") host.onNotice(message.kind, message.message);
    else if (message.type === "fault") host.onFault(message.fault);
    else if (message.type === "non-fatal-fault") host.onNonFatalFault(message.fault);
    else if (message.type === "failed-allocation")
      host.onFailedAllocation(message.requestedBytes, message.heapBytes, message.trace);
    else if (message.type === "watchdog") host.onWatchdogReset(message.message, message.trace);
    else if (message.type === "no-socket") host.network.onSocketShortage(`All ${message.sockets} sockets`);
    else if (message.type === "resolve")
      this.messages.push({ type: "resolved", address: host.network.resolve(message.name) });
    else if (message.type === "datagram") host.network.refuse("a UDP packet", message.destination);
    else if (message.type === "connect") this.connect(message.socket, message.destination);
    else if (message.type === "send") this.peers.get(message.socket)?.send(Buffer.from(message.bytes));
    else if (message.type === "close") {
      this.peers.get(message.socket)?.abort();
      this.peers.delete(message.socket);
      this.backlogs.delete(message.socket);
    }
  }

  private connect(socket: number, destination: Endpoint): void {
    const { backlogs } = this;
    const onClosed = (): void => void this.messages.push({ type: "closed", socket });
    const client: TcpClient = {
      shield: SHIELD,
      get backlogBytes(): number {
        return backlogs.get(socket) ?? 0;
      },
      onConnected: () => void this.messages.push({ type: "connected", socket }),
      onAcknowledged: () => {},
      onData: (bytes): void => {
        backlogs.set(socket, client.backlogBytes + bytes.length);
        this.messages.push({ type: "data", socket, bytes: Uint8Array.from(bytes) });
      },
      onPeerClosed: onClosed,
      onClosed,
    };
    this.peers.set(socket, this.host.network.connect(destination, client));
  }
}
