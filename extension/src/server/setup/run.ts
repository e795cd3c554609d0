import { InputError } from "../../base/input-error";
import { type ErrnoName, isErrno } from "../../protocol/errno";
import { describeServerError } from "../login-messages";
import { Session, type VerifiedLogin } from "../session";
import { catchStatementError, StatementError } from "../statement-error";
import type { SetupProgress } from "./progress";
import type { SetupStep } from "./step";

export type StepResult =
  /** `skipped`: it would change an object that existed before. `done-earlier`: a run that stopped has executed it. */
  | { readonly kind: "done" | "done-earlier" | "existed" | "skipped" | "not-run" }
  | { readonly kind: "failed"; readonly message: string }
  /** No response arrived, so the statement may or may not have been executed. */
  | { readonly kind: "unsure"; readonly message: string };

/** A database, table, index, routine, trigger, account or role exists; as an error, or a note after IF NOT EXISTS. */
const EXISTS: readonly ErrnoName[] = [
  "databaseExists",
  "tableExists",
  "indexExists",
  "routineExists",
  "triggerExists",
  "userOperationFailed",
  "eventExists",
  "userExistsMariaDb",
  "roleExistsMariaDb",
  "userExists",
];

/** Executes `steps` in order until one fails. Returns one result for each step, also after cancellation. */
export async function runSetup(
  verifiedLogin: VerifiedLogin,
  steps: readonly SetupStep[],
  progress: SetupProgress,
  signal: AbortSignal,
): Promise<StepResult[]> {
  const results: StepResult[] = [];
  let pendingSteps = new Set(progress.findPendingSteps(steps));
  await Session.use(verifiedLogin, { signal }, async (session) => {
    await session.queryRows("SET autocommit = 1");
    const resolveStep = async (step: SetupStep): Promise<StepResult> => {
      if (step.omissionReason) return { kind: "not-run" };
      if (!step.modifiedObjects) return executeStep(session, step, signal);
      if (!step.modifiedObjects.every((object) => progress.isCreated(object))) return { kind: "skipped" };
      return pendingSteps.has(step) ? executeStep(session, step, signal) : { kind: "done-earlier" };
    };
    for (const step of steps) {
      const result = await resolveStep(step);
      results.push(result);
      if (result.kind === "done") progress.recordStep(step);
      if (result.kind === "done" && step.createdObject) pendingSteps = new Set(progress.findPendingSteps(steps));
      if (result.kind === "failed" || result.kind === "unsure") return;
    }
    progress.clear();
  });
  return steps.map((_, index) => results[index] ?? { kind: "not-run" });
}

async function executeStep(session: Session, step: SetupStep, signal: AbortSignal): Promise<StepResult> {
  const creates = step.objectType !== undefined;
  try {
    // Otherwise GRANT creates a missing account without a password. MySQL 8 never does, and refuses this mode.
    if (step.grant)
      await catchStatementError(session.queryRows("SET sql_mode = CONCAT(@@sql_mode, ',NO_AUTO_CREATE_USER')"));
    let warned = false;
    await session.read(step.sql, {
      onColumns: () => {},
      onRow: () => true,
      onDone: ({ warningStatus }) => {
        warned = warningStatus > 0;
      },
    });
    // If a statement has no warnings, MariaDB shows those of the previous statement.
    const notes = creates && warned ? await session.queryRows("SHOW WARNINGS") : [];
    return { kind: notes.some(([, code]) => isErrno({ errno: Number(code) }, ...EXISTS)) ? "existed" : "done" };
  } catch (error) {
    if (error instanceof StatementError) {
      // The function may be a built-in one that is not in our list. If not, the verification reports it.
      if (step.grant === "inferred" && isErrno(error, "unknownRoutine")) return { kind: "not-run" };
      const exists = creates && isErrno(error, ...EXISTS);
      return exists ? { kind: "existed" } : { kind: "failed", message: describeServerError(error) };
    }
    if (signal.aborted) return { kind: "unsure", message: "It was cancelled." };
    if (error instanceof InputError) return { kind: "unsure", message: error.message };
    throw error;
  }
}
