import type { Secrets } from "../../sql/mask";
import type { SimulationClock } from "../simulation-clock";
import type { Endpoint, LinkSettings, Notice, ProtocolExchange, Route } from "../types";
import { createDhcpReply, DHCP_PORT, ROUTER_ADDRESS } from "./dhcp";
import { DNS_PORT, DnsServer } from "./dns";
import { type LinkContext, RESPONSE_LATENCY_MS, ServerLink } from "./server-link";
import { type ConnectionInterceptor, createFailingPeer, type TcpClient, type TcpPeer } from "./tcp";
import { TrafficCounter } from "./traffic-counter";

const DEFAULT_LINK_SETTINGS: LinkSettings = { connected: true, delayMs: 0, splitBytes: 0, splitGapMs: 5, ack: "early" };

export interface NetworkListener {
  onExchange(exchange: ProtocolExchange): void;
  onNotice(kind: Notice["kind"], message: string): void;
  /** The board has started to wait for the real server: the CPU must pause. */
  onWait(): void;
}

/** A loopback address that is written in the sketch is routed like any other, since a static rule reports it. */
function canReachServer(host: string, aliases: Route["aliases"]): boolean {
  if (host === "0.0.0.0" || host === "255.255.255.255") return false;
  return !host.startsWith("127.") || aliases.some((alias) => alias.host === host);
}

/** The network of the virtual board. Only a `ServerLink` opens a real socket, and only to the route's server. */
export class VirtualNetwork implements LinkContext {
  settings = DEFAULT_LINK_SETTINGS;
  readonly trafficCounter = new TrafficCounter();
  private readonly dnsServer = new DnsServer();
  private readonly links = new Set<ServerLink>();
  private exchanges = 0;

  /** For `replyTimeoutMs`, see `ServerLink`. */
  constructor(
    readonly clock: SimulationClock,
    private readonly route: Route | undefined,
    readonly replyTimeoutMs: number,
    readonly listener: NetworkListener,
    readonly secrets: Secrets | undefined,
    private readonly interceptor: ConnectionInterceptor = (client, connectServer) => connectServer(client),
  ) {}

  /** The board time that the CPU must not pass, because a response may still be due before it. */
  get horizonMs(): number {
    return Math.min(...Array.from(this.links, (link) => link.horizonMs));
  }

  configure(change: Partial<LinkSettings>): void {
    this.settings = { ...this.settings, ...change };
    this.trafficCounter.recordLinkSettings(this.settings);
    if (this.settings.connected) for (const link of this.links) link.onLinkUp();
  }

  nextExchangeId(): number {
    return ++this.exchanges;
  }

  connect(destination: Endpoint, client: TcpClient): TcpPeer {
    const name = this.dnsServer.findName(destination.host);
    if (client.shield.ownAddress === "0.0.0.0") {
      this.listener.onNotice("network", "The board has no address, so it cannot connect. Call Ethernet.begin() first.");
      return createFailingPeer(this.clock, client.shield.arpTimeoutMs, client, "timeout");
    }
    if (!this.settings.connected) return createFailingPeer(this.clock, client.shield.arpTimeoutMs, client, "timeout");
    const hasHost = ({ host }: Partial<Endpoint>): boolean =>
      host === undefined || host === destination.host || host.toLowerCase().replace(/\.$/, "") === name;
    // A port above 32767 is negative in the sketch's int, and still right on the wire.
    const hasPort = ({ port = destination.port }: Partial<Endpoint>): boolean => (port & 0xffff) === destination.port;
    const aliases = this.route?.aliases.filter(hasHost) ?? [];
    if (aliases.some(hasPort) && !canReachServer(destination.host, aliases)) {
      this.trafficCounter.addConnectFailure({ kind: "unusable-address", host: destination.host });
      return createFailingPeer(this.clock, RESPONSE_LATENCY_MS, client, "closed");
    }
    if (!this.route || !aliases.some(hasPort)) {
      const named = { ...destination, host: name ?? destination.host };
      this.trafficCounter.addConnectFailure({
        kind: "elsewhere",
        destination: named,
        isServerHost: aliases.length > 0,
      });
      this.refuse("a connection", destination);
      return createFailingPeer(this.clock, RESPONSE_LATENCY_MS + this.settings.delayMs, client, "closed");
    }
    const { server } = this.route;
    return this.interceptor(client, (end) => {
      const link = new ServerLink(this, server, end);
      this.links.add(link);
      void link.released.then(() => this.links.delete(link));
      return link;
    });
  }

  /** A DNS lookup for a core that does not send DNS packets. Returns 0.0.0.0 on failure. */
  resolve(name: string): string {
    return this.dnsServer.assignAddress(name.toLowerCase().replace(/\.$/, ""))?.join(".") ?? "0.0.0.0";
  }

  onSocketShortage(sockets = "All 4 sockets of the shield"): void {
    this.trafficCounter.addSocketShortage();
    const message = `${sockets} are in use, so this connection fails whatever its address. Close each one when it is done.`;
    this.listener.onNotice("network", message);
  }

  sendDatagram(destination: Endpoint, bytes: Buffer, onReply: (from: Endpoint, reply: Buffer) => void): void {
    if (!this.settings.connected) return;
    const { port } = destination;
    if (port !== DHCP_PORT && port !== DNS_PORT) {
      this.refuse("a UDP packet", destination);
      return;
    }
    const reply = port === DHCP_PORT ? createDhcpReply(bytes) : this.dnsServer.answer(bytes);
    const from = port === DHCP_PORT ? { host: ROUTER_ADDRESS, port } : destination;
    if (reply) this.clock.scheduleAfter(RESPONSE_LATENCY_MS + this.settings.delayMs, () => onReply(from, reply));
  }

  /** Resolves when every real socket is closed. */
  async close(): Promise<void> {
    const links = [...this.links];
    for (const link of links) link.abort("stopped");
    await Promise.all(links.map((link) => link.released));
  }

  refuse(what: string, { host, port }: Endpoint): void {
    const where = `${this.dnsServer.findName(host) ?? host}:${port}`;
    this.listener.onNotice("refused", `Refused ${what} to ${where}. The virtual board reaches only the MySQL server.`);
  }
}
