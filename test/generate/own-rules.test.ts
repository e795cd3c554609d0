import { beforeAll, describe, expect, it } from "vitest";
import { getBoardNetworks, getCompatibleLibraries } from "../../extension/src/generate/networks";
import { generateSketch } from "../../extension/src/generate/new-sketch";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { BOARDS } from "../../extension/src/targets/boards";
import { analyzeFiles, listErrorsAndWarnings } from "./analyze-files";
import { createSketchOptions, generateSketchFiles, toFileMap } from "./fixtures";
import { createRandomTables } from "./random-tables";
import { buildSnippetSketches, SNIPPET_SETS } from "./snippets";

beforeAll(async () => void (await loadAnalyzer()));

describe("our own rules find no error or warning", () => {
  it.each(BOARDS.filter(({ id }) => id !== "nano168"))("in any new sketch for the $name", (board) => {
    for (const network of getBoardNetworks(board)) {
      for (const library of getCompatibleLibraries(board, network)) {
        for (const verb of ["insert", "select"] as const) {
          const files = generateSketchFiles({
            board: board.id,
            network: network.id,
            library,
            verb,
            host: "db.example.com",
          });
          expect
            .soft(listErrorsAndWarnings(analyzeFiles(files, board.id, library)), `${network.id} ${library} ${verb}`)
            .toEqual([]);
        }
      }
    }
  });

  it.each([
    ["uno", "bundled"],
    ["uno", "1.2"],
    ["uno", "1.0"],
    ["nano-33-iot", "1.2"],
    ["esp32", "esp32"],
  ] as const)("in sketches for random tables: %s, %s", (board, library) => {
    const network = board === "esp32" ? "esp32" : "ethernet";
    const sketches = createRandomTables(11, 25)
      .flatMap((table) =>
        (["insert", "select"] as const).map((verb) =>
          generateSketch(createSketchOptions({ board, library, network, table, verb })),
        ),
      )
      .flatMap((sketch) => ("problem" in sketch ? [] : toFileMap(sketch)));
    expect(sketches.length).toBeGreaterThan(40);
    for (const files of sketches)
      expect.soft(listErrorsAndWarnings(analyzeFiles(files, board, library)), files["schema.sql"]).toEqual([]);
  });

  it.each(Object.entries(SNIPPET_SETS))("in the snippets of %s", (file, library) => {
    for (const [name, sketch] of Object.entries(buildSnippetSketches(file))) {
      expect.soft(listErrorsAndWarnings(analyzeFiles({ "a.ino": sketch }, "uno", library)), name).toEqual([]);
    }
  });
});
