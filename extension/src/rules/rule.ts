// The interface of a static rule. Rules are independent: none sees what another reports.

import type { Fix, Severity, Span } from "../base/diagnostic";
import type { Budget } from "../memory/budget";
import type { SketchModel } from "../sketch/model";
import type { Schema } from "../sql/schema/schema";
import type { InstalledConnector } from "../targets/libraries";

export interface RuleContext {
  readonly model: SketchModel;
  readonly schema: Schema;
  readonly budget: Budget;
  readonly installed: readonly InstalledConnector[];
}

/** Selects the diagnostics of `rule`; with `spans`, only those that contain one of the spans. */
export interface DiagnosticSelector {
  readonly rule: string;
  readonly spans?: readonly Span[];
}

/** What a rule returns. `runRules` converts it to a `Diagnostic`. */
export interface RuleReport {
  readonly span: Span;
  /** The cause with its values, the effect on the board, and the suggested fix. */
  readonly message: string;
  /** For a report inside a query's text, the call that sends it. An ignore comment applies at either span. */
  readonly sentAt?: Span;
  readonly errno?: number | undefined;
  /** Overrides the rule's default severity. */
  readonly severity?: Severity;
  /** An undefined entry is a fix that does not apply here. */
  readonly fixes?: readonly (Fix | undefined)[];
  /** The report is dropped if a selected diagnostic is shown, since that one names the root cause. Must be acyclic. */
  readonly supersededBy?: DiagnosticSelector | undefined;
  /** Prepends every fix that saves SRAM, including those of other rules, to `fixes`. */
  readonly offersSavings?: boolean;
}

export interface Rule {
  readonly id: string;
  /** The default severity. */
  readonly severity: Severity;
  /** The section of docs/rules.md. */
  readonly category: RuleCategory;
  /** The rule's entry in docs/rules.md, as Markdown. `npm run docs` regenerates the page. */
  readonly description: string;
  /** The rule depends on what the sketch never does, so it is off where unparsed code may matter. */
  readonly needsWholeSketch?: boolean;
  readonly check: (context: RuleContext) => RuleReport[];
}

export type RuleCategory =
  "memory" | "text" | "numbers" | "sql" | "results" | "columns" | "connection" | "devices" | "coverage";
