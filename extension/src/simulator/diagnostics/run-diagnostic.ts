// The diagnostic types of simulations and rehearsals.

import type { Diagnostic } from "../../base/diagnostic";
import type { SketchLine } from "./source-locator";

export type RunDiagnostic<RuleId extends string = string> = Diagnostic<
  { readonly location: SketchLine | undefined },
  RuleId
>;

/** A `RunDiagnostic` whose message is still in two parts, so that a rehearsal can show or replace either one. */
export type StructuredDiagnostic<RuleId extends string = string> = Omit<RunDiagnostic<RuleId>, "message"> & {
  /** One sentence. */
  readonly cause: string;
  readonly suggestion: string;
  /** Whether the failure occurred inside a call of the MySQL library. */
  readonly isInConnector?: boolean;
};

/** Joins `cause` and `suggestion`. `condition` is a leading clause, such as "When the server restarts". */
export function toRunDiagnostic(
  { cause, suggestion, isInConnector, ...fields }: StructuredDiagnostic,
  condition?: string,
): RunDiagnostic {
  const sentence = condition ? `${condition}, ${uncapitalize(cause)}` : cause;
  return { ...fields, message: `${sentence} ${suggestion}`.trim() };
}

/** Leaves an initial acronym such as "SQL" unchanged. */
export function uncapitalize(sentence: string): string {
  return sentence.replace(/^[A-Z](?=[a-z ])/, (letter) => letter.toLowerCase());
}
