import type { Analysis } from "../../extension/src/analysis/analysis";
import { analyze } from "../../extension/src/analysis/analyze";
import type { Span } from "../../extension/src/sketch/source";
import { findBoard } from "../../extension/src/targets/find-board";
import type { LibraryId } from "../../extension/src/targets/libraries";

/** The first file is the main .ino file. The parser must be loaded. */
export function analyzeFiles(files: Record<string, string>, board = "uno", library?: LibraryId): Analysis {
  const all = Object.entries(files).map(([path, text]) => ({ path, text }));
  const sources = { main: all[0].path, files: all.filter(({ path }) => /\.(ino|h|cpp)$/.test(path)) };
  return analyze({
    sources,
    board: findBoard(board),
    library,
    schemaFiles: all.filter(({ path }) => path.endsWith(".sql")),
  });
}

/** The errors and warnings of our own rules. */
export function listErrorsAndWarnings({ diagnostics }: Analysis): string[] {
  return diagnostics.filter(({ severity }) => severity !== "info").map(({ rule, message }) => `${rule}: ${message}`);
}

/** Removes the cursor marker ‸, or the selection markers «», from the text of a.ino. */
export function parseSelectionMarkers(source: string): { text: string; at: Span } {
  const start = source.search(/[‸«]/);
  return {
    text: source.replace(/[‸«»]/g, ""),
    at: { file: "a.ino", start, end: Math.max(source.indexOf("»") - 1, start) },
  };
}
