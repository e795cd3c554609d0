// Checks, without changing data, whether the server would accept the sketch's login and statements after the setup.

import type { Analysis } from "../../analysis/analysis";
import { InputError } from "../../base/input-error";
import { getSecrets } from "../../sketch/secrets";
import { getStartPosition, type TextEdit } from "../../sketch/source";
import { checkSentSql } from "../../sketch/sql/check-sent";
import { maskMessage } from "../../sql/mask";
import { parseSchema } from "../../sql/schema/parse-schema";
import { quoteQualifiedName } from "../../sql/schema/schema";
import type { CheckId, DoctorCheck } from "../doctor/check";
import { diagnose } from "../doctor/doctor";
import { formatNames } from "../format-names";
import { readTable } from "../read-schema";
import { findReferencedObjects } from "../save-schema/referenced-objects";
import { takeSchemaSnapshot } from "../save-schema/snapshot";
import { Session } from "../session";
import { type ConnectionOptions, explainUnknownValue, getLoginKey, resolveTarget } from "../target";
import { verifyServerLogin } from "../verify-login";
import type { StepResult } from "./run";
import type { SetupStep } from "./step";
import { findMissingDefinitions } from "./table-differences";

/** The checks of the address and the network are left to Test Connection: the setup does not affect them. */
const VERIFIED_CHECKS: readonly CheckId[] = ["login", "auth-plugin", "host", "database", "grants"];
const PROGRAM_TYPES = ["procedure", "function", "trigger", "event"];

export interface Verification {
  /** Why the server would refuse the sketch, as sentences. */
  readonly errors: readonly string[];
  /** What could not be checked, and how existing tables differ from the schema files. */
  readonly warnings: readonly string[];
  /** Adds the server's RSA key to a sketch that needs it to log in. */
  readonly keyEdits?: readonly TextEdit[] | undefined;
}

export interface VerificationRequest {
  readonly analysis: Analysis;
  readonly adminAccess: ConnectionOptions;
  readonly steps: readonly SetupStep[];
  readonly results: readonly StepResult[];
  readonly signal: AbortSignal;
}

/** A lost connection and a cancellation become warnings, because the steps have already run. */
export async function verifySetup(request: VerificationRequest): Promise<Verification> {
  const errors: string[] = [];
  const warnings: string[] = [];
  let keyEdits: readonly TextEdit[] | undefined;
  try {
    warnings.push(...(await compareExistingTables(request)));
    const login = await verifyLogin(request);
    keyEdits = login.keyEdits;
    warnings.push(...login.warnings);
    errors.push(...(login.errors.length > 0 ? login.errors : await findRefusedStatements(request)));
  } catch (error) {
    if (request.signal.aborted) warnings.push("The verification was cancelled.");
    else if (error instanceof InputError) warnings.push(`The verification did not finish. ${error.message}`);
    else throw error;
  }
  const mask = (message: string): string => maskMessage(message, getSecrets(request.analysis));
  return { errors: errors.map(mask), warnings: warnings.map(mask), keyEdits };
}

async function compareExistingTables({ adminAccess, steps, results, signal }: VerificationRequest): Promise<string[]> {
  const existingObjects = steps
    .filter((_, index) => results[index]?.kind === "existed")
    .map((step) => step.createdObject);
  const script = steps
    .filter(({ omissionReason, objectType = "" }) => !omissionReason && !PROGRAM_TYPES.includes(objectType))
    .map(({ sql }) => `${sql};\n`)
    .join("");
  const expectedTables = parseSchema([script]).tables.filter((table) =>
    existingObjects.includes(quoteQualifiedName(table)),
  );
  if (expectedTables.length === 0) return [];
  return Session.use(await verifyServerLogin(adminAccess, signal), { signal }, async (session) => {
    const differences: string[] = [];
    for (const expected of expectedTables) {
      const actual = await readTable(session, expected);
      const missing = actual ? findMissingDefinitions(expected, actual) : [];
      if (missing.length > 0)
        differences.push(`The existing table ${expected.database}.${expected.name} lacks ${formatNames(missing)}.`);
    }
    const suggestion =
      "This command changes no existing table: alter it yourself, or rename it and run the command again.";
    return differences.length > 0 ? [...differences, suggestion] : [];
  });
}

async function verifyLogin({ analysis, adminAccess, signal }: VerificationRequest): Promise<Verification> {
  const { model, schema } = analysis;
  const [connect] = model.connects;
  const { user, password } = resolveTarget(connect, {});
  if (user === undefined || password === undefined) {
    const cause = explainUnknownValue(connect, user === undefined ? "user" : "password");
    const suggestion = "If it has no account yet, use Generate Least-Privilege Account.";
    return { errors: [], warnings: [`The sketch's login was not checked. ${cause} ${suggestion}`] };
  }
  const connectionOptions = { ...adminAccess, login: { user, password } };
  const diagnosis = await diagnose({
    model,
    schema,
    connect,
    connectionOptions,
    admin: adminAccess.login,
    signal,
  });
  const checks = diagnosis.checks.filter(({ id }) => VERIFIED_CHECKS.includes(id));
  const failedChecks = checks.filter(({ status }) => status === "fail");
  const errors = failedChecks.map(({ message }) => message);
  if (password === "" && failedChecks.some(({ id }) => id === "login"))
    errors.push("The sketch's password is empty, so no account was created for it: set a password in the sketch.");
  const warnings = errors.length > 0 ? [] : checks.filter(isInconclusive).map(({ message }) => message);
  if (new Set(model.connects.map(getLoginKey)).size > 1) warnings.push("Only the sketch's first login was checked.");
  const keySuggestion = failedChecks.flatMap(({ suggestions }) => suggestions).find(({ kind }) => kind === "add-key");
  return { errors, warnings, keyEdits: keySuggestion?.edits };
}

function isInconclusive({ id, status, unknown }: DoctorCheck): boolean {
  return status === "warn" ? unknown === true || id === "database" : status === "skip" && id === "login";
}

/** Preparing a statement misses errors of execution, such as a required column that an INSERT leaves out. */
async function findRefusedStatements({ analysis, adminAccess, signal }: VerificationRequest): Promise<string[]> {
  const { model } = analysis;
  if (model.queries.length === 0) return [];
  const { script } = await takeSchemaSnapshot(
    adminAccess,
    findReferencedObjects(model, model.connects[0], undefined),
    signal,
  );
  const messages = checkSentSql(model, parseSchema([script])).flatMap(({ sent, problems }) =>
    problems
      .filter(({ severity }) => severity === "error")
      .map(
        ({ cause, suggestion }) =>
          `Line ${getStartPosition(model.sources, sent.query.span).line}: ${cause}. ${suggestion}`,
      ),
  );
  return [...new Set(messages)];
}
