import type { CompiledSketch } from "../../simulator/build-for-board";
import type { LibraryUse } from "../../simulator/library-use";
import type { Transcript } from "../../simulator/transcript";
import type { RunOutcome } from "../../simulator/types";
import type { CliDiagnostic } from "../output";
import type { SandboxRun } from "../sandbox-run";
import { toDiagnosticJson, toLibraryJson, toTranscriptJson } from "./common";

export interface RunReport {
  readonly runnable: CompiledSketch;
  readonly sramBytes: number;
  readonly library: LibraryUse | undefined;
  readonly transcript: Transcript["contents"];
  readonly outcome: RunOutcome;
  readonly sandbox: SandboxRun | undefined;
  /** The compiler's diagnostics, then the run's. */
  readonly diagnostics: readonly CliDiagnostic[];
}

export function toCompileFailureJson(diagnostics: readonly CliDiagnostic[]): object {
  return { diagnostics: diagnostics.map(toDiagnosticJson) };
}

export function toRunJson({
  runnable,
  sramBytes,
  library,
  transcript,
  outcome,
  sandbox,
  diagnostics,
}: RunReport): object {
  const { memory, leak } = outcome;
  const { logins, statements, rowsWritten } = outcome.traffic;
  return {
    ...toTranscriptJson(transcript),
    stop: outcome.stop,
    seconds: outcome.ms / 1000,
    engine: runnable.program.engine,
    standIns: runnable.stubs.names,
    library: toLibraryJson(library),
    flash: runnable.flashBytes ?? null,
    memory: {
      sram: sramBytes,
      static: memory.static,
      heap: memory.heap,
      stack: memory.stack,
      free: Math.max(0, memory.free),
      isModel: runnable.program.engine === "wasm",
    },
    leak: leak ? { bytesPerPass: leak.bytesPerPass, secondsLeft: Math.round(leak.secondsLeft) } : null,
    resets: outcome.resets,
    logins: { accepted: logins.accepted, refused: logins.refused },
    statements: { accepted: statements.accepted, refused: statements.refused, unanswered: statements.unanswered },
    rowsWritten,
    sandbox: sandbox && toSandboxJson(sandbox),
    diagnostics: diagnostics.map(toDiagnosticJson),
  };
}

function toSandboxJson({ title, problems, limits, tables }: SandboxRun): object {
  return {
    server: title,
    problems,
    limits: [...new Set(limits)],
    tables: tables.map(({ database, name, count, columns, bitColumns, rows }) => ({
      database,
      name,
      count,
      columns,
      bitColumns,
      rows,
    })),
  };
}
