import { RESPONSE_LATENCY_MS } from "../../simulator/network/server-link";
import { parsePrimaryStatement } from "../../simulator/network/statement-kinds";
import { createFailingPeer, type TcpClient, type TcpPeer } from "../../simulator/network/tcp";
import type { SimulationClock } from "../../simulator/simulation-clock";
import { getStatementKey } from "../statement-key";
import type { CutPoint } from "../steps";
import { FaultyLink, type LinkFaults } from "./faulty-link";

/** Injects server and network faults between the board and its link, in board time. The sandbox keeps running. */
export class NetworkFaultInjector implements LinkFaults {
  replyDelayMs = 0;
  connectAttempts = 0;
  /** The exchange to cut next. */
  plannedCut: { readonly point: CutPoint; readonly statementKey: string } | undefined;
  private state: "normal" | "refusing" | "dropping" = "normal";
  private readonly links = new Set<FaultyLink>();

  constructor(
    readonly clock: SimulationClock,
    private readonly onChange: () => void,
  ) {}

  get dropsPackets(): boolean {
    return this.state === "dropping";
  }

  connect(client: TcpClient, connectServer: (client: TcpClient) => TcpPeer): TcpPeer {
    this.connectAttempts++;
    if (this.state === "refusing") return createFailingPeer(this.clock, RESPONSE_LATENCY_MS, client, "closed");
    if (this.state === "dropping") return createFailingPeer(this.clock, client.shield.arpTimeoutMs, client, "timeout");
    const link = new FaultyLink(this, client, connectServer);
    this.links.add(link);
    return link;
  }

  /** Returns whether a connection was open. */
  closeFromServer(): boolean {
    return [...this.links].filter((link) => link.closeFromServer()).length > 0;
  }

  stopServer(): void {
    this.state = "refusing";
    this.closeFromServer();
  }

  dropAllPackets(): void {
    this.state = "dropping";
    for (const link of this.links) link.disconnectServer();
  }

  clearFaults(): void {
    this.state = "normal";
    this.replyDelayMs = 0;
    this.plannedCut = undefined;
    for (const link of this.links) link.onFaultsCleared();
  }

  getCutPoint(sql: string): CutPoint | undefined {
    const { plannedCut } = this;
    return plannedCut && getStatementKey(parsePrimaryStatement(sql)) === plannedCut.statementKey
      ? plannedCut.point
      : undefined;
  }

  onCut(): void {
    this.plannedCut = undefined;
    this.dropAllPackets();
    this.onChange();
  }

  onAborted(link: FaultyLink): void {
    this.links.delete(link);
  }
}
