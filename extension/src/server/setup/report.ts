import { maskServerError, maskSql, type Secrets } from "../../sql/mask";
import { formatNames } from "../format-names";
import type { StepResult } from "./run";
import type { SetupStep } from "./step";
import type { Verification } from "./verify";

const MAX_SHOWN_CHARACTERS = 20_000;
const RESULT_LABELS: Readonly<Record<StepResult["kind"], string>> = {
  done: "Done.",
  "done-earlier": "Done by the run that stopped.",
  existed: "It already exists, and was not changed.",
  skipped: "Not run, because it would change an existing table or account.",
  "not-run": "Not run.",
  failed: "FAILED:",
  unsure: "NO ANSWER, so it may or may not be done:",
};

export interface SetupOutcome {
  /** `ready` only if the sketch's login and statements are known to be accepted. */
  readonly status: "ready" | "warning" | "refused" | "stopped";
  readonly message: string;
}

/** Formats the steps as an SQL script, with the result of each if `results` is given. */
export function formatSetupScript(
  steps: readonly SetupStep[],
  secrets: Secrets,
  results: readonly StepResult[] = [],
): string {
  const blocks = steps.map((step, index) => {
    const result = results[index];
    const masked = maskSql(step.sql, secrets);
    const sql = masked.length > MAX_SHOWN_CHARACTERS ? `${masked.slice(0, MAX_SHOWN_CHARACTERS)}…` : `${masked};`;
    if (step.omissionReason) return `-- Left out, because ${step.omissionReason}:\n${sql.replace(/^/gm, "--   ")}`;
    if (!result) return sql;
    return `-- ${[RESULT_LABELS[result.kind], ...getFailureMessages(step, result, secrets)].join(" ").replace(/\s+/g, " ")}\n${sql}`;
  });
  return `${blocks.join("\n\n")}\n`;
}

function getFailureMessages({ sql }: SetupStep, result: StepResult, secrets: Secrets): string[] {
  return "message" in result ? [maskServerError(result.message, sql, secrets)] : [];
}

export function listStepSummaries(steps: readonly SetupStep[]): string[] {
  return [...new Set(steps.flatMap(({ summary, omissionReason }) => (omissionReason ? [] : (summary ?? []))))];
}

/** One sentence that lists the steps whose result is of `kind`, or none. */
function formatResultList(
  steps: readonly SetupStep[],
  results: readonly StepResult[],
  kind: StepResult["kind"],
  label: string,
): string[] {
  const summaries = listStepSummaries(steps.filter((_, index) => results[index]?.kind === kind));
  return summaries.length > 0 ? [`${label}: ${formatNames(summaries)}.`] : [];
}

/** Undefined if the run reached its end. */
export function describeStoppedRun(
  steps: readonly SetupStep[],
  results: readonly StepResult[],
  secrets: Secrets,
): SetupOutcome | undefined {
  const index = results.findIndex((result) => "message" in result);
  const [step, result] = [steps[index], results[index]];
  if (!step || !result) return undefined;
  const [done = "Nothing was done before it."] = formatResultList(steps, results, "done", "Done");
  const sentences = [
    `Stopped at "${step.summary ?? maskSql(step.sql, secrets).slice(0, 60)}".`,
    ...getFailureMessages(step, result, secrets),
    ...(result.kind === "unsure" ? ["That step may or may not be done."] : []),
    done,
    ...formatResultList(steps, results, "not-run", "Not done"),
    "Fix the cause and run the command again: it continues at this step. To change a CREATE TABLE that is done, drop that table first.",
  ];
  return { status: "stopped", message: sentences.join(" ") };
}

/** `otherChanges` are sentences on what was changed beyond `steps`. */
export function describeFinishedRun(
  steps: readonly SetupStep[],
  results: readonly StepResult[],
  { errors, warnings }: Verification,
  otherChanges: readonly string[] = [],
): SetupOutcome {
  const status = errors.length > 0 ? "refused" : warnings.length > 0 ? "warning" : "ready";
  const heading = {
    ready: "The server accepts the sketch's login and statements.",
    warning: "The setup needs attention.",
    refused: "The sketch would still be refused.",
  }[status];
  const sentences = [
    heading,
    ...errors,
    ...warnings,
    ...otherChanges,
    ...formatResultList(steps, results, "done", "Done"),
    ...formatResultList(steps, results, "existed", "Not needed, being there already"),
    ...formatResultList(steps, results, "skipped", "Not run on existing tables and accounts"),
  ];
  return { status, message: sentences.join(" ") };
}
