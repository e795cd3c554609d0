// Converts a rehearsal report to the state that webview-ui/rehearsal renders.

import { formatClockTime, formatCount, formatDuration, formatNumber } from "../../base/format";
import type {
  FaultInterval,
  Plot,
  RehearsalReport,
  ScenarioName,
  ScenarioResult,
  ScenarioStatus,
} from "../../rehearsal/report";
import { getLineSpan } from "../../simulator/compile/line-span";
import type { SketchLine } from "../../simulator/diagnostics/source-locator";
import type { SketchSources } from "../../sketch/source";
import type { InputAction, InputsView } from "../board/input-state";
import type { PanelDiagnostic } from "../board/view";
import type { TrackedDiagnostic } from "../changes/tracked-diagnostics";

const TONES = { works: "pass", fails: "fail", unsure: "warn", skipped: "skip" } as const;
const STATUS_LABELS = { works: "Works", fails: "Fails", unsure: "Unsure" };
const MAX_NAMED_SCENARIOS = 2;
/** A truncated plot ends at this multiple of the time of its last event. */
const PLOT_DURATION_FACTOR = 3;

export interface StatusView {
  readonly tone: "pass" | "warn" | "fail" | "skip";
  readonly label: string;
  readonly message: string;
}

export interface DiagnosticView extends PanelDiagnostic {
  readonly seenIn: string;
  /** The first scenario that produced the diagnostic. */
  readonly replay: Pick<ScenarioName, "id" | "title"> | undefined;
}

/** A scenario's plot and its text description. */
export interface RunChartView {
  /** Truncated if a long period without events would make a fault too narrow to see. */
  readonly plot: Plot;
  readonly truncationText: string | undefined;
  readonly memoryText: string;
  readonly rowsText: string;
  readonly faultTexts: readonly string[];
}

export interface ScenarioRow {
  readonly id: string;
  readonly title: string;
  readonly status: ScenarioStatus | "not run";
  readonly tone: StatusView["tone"] | "wait";
  readonly message: string;
  /** The counts of lost and duplicated readings, as text. */
  readonly readings: string;
  readonly hasRun: boolean;
  /** Undefined unless the scenario is selected. */
  readonly chart: RunChartView | undefined;
}

export interface RehearsalView {
  readonly title: string;
  readonly subtitle: string;
  readonly verdict: StatusView;
  readonly isRunning: boolean;
  readonly progress: { readonly done: number; readonly total: number } | undefined;
  readonly diagnostics: readonly DiagnosticView[];
  readonly groups: readonly { readonly title: string; readonly scenarios: readonly ScenarioRow[] }[];
  readonly notes: readonly string[];
  readonly inputs: InputsView;
  readonly lines: string;
  /** A summary of the inputs, shown while their fields are collapsed. */
  readonly inputsSummary: string;
}

export type RehearsalAction =
  | { readonly type: "cancel" | "again" | "help" | "test-connection" }
  | { readonly type: "select"; readonly id: string | undefined }
  | { readonly type: "replay"; readonly id: string }
  | { readonly type: "lines"; readonly text: string }
  | { readonly type: "reveal"; readonly location: SketchLine }
  | InputAction;

export function createStatusView({ verdict, message }: RehearsalReport): StatusView {
  return { tone: TONES[verdict], label: STATUS_LABELS[verdict], message };
}

export function markOutdated({ label, message }: StatusView): StatusView {
  return { tone: "skip", label: `${label} (outdated)`, message };
}

/** Returns the run-time errors to add to the Problems view, which already has the static diagnostics. */
export function listFailures(sources: SketchSources, { diagnostics }: RehearsalReport): TrackedDiagnostic[] {
  return diagnostics
    .filter(({ severity, isStatic }) => severity === "error" && !isStatic)
    .map(({ rule, message, location }) => ({
      span: getLineSpan(sources, location ?? { file: undefined, line: 1 }),
      severity: "error",
      message,
      rule,
    }));
}

export function createDiagnosticViews({ diagnostics, scenarios }: RehearsalReport): DiagnosticView[] {
  return diagnostics.map((diagnostic) => {
    const affectedScenarios = scenarios.filter(
      ({ id, plot, status }) =>
        plot && diagnostic.scenarios.includes(id) && (diagnostic.severity !== "error" || status === "fails"),
    );
    const titles = affectedScenarios.slice(0, MAX_NAMED_SCENARIOS).map(({ title }) => `“${title}”`);
    const more =
      affectedScenarios.length > titles.length ? ` and ${affectedScenarios.length - titles.length} more` : "";
    const replay = affectedScenarios[0] && { id: affectedScenarios[0].id, title: affectedScenarios[0].title };
    return { ...diagnostic, seenIn: `Seen in ${titles.join(", ")}${more}`, replay };
  });
}

/** Returns the scenario to select by default: the first that failed, else the first that ran. */
export function findDefaultScenarioId(results: readonly ScenarioResult[]): string | undefined {
  const completedResults = results.filter(({ plot }) => plot);
  return (completedResults.find(({ status }) => status === "fails") ?? completedResults[0])?.id;
}

export function createScenarioGroups(
  scenarios: readonly (ScenarioName | ScenarioResult)[],
  selected: string | undefined,
): RehearsalView["groups"] {
  return [...new Set(scenarios.map(({ group }) => group))].map((title) => ({
    title,
    scenarios: scenarios
      .filter(({ group }) => group === title)
      .map((each) => createScenarioRow(each, each.id === selected)),
  }));
}

function createScenarioRow(scenario: ScenarioName | ScenarioResult, isSelected: boolean): ScenarioRow {
  const { id, title } = scenario;
  const result = "status" in scenario ? scenario : undefined;
  const { lost, doubled, plot } = result ?? {};
  const readings = [lost && `${lost} lost`, doubled && `${doubled} duplicated`];
  return {
    id,
    title,
    status: result?.status ?? "not run",
    tone: result ? TONES[result.status] : "wait",
    message: result?.message ?? "",
    readings: readings.filter(Boolean).join(", "),
    hasRun: plot !== undefined,
    chart: isSelected && plot ? createRunChartView(plot) : undefined,
  };
}

function createRunChartView(plot: Plot): RunChartView {
  const { endMs, freeMemory, storedRows, faults } = plot;
  const free = freeMemory.map(({ value }) => Math.max(0, value));
  const minimum = formatCount(Math.min(...free), "byte");
  const atEnd = formatNumber(free.at(-1) ?? 0);
  const shownMs = PLOT_DURATION_FACTOR * findLastEventMs(plot);
  const isTruncated = faults.length > 0 && shownMs > 0 && shownMs < endMs / 2;
  return {
    plot: isTruncated ? { ...plot, endMs: shownMs } : plot,
    truncationText: isTruncated
      ? `The plot shows the first ${formatDuration(shownMs / 1000)}. After that, no row is added and free memory reaches no new minimum.`
      : undefined,
    memoryText: `Free memory: ${free.length > 0 ? `${minimum} at the minimum, and ${atEnd} at the end` : "not measured"}.`,
    rowsText: `Stored: ${formatCount(storedRows.at(-1)?.value ?? 0, "row")} in ${formatDuration(endMs / 1000)} of board time.`,
    faultTexts: faults.map(describeFault),
  };
}

function describeFault({ fromMs, toMs, label }: FaultInterval): string {
  const [from, to] = [fromMs, toMs].map((ms) => formatClockTime(ms).replace(/\.\d+$/, ""));
  return `${from === to ? `At ${from}` : `From ${from} to ${to}`}: ${label}`;
}

/** Returns the latest of: the end of a fault, a change of the row count, and the minimum of free memory. */
function findLastEventMs({ freeMemory, storedRows, faults }: Plot): number {
  const minimum = Math.min(...freeMemory.map(({ value }) => value));
  const minimumPoint = freeMemory.find(({ value }) => value === minimum);
  const lastChange = storedRows.findLast(({ value }, index) => value !== (storedRows[index - 1]?.value ?? 0));
  return Math.max(minimumPoint?.ms ?? 0, lastChange?.ms ?? 0, ...faults.map(({ toMs }) => toMs));
}

export function summarizeInputs({ pins, sensors }: InputsView, lines: readonly string[]): string {
  const counts = {
    "serial line": lines.length,
    sensor: sensors.filter(({ text, fails }) => text !== "" || fails).length,
    pin: pins.filter(({ value }) => value !== undefined).length,
  };
  return Object.entries(counts)
    .flatMap(([noun, count]) => (count > 0 ? formatCount(count, noun) : []))
    .join(", ");
}
