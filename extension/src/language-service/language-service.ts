import { loadAnalyzer } from "../project/analyzer";
import { type AnalysisSession, REQUEST_HANDLERS, type RequestName } from "./requests";

export type SketchVersion = Pick<AnalysisSession, "project" | "input">;

export interface LanguageService {
  /** Analyzes `newVersion` first if it is given. Otherwise the request uses the last analysis for `sketchKey`. */
  handleRequest(
    sketchKey: string,
    newVersion: SketchVersion | undefined,
    name: RequestName,
    args: readonly unknown[],
  ): Promise<unknown>;
}

type RequestHandler = (session: AnalysisSession, ...args: readonly unknown[]) => unknown;

/** The service keeps one analysis for each sketch. */
export function createLanguageService(): LanguageService {
  const sessions = new Map<string, AnalysisSession>();
  return {
    async handleRequest(sketchKey, newVersion, name, args): Promise<unknown> {
      const analyze = await loadAnalyzer();
      if (newVersion) {
        // If the analysis throws, later requests must not be answered from the previous version.
        sessions.delete(sketchKey);
        const newSession: AnalysisSession = {
          ...newVersion,
          analyze,
          analysis: analyze(newVersion.input),
          isStale: () => sessions.get(sketchKey) !== newSession,
        };
        sessions.set(sketchKey, newSession);
      }
      const session = sessions.get(sketchKey);
      if (!session) throw new Error("The sketch could not be analyzed.");
      return (REQUEST_HANDLERS[name] as RequestHandler)(session, ...args);
    },
  };
}
