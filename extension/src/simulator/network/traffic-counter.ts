import type { ConnectFailure, LinkSettings, ProtocolExchange, ServerResponse, Traffic } from "../types";
import { isSessionStatement, isWriteStatement, parsePrimaryStatement } from "./statement-kinds";

/** Counts a run's traffic. */
export class TrafficCounter {
  traffic: Traffic = {
    logins: { accepted: 0, refused: 0 },
    statements: { accepted: 0, refused: 0, unanswered: 0 },
    writes: { accepted: 0, refused: 0 },
    rowsWritten: 0,
    hasAcceptedDataStatement: false,
    firstRefusedLogin: undefined,
    firstRefusedStatement: undefined,
    firstRefusedWrite: undefined,
    wasLinkDropped: false,
    maxLinkDelayMs: 0,
    connectFailure: undefined,
    socketShortages: 0,
  };
  private isLinkUp = true;

  recordLinkSettings({ connected, delayMs }: LinkSettings): void {
    const { wasLinkDropped, maxLinkDelayMs } = this.traffic;
    this.isLinkUp = connected;
    this.change({ wasLinkDropped: wasLinkDropped || !connected, maxLinkDelayMs: Math.max(maxLinkDelayMs, delayMs) });
  }

  addExchange(exchange: ProtocolExchange): void {
    const { kind, answer, text } = exchange;
    if (!answer || answer.kind === "stopped") return;
    if (kind === "login" && (this.isLinkUp || answer.kind !== "closed")) this.addLogin(answer);
    if (kind !== "query") return;
    const { statements, writes, rowsWritten, hasAcceptedDataStatement, firstRefusedStatement, firstRefusedWrite } =
      this.traffic;
    const statement = parsePrimaryStatement(text);
    const counter = ({ ok: "accepted", rows: "accepted", error: "refused", closed: "unanswered" } as const)[
      answer.kind
    ];
    this.change({
      statements: { ...statements, [counter]: statements[counter] + 1 },
      // CREATE DATABASE reports a row too.
      rowsWritten: rowsWritten + (answer.kind === "ok" && statement?.kind !== "ddl" ? answer.affectedRows : 0),
      hasAcceptedDataStatement:
        hasAcceptedDataStatement || (counter === "accepted" && !!statement && !isSessionStatement(statement)),
      firstRefusedStatement: firstRefusedStatement ?? (counter === "refused" ? exchange : undefined),
    });
    if (!statement || !isWriteStatement(statement) || counter === "unanswered") return;
    this.change({
      writes: { ...writes, [counter]: writes[counter] + 1 },
      firstRefusedWrite: firstRefusedWrite ?? (counter === "refused" ? exchange : undefined),
    });
  }

  addLogin(answer: ServerResponse): void {
    const { logins, firstRefusedLogin = answer } = this.traffic;
    if (answer.kind === "ok") this.change({ logins: { ...logins, accepted: logins.accepted + 1 } });
    else this.change({ logins: { ...logins, refused: logins.refused + 1 }, firstRefusedLogin });
  }

  /** Keeps the most specific failure: one at the server itself outranks a connection to another destination. */
  addConnectFailure(connectFailure: ConnectFailure): void {
    const known = this.traffic.connectFailure;
    if (!known || (known.kind === "elsewhere" && (connectFailure.kind !== "elsewhere" || connectFailure.isServerHost)))
      this.change({ connectFailure });
  }

  addSocketShortage(): void {
    this.change({ socketShortages: this.traffic.socketShortages + 1 });
  }

  private change(part: Partial<Traffic>): void {
    this.traffic = { ...this.traffic, ...part };
  }
}
