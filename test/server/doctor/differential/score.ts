import type { DoctorCheck } from "../../../../extension/src/server/doctor/check";
import type { Diagnosis } from "../../../../extension/src/server/doctor/doctor";

/** For each cause, the pattern of its message and the checks that report it. */
const CAUSES = {
  account: [/No account|no user named|anonymous account|allows this computer/, "host"],
  password: [/^The password is wrong for/, "login"],
  locked: [/is locked/, "login"],
  expired: [/has expired/, "login"],
  certificate: [/^The account .* client certificate/, "login"],
  tls: [/^The account .* requires TLS/, "login"],
  socket: [/socket authentication/, "login auth-plugin"],
  readOnly: [/is read-only/, "database grants"],
  absent: [/error (1046|1049|1054|1146|1305)/, "database grants"],
  denied: [/error (1044|1142|1143|1227|1370)/, "grants"],
} as const;

export type Cause = keyof typeof CAUSES;

export const CAUSE_OF_ERRNO: Record<number, Cause> = {
  ...{ 1130: "account", 3118: "locked", 4151: "locked", 1820: "expired", 1862: "expired", 1290: "readOnly" },
  ...{ 1046: "absent", 1049: "absent", 1054: "absent", 1146: "absent", 1305: "absent" },
  ...{ 1044: "denied", 1142: "denied", 1143: "denied", 1227: "denied", 1370: "denied" },
};

export type Outcome = "agreed" | "unknown" | "false pass" | "false failure" | "wrong cause";

export function findCause({ message }: DoctorCheck): Cause | undefined {
  return (Object.keys(CAUSES) as Cause[]).find((cause) => CAUSES[cause][0].test(message));
}

/** `truth` is empty if the server accepts. Otherwise it starts with the server's error; other real causes follow. */
export function scoreDiagnosis({ ok, checks }: Diagnosis, truth: readonly Cause[]): Outcome {
  const [answer] = truth;
  const isOfLogin = ({ id }: DoctorCheck) => !["database", "grants"].includes(id);
  // A refused login hides what the server would say to the statement.
  const seen = answer && !/grants/.test(CAUSES[answer][1]) ? checks.filter(isOfLogin) : checks;
  const failed = seen.filter(({ status }) => status === "fail");
  const claims = failed.filter(({ unknown }) => !unknown);
  const named = claims.filter(({ message }) => !/The server does not say which/.test(message));
  if (claims.length > 0 && !answer) return "false failure";
  if (named.some((check) => !truth.includes(findCause(check)))) return "wrong cause";
  if (named.length > 0) return "agreed";
  const bearing = answer ? `host ${CAUSES[answer][1]}` : checks.map(({ id }) => id).join();
  if (claims.length > 0 || checks.some(({ id, unknown }) => unknown && bearing.includes(id))) return "unknown";
  if (failed.length > 0) return "unknown";
  if (answer) return ok ? "false pass" : "wrong cause";
  return ok ? "agreed" : "false failure";
}
