// Formats a run's exchanges, memory figures and notes for the terminal and the panels.

import { formatCount } from "../../base/format";
import type { MemoryUse, ProtocolExchange, ServerResponse } from "../types";

export function describeRequest({ kind, text }: ProtocolExchange): string {
  return kind === "login" ? `Log in as ${text}` : text;
}

export function describeResponse({ kind, answer, sentMs, answeredMs = sentMs }: ProtocolExchange): string {
  return answer ? `${formatResponse(answer, kind)} (${(answeredMs - sentMs).toFixed(1)} ms)` : "";
}

function formatResponse(answer: ServerResponse, request: ProtocolExchange["kind"]): string {
  switch (answer.kind) {
    case "ok":
      return [
        "OK",
        ...(request === "query" ? [`${formatCount(answer.affectedRows, "row")} affected`] : []),
        ...(answer.insertId === "0" ? [] : [`id ${answer.insertId}`]),
        ...(answer.warnings > 0 ? [formatCount(answer.warnings, "warning")] : []),
      ].join(", ");
    case "rows":
      return `${formatCount(answer.rows, "row")} of ${formatCount(answer.columns, "column")}`;
    case "error":
      return `Error ${answer.errno}: ${answer.message}`;
    case "closed":
      return "The connection closed before the reply";
    case "stopped":
      return "The run was stopped before the reply";
  }
}

export function describeMemory(memory: MemoryUse, sram: number): string {
  const free = `${Math.max(0, memory.free)} of ${sram} bytes free at the lowest point`;
  return `${memory.static} static + ${memory.heap} heap + ${memory.stack} stack, ${free}`;
}

export const MODEL_NOTE =
  "This is the sketch's own code on a model of the board's core, not the chip. It cannot show radio interference, TLS, exact timing, other tasks or a fragmented heap, and its memory figures are the model's.";

export function describeStubs(names: readonly string[], isModel: boolean): string {
  return `Stubs replaced these libraries: ${names.join(", ")}.${isModel ? "" : " The memory figures are those of the stubs, not of the real libraries."}`;
}
