import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export * from "../../extension/tools/code-server";

/** Reads the VS Code log called `name`, such as "Arduino MySQL". */
export function readLog(profile: string, name: string): string {
  const logs = join(profile, "logs");
  const paths = readdirSync(logs, { recursive: true, encoding: "utf8" }).filter((path) => path.endsWith(`${name}.log`));
  return paths.map((path) => readFileSync(join(logs, path), "utf8")).join("");
}
