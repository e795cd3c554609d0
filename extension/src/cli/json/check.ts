import { describeBoardOrigin } from "../../project/board-origin";
import type { AppliedFix } from "../../project/fix-sources";
import { getMemoryStatus } from "../../rules/support/memory-status";
import { getSecrets } from "../../sketch/secrets";
import { renderText } from "../../sketch/string-template";
import { maskSql } from "../../sql/mask";
import type { LoadedSketch } from "../load-sketch";
import { getFileLocation, locateStaticDiagnostics } from "../output";
import { toDiagnosticJson, toLocationJson } from "./common";

export function toCheckJson(sketch: LoadedSketch, appliedFixes: readonly AppliedFix[]): object {
  const { model, diagnostics, budget, coverage } = sketch.analysis;
  const secrets = getSecrets(sketch.analysis);
  return {
    board: {
      id: model.board.id,
      name: model.board.name,
      chip: model.board.chip ?? null,
      origin: describeBoardOrigin(sketch.project, sketch.analysis),
    },
    library: model.dialect ? model.library.id : null,
    diagnostics: locateStaticDiagnostics(sketch).map(toDiagnosticJson),
    unchecked: coverage.unchecked.map(({ span, reason }) => ({
      ...toLocationJson(getFileLocation(sketch, span)),
      reason,
    })),
    checkedQueries: coverage.checkedQueries,
    memory: {
      sram: budget.sram,
      static: budget.static,
      heap: budget.heap,
      stack: budget.stack,
      free: budget.free,
      verdict: getMemoryStatus(model, budget, diagnostics).status,
      items: budget.items.map(({ owner, label, bytes, unmeasured = false }) => ({ owner, label, bytes, unmeasured })),
      countsRsaLogin: budget.rsaLogin?.isCounted ?? false,
      freeWithoutRsaLogin: budget.withoutRsa.free,
      assumptions: budget.assumptions,
      notCounted: budget.notCounted,
    },
    queries: model.queries.map(({ span, variants, minBytes, maxBytes }) => ({
      ...toLocationJson(getFileLocation(sketch, span)),
      sql: maskSql(renderText(variants[0] ?? []), secrets),
      variants: variants.map((variant) => maskSql(renderText(variant), secrets)),
      minBytes,
      maxBytes: Number.isFinite(maxBytes) ? maxBytes : null,
    })),
    fixed: appliedFixes.map(({ rule, title }) => ({ rule, title })),
    notices: sketch.project.notices,
  };
}
