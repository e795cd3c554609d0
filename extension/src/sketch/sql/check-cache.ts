import { LRUCache } from "lru-cache";
import { checkSql, type SqlCheckOptions, type SqlCheckResult } from "../../sql/check/check-sql";
import type { Schema } from "../../sql/schema/schema";
import type { Statement } from "../../sql/statement";

const CONTEXT_METHODS = ["insertsRepeatedly", "filtersRows", "getVariableKind"] as const;

interface CacheEntry {
  checkResult?: SqlCheckResult;
  /** The calls that the checks made to the sketch context, with their results. */
  contextCalls: {
    readonly method: (typeof CONTEXT_METHODS)[number];
    readonly argument: string;
    readonly result: unknown;
  }[];
}

const bySchema = new WeakMap<Schema, LRUCache<string, CacheEntry>>();

/** `checkSql` with a cache. An entry stays valid while the context methods return the same results. */
export function checkSqlCached(
  sql: string,
  options: SqlCheckOptions,
  statements: readonly Statement[],
): SqlCheckResult {
  const { schema, ...context } = options;
  const cache =
    bySchema.get(schema) ?? new LRUCache<string, CacheEntry>({ max: 4000, memoMethod: () => ({ contextCalls: [] }) });
  bySchema.set(schema, cache);
  const entry = cache.memo(JSON.stringify([sql, context]));
  if (
    entry.checkResult &&
    entry.contextCalls.every(({ method, argument, result }) => options[method]?.(argument) === result)
  )
    return entry.checkResult;
  entry.contextCalls = [];
  const recordingMethods = CONTEXT_METHODS.map((method) => [
    method,
    (argument: string): unknown => {
      const result = options[method]?.(argument);
      entry.contextCalls.push({ method, argument, result });
      return result;
    },
  ]);
  entry.checkResult = checkSql(sql, { ...options, ...Object.fromEntries(recordingMethods) }, statements);
  return entry.checkResult;
}
