// The `handshake` check: the server sends a MySQL greeting.

import type { Greeting } from "../../protocol/handshake";
import { describeTlsClient, findLoginClient, getClassName, startsWithTls } from "../../sketch/clients";
import { describeLoginOutcome, describeServerError } from "../login-messages";
import { wasRefused } from "../verify-login";
import { suggestCreateAccount } from "./account-suggestions";
import { type CheckResult, fail, pass, type Suggestion, skip, suggestServerOption, suggestSql, warn } from "./check";
import type { DoctorFacts } from "./facts";

const SLOW_GREETING_MS = 3000;

export function describeServer({ flavor, version }: Greeting): string {
  return `${flavor === "mariadb" ? "MariaDB" : "MySQL"} ${version}`;
}

export const FREE_CONNECTIONS: readonly Suggestion[] = [
  { text: "A sketch that reconnects without close() leaks connections. SHOW PROCESSLIST lists who holds them." },
  suggestSql("Allow more connections", "SET GLOBAL max_connections = @@max_connections + 100;"),
];

const SKIP_NAME_RESOLVE = suggestServerOption(
  "The server may be waiting for a reverse DNS lookup of the client. If all accounts use IP addresses as hosts, disable it",
  "skip-name-resolve",
);

/** Detects a TLS-only client in the sketch. The probe would miss it, since its own socket starts in plain text. */
function checkClient({ model, connect }: DoctorFacts): CheckResult | undefined {
  const className = getClassName(connect && findLoginClient(model, connect));
  if (!startsWithTls(model, className)) return undefined;
  const [cause, text] = describeTlsClient(model, className);
  return { ...fail(cause, { text }), span: connect?.span };
}

export function checkHandshake(facts: DoctorFacts): CheckResult {
  const wrongClient = checkClient(facts);
  if (wrongClient) return wrongClient;
  const attempt = facts.probe?.libraryAttempt;
  if (!attempt || attempt.outcome.kind === "unreachable") return skip("The server was not reached.");
  const { greeting, greetingMs = 0, outcome } = attempt;
  if (greeting) {
    if (greetingMs < SLOW_GREETING_MS) return pass(`The server is ${describeServer(greeting)}.`);
    const seconds = Math.round(greetingMs / 1000);
    return warn(
      `${describeServer(greeting)} took ${seconds} s to send its greeting, and a board may time out sooner.`,
      SKIP_NAME_RESOLVE,
    );
  }
  const outcomeText = describeLoginOutcome(attempt, facts.server);
  if (outcome.kind === "foreign")
    return fail("No MySQL greeting was received.", { text: "Correct the port, as above." });
  if (outcome.kind !== "refused") {
    const text =
      "Check that the port is MySQL's. If a proxy or a container forwards it, check that the server behind it runs.";
    return fail(outcomeText, { text }, ...(outcome.kind === "silent" ? [SKIP_NAME_RESOLVE] : []));
  }
  const errorText = describeServerError(outcome);
  if (wasRefused(attempt, "hostNotAllowed")) {
    return fail(
      `No account of any user allows this computer's host, so the board's cannot be tested from here: ${errorText}`,
      suggestCreateAccount(
        facts,
        "Create the account for the board and for this computer, leaving out one that exists",
        facts.connectionOptions.login.user,
      ),
    );
  }
  if (wasRefused(attempt, "hostBlocked")) {
    // MySQL 8.4 has no FLUSH HOSTS. Without a greeting, only the error text identifies the server.
    const flush = /mariadb/i.test(outcome.message) ? "FLUSH HOSTS;" : "TRUNCATE TABLE performance_schema.host_cache;";
    return fail(
      `The server has blocked this computer after too many broken handshakes, as it does a board that resets while connecting: ${errorText}`,
      suggestSql("Remove the block", flush),
    );
  }
  if (wasRefused(attempt, "tooManyConnections"))
    return fail(`The server has too many connections: ${errorText}`, ...FREE_CONNECTIONS);
  return fail(outcomeText, { text: "See the server's error log for details." });
}
