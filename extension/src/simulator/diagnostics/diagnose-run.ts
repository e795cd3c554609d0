import type { SketchModel } from "../../sketch/model";
import { usesMysqlLibrary } from "../sketch-target";
import type { Endpoint, RunOutcome } from "../types";
import { type RunDiagnostic, toRunDiagnostic } from "./run-diagnostic";
import { getRuntimeDiagnostics } from "./runtime-diagnostics";
import type { SourceLocator } from "./source-locator";
import { getTrafficDiagnostics } from "./traffic-diagnostics";

export interface DiagnosisContext {
  readonly model: SketchModel;
  readonly locator: SourceLocator;
  /** Without a server, the traffic is not checked. */
  readonly server: Endpoint | undefined;
  /** False while the board is still running. */
  readonly hasEnded: boolean;
}

/** The diagnostics of a plain run: runtime faults first, then traffic failures. */
export async function diagnoseRun(outcome: RunOutcome, context: DiagnosisContext): Promise<RunDiagnostic[]> {
  const { model, locator, server, hasEnded } = context;
  const traffic =
    server && usesMysqlLibrary(model)
      ? getTrafficDiagnostics(outcome.traffic, model, server, hasEnded && outcome.stop === "time")
      : [];
  return [...(await getRuntimeDiagnostics(outcome, locator)), ...traffic].map((each) => toRunDiagnostic(each));
}
