// What `run --sandbox` adds to a run.

import { formatCount } from "../base/format";
import { readStoredRows, type StoredRows } from "../sandbox/stored-rows";
import type { ServerEndpoint } from "../simulator/types";
import { getSecrets } from "../sketch/secrets";
import type { LoadedSketch } from "./load-sketch";
import { type SandboxOptions, withSandbox } from "./sandbox-option";

const ROW_LIMIT = 200;

export interface SandboxRun {
  readonly title: string;
  readonly problems: readonly string[];
  /** A sentence for each statement that the sandbox refused because of its own limits. */
  readonly limits: readonly string[];
  readonly tables: readonly StoredRows[];
}

export function runInSandbox<T>(
  sketch: LoadedSketch,
  options: SandboxOptions,
  signal: AbortSignal,
  simulate: (address: ServerEndpoint) => Promise<T>,
): Promise<T & { sandbox: SandboxRun }> {
  return withSandbox(sketch, options, signal, async (sandbox) => {
    const limits: string[] = [];
    const listener = await sandbox.listen({
      hooks: {
        async after(_, result) {
          if (result.kind === "error" && result.limit) limits.push(result.limit);
        },
      },
    });
    const simulation = await simulate(listener);
    await listener.close();
    const tables = await readStoredRows(sandbox, ROW_LIMIT, getSecrets(sketch.analysis));
    return { ...simulation, sandbox: { title: sandbox.title, problems: sandbox.problems, limits, tables } };
  });
}

export function describeStoredRows({ tables }: SandboxRun): string {
  const counts = tables.map(({ database, name, count }) => `${formatCount(count, "row")} in ${database}.${name}`);
  return `In the sandbox at the end: ${counts.join(", ") || "no table"}`;
}
