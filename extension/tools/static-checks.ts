import { readdirSync } from "node:fs";
import { join, sep } from "node:path";
import { getPackagePath } from "../src/project/package-root";
import { findImportViolations } from "./import-rules";
import { runCommand } from "./programs";

const CPP_DIRECTORIES = ["extension", "test"];

/** Runs Biome, the import rules and clang-format. */
export async function runLinters(): Promise<void> {
  await runCommand("npx", ["biome", "check", "--error-on-warnings", "."]);
  const violations = findImportViolations(getPackagePath());
  if (violations.length > 0) throw new Error(violations.join("\n"));
  const cpp = CPP_DIRECTORIES.flatMap((directory) =>
    readdirSync(getPackagePath(directory), { recursive: true, encoding: "utf8" }).map((name) => join(directory, name)),
  ).filter((path) => /\.(ino|h|cpp)$/.test(path) && !path.split(sep).includes("fixtures"));
  await runCommand("clang-format", ["--dry-run", "--Werror", ...cpp]);
}
