// The state and actions that the Virtual Board panel exchanges with webview-ui/board.

import type { Diagnostic, Severity } from "../../base/diagnostic";
import { formatClockTime } from "../../base/format";
import type { SketchLine } from "../../simulator/diagnostics/source-locator";
import { describeRequest, describeResponse } from "../../simulator/diagnostics/wording";
import type { RepeatedNotice } from "../../simulator/run-log";
import type { ControlChange, MemorySample, MemoryUse, ProtocolExchange } from "../../simulator/types";
import type { InputAction, InputsView } from "./input-state";
import type { StoredRowsView } from "./written-tables";

const SLOW_LINK_MS = 400;
const SPLIT_BYTES = 7;
/** Simulates an hour in a few seconds, but keeps an idle board from advancing by years. */
const MAX_SPEED_FACTOR = 1000;
const MAX_STATEMENT_CHARACTERS = 2000;

export type SwitchId = "dropped" | "slow" | "split" | "realTime";
export type Switches = Readonly<Record<SwitchId, boolean>>;

export const SWITCHES: readonly { readonly id: SwitchId; readonly label: string; readonly hint: string }[] = [
  { id: "dropped", label: "Drop link", hint: "Disconnects the Ethernet cable or Wi-Fi" },
  { id: "slow", label: "Slow link", hint: `Adds ${SLOW_LINK_MS} ms to every round trip` },
  { id: "split", label: "Split replies", hint: `Delivers replies ${SPLIT_BYTES} bytes at a time` },
  { id: "realTime", label: "Real time", hint: "Waits in delay() as a real board does, instead of skipping ahead" },
];

/** A diagnostic as a panel shows it. `pass` marks a replayed scenario that succeeded. */
export interface PanelDiagnostic extends Pick<Diagnostic, "message"> {
  readonly severity: Severity | "pass";
  readonly location?: SketchLine;
}

export interface StatementRow {
  readonly id: number;
  readonly time: string;
  readonly request: string;
  readonly answer: string;
  readonly failed: boolean;
}

export interface BoardView {
  readonly title: string;
  readonly status: string;
  readonly subtitle: string;
  /** The count of logins, statements and rows. */
  readonly traffic: string | undefined;
  readonly canStop: boolean;
  readonly isRunning: boolean;
  readonly diagnostics: readonly PanelDiagnostic[];
  readonly serial: string;
  readonly statements: readonly StatementRow[];
  /** The limits of a simulation on a model of the core. Undefined for AVR. */
  readonly modelNote: string | undefined;
  readonly sram: number;
  readonly memory: MemoryUse | undefined;
  readonly samples: readonly MemorySample[];
  readonly switches: readonly ((typeof SWITCHES)[number] & { readonly isOn: boolean })[];
  /** Undefined in a replay, which accepts no input. */
  readonly inputs: InputsView | undefined;
  /** Undefined unless the run is on a sandbox. */
  readonly stored: StoredRowsView | undefined;
}

export type BoardAction =
  | { readonly type: "stop" | "restart" }
  | { readonly type: "serial"; readonly line: string }
  | { readonly type: "switch"; readonly id: SwitchId; readonly isOn: boolean }
  | InputAction
  | { readonly type: "reveal"; readonly location: SketchLine };

export function toControls({ dropped, slow, split, realTime }: Switches): ControlChange {
  return {
    link: { connected: !dropped, delayMs: slow ? SLOW_LINK_MS : 0, splitBytes: split ? SPLIT_BYTES : 0 },
    speedLimit: realTime ? 1 : MAX_SPEED_FACTOR,
  };
}

export function toStatementRow(exchange: ProtocolExchange): StatementRow {
  const request = describeRequest(exchange);
  return {
    id: exchange.id,
    time: formatClockTime(exchange.sentMs),
    request: request.length > MAX_STATEMENT_CHARACTERS ? `${request.slice(0, MAX_STATEMENT_CHARACTERS)}…` : request,
    answer: describeResponse(exchange),
    failed: exchange.answer?.kind === "error" || exchange.answer?.kind === "closed",
  };
}

export function toNoticeDiagnostic({ kind, ms, message, count }: RepeatedNotice): PanelDiagnostic {
  return {
    severity: kind === "restart" || kind === "scenario" ? "info" : "warning",
    message: `${formatClockTime(ms)} ${message}${count > 1 ? ` (${count} times)` : ""}`,
  };
}
