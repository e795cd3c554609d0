import {
  createQueryTester,
  listQueryCases,
  type QueryTestOptions,
} from "../../../extension/src/server/query/test-query";
import { type EnvironmentOptions, loadTestSketch, type SketchOptions } from "../sketches";

/** Tests the last query of a sketch that uses the database `garden`. */
export async function tryQuery(
  sketchOptions: SketchOptions & EnvironmentOptions,
  options: Partial<QueryTestOptions> = {},
) {
  const { connectionOptions, analysis, signal, text } = await loadTestSketch({ database: "garden", ...sketchOptions });
  const tested = listQueryCases(analysis.model.queries).at(-1);
  const result = await createQueryTester(analysis, { signal, seconds: 120, ...options })(connectionOptions, tested);
  return { ...result, errorText: result.errorSpan && text.slice(result.errorSpan.start, result.errorSpan.end) };
}
