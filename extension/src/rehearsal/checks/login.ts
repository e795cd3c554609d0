// Logins with caching_sha2_password, the default of MySQL 8 and later.

import type { StructuredDiagnostic } from "../../simulator/diagnostics/run-diagnostic";
import { allowsCachingSha2, isAlwaysInEffect } from "../../sketch/server-identification";
import { FLAVOR_NAMES, isMysqlSince } from "../../sql/server-info";
import { countAccepted } from "../run-types";
import type { SketchUnderTest } from "../sketch-under-test";
import { type CheckContext, findModelLimit } from "./check-context";

const ADD_KEY = "run Test Connection, which adds the server's RSA key to the sketch";

function isNativeOnly({ model }: SketchUnderTest): boolean {
  return model.librarySwitches.has("MYSQL_DIRECT_NATIVE_ONLY");
}

/** What the sketch lacks for caching_sha2_password, with the suggested fix. Undefined when it may lack nothing. */
function describeMissingSupport(sketch: SketchUnderTest): string | undefined {
  const { library, connects } = sketch.model;
  const lacksKey = connects.every(({ identification }) => allowsCachingSha2(identification) === false);
  if (library.id !== "bundled" && (lacksKey || !sketch.usesBundledLibrary))
    return `The released ${library.name} lacks caching_sha2_password: install MySQL Direct, and ${ADD_KEY}.`;
  if (isNativeOnly(sketch))
    return `MYSQL_DIRECT_NATIVE_ONLY leaves caching_sha2_password out: remove it, and ${ADD_KEY}.`;
  return lacksKey
    ? `MySQL Direct sends the password only to a server that it can identify: ${ADD_KEY}, or call allow_public_key_retrieval() on a network that you trust.`
    : undefined;
}

/** For a sketch that cannot log in to MySQL 8 or later, and whose server is not known. */
export function getMysql8Note(sketch: SketchUnderTest): string | undefined {
  const missingSupport = sketch.analysis.schema.server ? undefined : describeMissingSupport(sketch);
  return (
    missingSupport &&
    `The sketch cannot log in to a default account of MySQL 8 or later. ${missingSupport} With MariaDB this does not matter; Save Schema records which server you have.`
  );
}

export function getLoginSkipReason(sketch: SketchUnderTest): string | undefined {
  const { server } = sketch.analysis.schema;
  if (server && !isMysqlSince(server, "8.0"))
    return `The schema is that of a ${FLAVOR_NAMES[server.flavor]} ${server.version} server.`;
  if (isNativeOnly(sketch) && !isMysqlSince(server, "9.0"))
    return "The sketch disables that login with MYSQL_DIRECT_NATIVE_ONLY.";
  if (getMysql8Note(sketch)) return "The sketch is not set up for MySQL 8 or later, and your server is not known.";
  const hasUnknownPin = sketch.model.connects.some(
    ({ identification: { key } }) => key.kind === "unknown" || (key.kind === "pin" && !key.fingerprint.known),
  );
  return hasUnknownPin ? "The sketch's key is known only at run time, so the sandbox cannot match it." : undefined;
}

/** Replaces `diagnostics` with one `no-login` diagnostic when the run crashed or had no statement accepted. */
export function reviseForLoginFailure(
  context: CheckContext,
  diagnostics: readonly StructuredDiagnostic[],
): readonly StructuredDiagnostic[] {
  const { trace } = context;
  return countAccepted(trace) > 0 && !trace.outcome.fault
    ? diagnostics
    : [describeLoginFailure(context, diagnostics[0])];
}

/** The `no-login` diagnostic of a failed login. `otherDiagnostic` is the first that the checks found. */
export function describeLoginFailure(
  { sketch, trace }: CheckContext,
  otherDiagnostic: StructuredDiagnostic | undefined,
): StructuredDiagnostic {
  const { server } = sketch.analysis.schema;
  const diagnostic = { rule: "no-login", cause: "The sketch cannot log in.", location: sketch.connectLocation };
  const modelLimit = findModelLimit(trace);
  if (modelLimit && !sketch.usesBundledLibrary) return { ...diagnostic, severity: "warning", suggestion: modelLimit };
  const missingSupport = describeMissingSupport(sketch);
  if (missingSupport) {
    const exception = isMysqlSince(server, "9.0")
      ? ""
      : " Only an account with mysql_native_password needs none of this.";
    const cause = `The sketch cannot log in to a default account of your MySQL ${server?.version} server.`;
    // Before 8.4, mysql_native_password is enabled by default, and the schema does not tell which the account uses.
    const severity = isMysqlSince(server, "8.4") ? "error" : "warning";
    return { ...diagnostic, severity, cause, suggestion: missingSupport + exception };
  }
  // A sketch that has a server's key is meant for MySQL 8 or later.
  const hasKey = sketch.model.connects.some(({ identification: { key } }) => /^(pin|stored-key)$/.test(key.kind));
  const isRequired = server !== undefined || hasKey;
  const suggestion =
    "That login needs SRAM and a few seconds: free some, feed the watchdog, or keep the server's key in flash with set_server_key().";
  return {
    ...diagnostic,
    ...(otherDiagnostic?.severity === "error" && { cause: otherDiagnostic.cause }),
    severity: isRequired ? "error" : "warning",
    suggestion: isRequired
      ? suggestion
      : `${suggestion} With MariaDB this does not matter; Save Schema records which server you have.`,
  };
}

/** A sketch that pins a key refuses a server that has none. */
export function checkPinnedKey({
  analysis,
  model,
  connectLocation,
}: SketchUnderTest): StructuredDiagnostic | undefined {
  const { server } = analysis.schema;
  const hasPin = model.connects.some(({ identification: { key } }) => key.kind === "pin" && isAlwaysInEffect(key));
  if (!hasPin || !server || isMysqlSince(server, "8.0")) return undefined;
  return {
    rule: "no-login",
    severity: "error",
    cause: `The sketch pins an RSA key, so it refuses the login of your ${FLAVOR_NAMES[server.flavor]} ${server.version} server, which uses none.`,
    suggestion: "Remove the call of pin_server_key().",
    location: connectLocation,
  };
}
