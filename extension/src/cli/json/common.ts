// Serializers for the parts that several commands print. The files in this directory define the public JSON: each
// names every key, so that renaming or adding a field of an internal type cannot change the output.

import type { LibraryUse } from "../../simulator/library-use";
import type { Transcript } from "../../simulator/transcript";
import type { ProtocolExchange, ServerResponse } from "../../simulator/types";
import type { CliDiagnostic, FileLocation } from "../output";

export function printJson(value: object): void {
  console.log(JSON.stringify(value, undefined, 2));
}

export function toLocationJson({ file, line, column }: FileLocation): object {
  return { file, line, column };
}

export function toDiagnosticJson({ rule, severity, file, line, column, message, errno }: CliDiagnostic): object {
  return { rule, severity, file, line, column, message, errno };
}

export function toLibraryJson(library: LibraryUse | undefined): object | null {
  return library ? { id: library.id, name: library.name, substitute: library.substitute ?? null } : null;
}

export function toTranscriptJson({ serial, exchanges, notices }: Transcript["contents"]): object {
  return {
    serial,
    exchanges: exchanges.map(toExchangeJson),
    notices: notices.map(({ kind, message, ms }) => ({ kind, message, ms })),
  };
}

function toExchangeJson({ id, kind, text, sentMs, answeredMs, answer }: ProtocolExchange): object {
  return { id, kind, text, sentMs, answeredMs, answer: answer && toResponseJson(answer) };
}

function toResponseJson(response: ServerResponse): object {
  switch (response.kind) {
    case "ok":
      return {
        kind: "ok",
        affectedRows: response.affectedRows,
        insertId: response.insertId,
        warnings: response.warnings,
      };
    case "rows":
      return { kind: "rows", columns: response.columns, rows: response.rows };
    case "error":
      return { kind: "error", errno: response.errno, message: response.message };
    case "closed":
      return { kind: "closed" };
    case "stopped":
      return { kind: "stopped" };
  }
}
