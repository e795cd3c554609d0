import type { Coverage } from "./coverage";

export function describeCoverage({ queries, checkedQueries, unchecked }: Coverage): string {
  const regionCount = unchecked.length - (queries - checkedQueries);
  const count =
    queries === 0 ? "No query found" : `${checkedQueries} of ${queries} ${queries === 1 ? "query" : "queries"} checked`;
  return regionCount > 0
    ? `${count}; ${regionCount} ${regionCount === 1 ? "part" : "parts"} of the code not checked`
    : count;
}
