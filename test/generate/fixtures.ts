import type { CodeStyle, CodeTarget } from "../../extension/src/generate/code-target";
import { getCodeDialect } from "../../extension/src/generate/code-target";
import { NETWORKS, type NetworkId } from "../../extension/src/generate/networks";
import { generateSketch, type NewSketch } from "../../extension/src/generate/new-sketch";
import type { GenerationError } from "../../extension/src/generate/plan";
import { RANDOM_BYTES, type SketchOptions } from "../../extension/src/generate/sketch-options";
import { parseSchema } from "../../extension/src/sql/schema/parse-schema";
import { findBoard } from "../../extension/src/targets/find-board";
import { LIBRARIES, type LibraryId } from "../../extension/src/targets/libraries";

export const READINGS_SQL = `CREATE TABLE garden.readings (
  id INT UNSIGNED AUTO_INCREMENT PRIMARY KEY, place VARCHAR(20) NOT NULL, celsius DECIMAL(4,1), light INT,
  taken TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP)`;

export function parseTable(sql: string): SketchOptions["table"] {
  return { ...parseSchema([sql]).tables[0], database: "garden" };
}

export function createCodeTarget(board: string, library: LibraryId, style: CodeStyle = "buffer"): CodeTarget {
  const dialect = getCodeDialect(LIBRARIES[library]);
  return { board: findBoard(board), library: LIBRARIES[library], dialect, style, speaksUtf8: library === "bundled" };
}

export function unwrapGenerated<T extends object>(result: T | GenerationError): T {
  if ("problem" in result) throw new Error(result.problem);
  return result;
}

type Choices = Partial<Omit<SketchOptions, "board" | "library" | "network">> & {
  board?: string;
  library?: LibraryId;
  network?: NetworkId;
};

export function createSketchOptions({
  board = "uno",
  library = "bundled",
  network = "ethernet",
  ...rest
}: Choices = {}): SketchOptions {
  return {
    name: "sketch",
    verb: "insert",
    table: parseTable(READINGS_SQL),
    board: findBoard(board),
    library: LIBRARIES[library],
    network: NETWORKS[network],
    host: "192.0.2.7",
    port: 3306,
    boardAddress: "192.0.2.50",
    random: Uint8Array.from({ length: RANDOM_BYTES }, (_, index) => index * 13),
    ...rest,
  };
}

export function toFileMap({ files }: NewSketch): Record<string, string> {
  return Object.fromEntries(files.map(({ path, text }) => [path, text]));
}

export function generateSketchFiles(choices?: Choices): Record<string, string> {
  return toFileMap(unwrapGenerated(generateSketch(createSketchOptions(choices))));
}

/** The SQL of both manual steps in a generated schema.sql: the file, then its commented-out account statements. */
export function getSetupSql(files: Record<string, string>): string {
  const passwordLiteral = /SECRET_DB_PASSWORD (".*")/.exec(files["arduino_secrets.h"])[1];
  const script = files["schema.sql"].replace(/^-- +(?=(SET|CREATE USER|GRANT) )/gm, "");
  return `${script.replace("BY SECRET_DB_PASSWORD", () => `BY ${passwordLiteral}`)}SET sql_mode = DEFAULT;`;
}
