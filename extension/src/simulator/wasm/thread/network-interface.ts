import type { ClientProfile, CoreProfile } from "../../../targets/core-profile";
import type { Endpoint } from "../../types";
import type { HostChannel, HostMessage } from "../messages";
import { ByteQueue } from "./byte-queue";
import type { CallbackContext } from "./callback-context";
import type { SketchClock } from "./clock";
import { WifiStation } from "./wifi-station";

/** The duration of a call that fails immediately, so that time advances in a retry loop. */
const FAILURE_MICROS = 1000;
const NOT_JOINED =
  "The board is not on the network, so it cannot connect. Call Ethernet.begin() or WiFi.begin() first. Joining takes some seconds: wait until WiFi.status() is WL_CONNECTED.";

/** In the order of `BoardMedium` in core/arduino/board_host.h. */
export const MEDIA = ["wifi", "ethernet"] as const;
export type Medium = (typeof MEDIA)[number];

export interface Socket {
  state: "connecting" | "open" | "closed";
  owners: number;
  /** Whether the client has released the socket to its network library. */
  isReleased: boolean;
  readonly medium: Medium;
  /** Whether the socket is connected to a stub. The engine is not notified of it. */
  readonly isLocal: boolean;
  received: ByteQueue;
}

/** The board's side of the network: whether it has joined, and its sockets. */
export class NetworkInterface {
  readonly sockets = new Map<number, Socket>();
  station: WifiStation;
  isEthernetStarted = false;
  connectsToStub = false;
  private isLinkUp = true;
  private resolved = "";
  private socketCount = 0;

  constructor(
    private readonly profile: CoreProfile,
    private readonly clock: SketchClock,
    private readonly callbacks: CallbackContext,
    private readonly channel: HostChannel,
  ) {
    this.station = this.createStation();
  }

  get isOnline(): boolean {
    return this.isEthernetOnline || this.station.isOnline;
  }

  /** Like `isOnline`, for a query by the sketch itself. */
  pollOnline(): boolean {
    return this.isEthernetOnline || this.station.pollStatus() === "connected";
  }

  handleMessage(message: HostMessage): void {
    const socket = "socket" in message ? this.sockets.get(message.socket) : undefined;
    if (message.type === "link") this.setLink(message.isUp);
    else if (message.type === "resolved") this.resolved = message.address;
    else if (!socket || socket.state === "closed") return;
    else if (message.type === "data") socket.received.add(message.bytes);
    else if (message.type === "connected") socket.state = "open";
    else if (message.type === "closed") this.end(message.socket);
  }

  reset(): void {
    for (const id of this.sockets.keys()) this.end(id);
    this.sockets.clear();
    this.isEthernetStarted = false;
    this.station = this.createStation(this.station);
  }

  /** `WiFi.end()` resets the module, which frees the sockets of clients that no longer exist too. */
  endWifi(): void {
    this.station.disconnect();
    for (const socket of this.sockets.values()) socket.isReleased ||= socket.medium === "wifi";
  }

  resolve(name: string, medium: Medium): string {
    const isOnline = this.prepareRoundTrip(medium);
    this.clock.wait(FAILURE_MICROS);
    if (!isOnline) return "0.0.0.0";
    this.channel.postMessage({ type: "resolve", name });
    this.channel.yieldToHost();
    return this.resolved;
  }

  /**
   * Connects the client whose socket is `previousId`. Returns its new socket's id, which is negative if the connect
   * failed and the client holds the socket nevertheless, or 0. A `timeoutMs` of 0 stands for the library's default.
   */
  connect(medium: Medium, previousId: number, destination: Endpoint, timeoutMs: number): number {
    const client = this.getClientProfile(medium);
    const isLocal = this.connectsToStub;
    this.connectsToStub = false;
    const isOnline = this.prepareRoundTrip(medium);
    if (!client.destructorCloses) this.close(previousId);
    this.share(previousId, -1);
    const id = this.allocateSocket(medium, isLocal);
    const socket = this.sockets.get(id);
    if (socket && isOnline) {
      socket.state = isLocal ? "open" : "connecting";
      if (isLocal) return id;
      this.channel.postMessage({ type: "connect", socket: id, destination });
      this.channel.yieldToHost();
      this.clock.wait(1000 * (timeoutMs || client.connectTimeoutMs), () => socket.state !== "connecting");
      if (this.isOpen(socket) || socket.received.length > 0) return id;
    } else {
      if (!socket) this.channel.postMessage({ type: "no-socket", sockets: client.socketCount });
      else if (this.isLinkUp) this.channel.postMessage({ type: "notice", kind: "network", message: NOT_JOINED });
      this.clock.wait(FAILURE_MICROS);
    }
    if (this.end(id)) this.channel.yieldToHost();
    if (socket && client.failedConnectHoldsSocket) return -id;
    this.sockets.delete(id);
    return 0;
  }

  /** Changes the owner count of socket `id` when a client is copied or destroyed. */
  share(id: number, moreOwners: number): void {
    const socket = this.sockets.get(id);
    if (!socket) return;
    socket.owners += moreOwners;
    if (socket.owners > 0) return;
    if (this.getClientProfile(socket.medium).destructorCloses) this.close(id);
    if (!this.isInUse(socket)) this.sockets.delete(id);
  }

  send(id: number, bytes: Uint8Array): number {
    const socket = this.sockets.get(id);
    if (socket?.state !== "open") return 0;
    if (socket.medium === "wifi") this.callbacks.checkWifiSend();
    if (socket.isLocal) return bytes.length;
    this.channel.postMessage({ type: "send", socket: id, bytes: Uint8Array.from(bytes) });
    this.channel.yieldToHost();
    this.clock.noteActivity();
    return bytes.length;
  }

  countReadableBytes(id: number): number {
    const socket = this.sockets.get(id);
    return socket && (socket.medium !== "wifi" || this.callbacks.canReceiveOverWifi()) ? socket.received.length : 0;
  }

  /** `client.connected()`. */
  pollConnected(id: number): boolean {
    const socket = this.sockets.get(id);
    if (!socket) return false;
    const { isConnectedWhileReadable, releasedBy } = this.getClientProfile(socket.medium);
    if (this.isOpen(socket) || (isConnectedWhileReadable && socket.received.length > 0)) return true;
    socket.isReleased ||= releasedBy === "connected-call";
    return false;
  }

  /** `if (client)`. */
  isClientTruthy(id: number): boolean {
    const socket = this.sockets.get(id);
    if (!socket || socket.isReleased) return false;
    return !this.getClientProfile(socket.medium).destructorCloses || this.isOpen(socket) || socket.received.length > 0;
  }

  close(id: number): void {
    const socket = this.sockets.get(id);
    if (!socket) return;
    socket.received = new ByteQueue();
    socket.isReleased = true;
    if (this.end(id)) this.channel.yieldToHost();
  }

  private get isEthernetOnline(): boolean {
    return this.isEthernetStarted && this.isLinkUp;
  }

  private createStation(previous?: WifiStation): WifiStation {
    const host = { clock: this.clock, onDisconnect: () => this.endSockets("wifi") };
    return new WifiStation(this.profile.wifi, host, this.isLinkUp, previous?.disableRadioTrace);
  }

  private getClientProfile(medium: Medium): ClientProfile {
    return medium === "wifi" ? this.profile.wifiClient : this.profile.ethernetClient;
  }

  /** Checks that the core allows a call that waits for the network, and returns whether the board is online. */
  private prepareRoundTrip(medium: Medium): boolean {
    if (medium === "wifi") this.station.requireStack();
    const isOnline = this.pollOnline();
    if (medium === "wifi" && isOnline) this.callbacks.checkWifiWait();
    return isOnline;
  }

  /** Returns 0 when all sockets of the library are in use. */
  private allocateSocket(medium: Medium, isLocal: boolean): number {
    let usedCount = 0;
    for (const [id, socket] of this.sockets) {
      if (this.isInUse(socket)) usedCount += Number(socket.medium === medium);
      else if (socket.owners === 0) this.sockets.delete(id);
    }
    if (usedCount >= this.getClientProfile(medium).socketCount) return 0;
    const socket: Socket = {
      state: "closed",
      owners: 1,
      isReleased: false,
      medium,
      isLocal,
      received: new ByteQueue(),
    };
    this.sockets.set(++this.socketCount, socket);
    return this.socketCount;
  }

  private isOpen({ state }: Socket): boolean {
    return state === "open";
  }

  private isInUse({ state, isReleased, medium }: Socket): boolean {
    return state !== "closed" || (!isReleased && this.getClientProfile(medium).releasedBy !== "peer-close");
  }

  /** Received data stays readable. Returns whether the engine was notified. */
  private end(id: number): boolean {
    const socket = this.sockets.get(id);
    if (!socket || socket.state === "closed") return false;
    socket.state = "closed";
    if (!socket.isLocal) this.channel.postMessage({ type: "close", socket: id });
    return !socket.isLocal;
  }

  private endSockets(medium: Medium): void {
    for (const [id, socket] of this.sockets) if (socket.medium === medium) this.end(id);
  }

  private setLink(isUp: boolean): void {
    this.isLinkUp = isUp;
    this.station.setLink(isUp);
    if (!isUp) for (const medium of MEDIA) this.endSockets(medium);
  }
}
