import { planSandbox, type SandboxPlan } from "../../sandbox/plan";
import { openQueryEndpoint, type QueryEndpoint } from "../../sandbox/query-endpoint";
import type { QueryNote } from "../../server/query/board-limits";
import type { QueryResult } from "../../server/query/test-query";
import type { OpenSketch } from "../open-sketch";
import { listUnsavedSchemaWarnings, openSandbox } from "./open-sandbox";

export type QueryTarget = Pick<QueryEndpoint, "connectionOptions" | "explainSandboxLimit">;

interface CachedSandbox {
  /** The serialized plan and schema that the sandbox was created from. */
  readonly cacheKey: string;
  readonly lifetime: AbortController;
  readonly target: Promise<QueryTarget>;
}

/** The sandbox of Test Query. It persists across tests, with its committed data, until the schema changes. */
export class QuerySandbox {
  private cached: CachedSandbox | undefined;

  /** Starts the sandbox if necessary. `signal` cancels only the start. */
  async connect(sketch: OpenSketch, signal: AbortSignal): Promise<QueryTarget> {
    const plan = planSandbox(sketch);
    const cacheKey = JSON.stringify([plan, sketch.analysis.schemaFiles, listUnsavedSchemaWarnings(sketch)]);
    if (this.cached?.cacheKey !== cacheKey) {
      this.close();
      const lifetime = new AbortController();
      this.cached = { cacheKey, lifetime, target: openQueryTarget(sketch, plan, lifetime.signal) };
    }
    const { cached } = this;
    const closeIfCurrent = (): void => void (this.cached === cached && this.close());
    signal.addEventListener("abort", closeIfCurrent);
    try {
      return await cached.target;
    } catch (error) {
      closeIfCurrent();
      throw error;
    } finally {
      signal.removeEventListener("abort", closeIfCurrent);
    }
  }

  close(): void {
    this.cached?.lifetime.abort();
    this.cached = undefined;
  }
}

async function openQueryTarget(sketch: OpenSketch, plan: SandboxPlan, lifetime: AbortSignal): Promise<QueryTarget> {
  const sandbox = await openSandbox(sketch, lifetime);
  const { connectionOptions, explainSandboxLimit } = await openQueryEndpoint(sandbox, plan, false).finally(() => {
    if (lifetime.aborted) void sandbox.close();
    else lifetime.addEventListener("abort", () => void sandbox.close());
  });
  const problems = [...listUnsavedSchemaWarnings(sketch), ...sandbox.problems];
  const addProblemNotes = (result: QueryResult): QueryResult => {
    const unreportedProblems = result.ok
      ? []
      : problems.filter((problem) => !result.notes.some(({ text }) => text === problem));
    return {
      ...result,
      notes: [...result.notes, ...unreportedProblems.map((text): QueryNote => ({ status: "warn", text }))],
    };
  };
  return { connectionOptions, explainSandboxLimit: (result) => addProblemNotes(explainSandboxLimit(result)) };
}
