import type { Diagnostic } from "../base/diagnostic";
import { estimateBudget } from "../memory/estimate";
import { runRules } from "../rules/run-rules";
import { buildModel } from "../sketch/build-model";
import type { SketchModel } from "../sketch/model";
import { getSecrets } from "../sketch/secrets";
import { maskMessage, type Secrets } from "../sql/mask";
import type { Analysis, AnalysisInput } from "./analysis";
import { downgradeForAssumedBoard } from "./assumed-board";
import { computeCoverage } from "./coverage";
import { buildSketchSchema } from "./sketch-schema";

/** Analyzes a sketch from its source alone. Never throws on malformed source. `loadParser` must have finished. */
export function analyze(input: AnalysisInput): Analysis {
  const { schemaFiles = [], learned = [], installed = [], severities = {}, mariaDbServers = [] } = input;
  const model = buildModel(input);
  const schema = buildSketchSchema(model, schemaFiles);
  const server = { mariaDbServers, hasMariaDbSchema: schema.server?.flavor === "mariadb" };
  const checkModel = (model: SketchModel, compiledStatic?: number): Pick<Analysis, "budget" | "diagnostics"> => {
    const budget = estimateBudget(model, { schema, learned, compiledStatic, server });
    return { budget, diagnostics: model.dialect ? runRules({ model, schema, budget, installed }, severities) : [] };
  };
  const { budget, diagnostics } = checkModel(model, input.compiledStatic);
  const { board, largestCandidateBoard, boardEvidence } = model;
  const checkLargestBoard = (): readonly Diagnostic[] =>
    checkModel(buildModel({ ...input, board: largestCandidateBoard })).diagnostics;
  const guessedOrigin = boardEvidence === undefined ? "assumed" : boardEvidence === "includes" ? "includes" : "code";
  const adjustedDiagnostics = largestCandidateBoard
    ? downgradeForAssumedBoard(diagnostics, board, checkLargestBoard, severities)
    : diagnostics;
  return {
    model,
    boardOrigin: input.board ? "given" : guessedOrigin,
    schema,
    schemaFiles,
    budget,
    coverage: computeCoverage(model, schema),
    diagnostics: adjustedDiagnostics.map((diagnostic) => maskPasswords(diagnostic, getSecrets({ model, schema }))),
  };
}

/** Masks the message and the fix titles, since a rule may quote any part of a statement. */
function maskPasswords(diagnostic: Diagnostic, secrets: Secrets): Diagnostic {
  const fixes = diagnostic.fixes.map((fix) => ({ ...fix, title: maskMessage(fix.title, secrets) }));
  return { ...diagnostic, message: maskMessage(diagnostic.message, secrets), fixes };
}
