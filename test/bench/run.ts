import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { buildAll } from "../../extension/tools/bundle";
import { runCommand, runScript } from "../../extension/tools/programs";

const SUFFIX = ".bench.ts";

runScript(async () => {
  const known = readdirSync(__dirname).flatMap((file) => (file.endsWith(SUFFIX) ? file.slice(0, -SUFFIX.length) : []));
  const requested = process.argv.length > 2 ? process.argv.slice(2) : known;
  const unknown = requested.find((name) => !known.includes(name));
  if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from: ${known.join(", ")}.`);
  await buildAll();
  console.log(`${cpus().length} x ${cpus()[0]?.model}, Node ${process.versions.node}`);
  const failed: string[] = [];
  for (const name of requested) {
    console.log(`\n== ${name}`);
    await runCommand("npx", ["tsx", join(__dirname, name + SUFFIX)]).catch(() => failed.push(name));
  }
  if (failed.length > 0) throw new Error(`\nFailed or over its target: ${failed.join(", ")}.`);
});
