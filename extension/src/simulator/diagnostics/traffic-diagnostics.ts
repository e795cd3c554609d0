// Diagnostics for failed connections, logins and statements.

import { formatCount, formatDuration } from "../../base/format";
import { DEFAULT_PORT, formatAddress } from "../../server/address";
import { getKnownValue } from "../../server/target";
import type { Query, SketchModel } from "../../sketch/model";
import { getStartPosition, type Span } from "../../sketch/source";
import type { ConnectFailure, Endpoint, ServerResponse, Traffic } from "../types";
import { InputDependence } from "./input-dependence";
import type { StructuredDiagnostic } from "./run-diagnostic";

type TrafficRuleId = "no-login" | "wrong-port" | "sockets-used-up" | "statements-refused" | "nothing-sent";
/** `span` defaults to the first connect call. */
type TrafficDiagnostic = Omit<StructuredDiagnostic<TrafficRuleId>, "location"> & { readonly span?: Span };

const SUGGEST_TEST_CONNECTION = "Run Test Connection (the doctor command) to find the fix.";
/** No library times out on a shorter link delay. */
const MIN_TIMEOUT_DELAY_MS = 1000;
/** The services on the ports that are most often mistaken for MySQL's. */
const OTHER_SERVICES: Readonly<Record<number, string>> = {
  22: "SSH",
  80: "a web server, such as the one that shows phpMyAdmin",
  443: "a web server, such as the one that shows phpMyAdmin",
  8080: "a web server, such as the one that shows phpMyAdmin",
  33060: "MySQL's X Protocol, which the Arduino libraries do not support",
};

/** The failures between the sketch and `server`. `nothing-sent` is reported only with `hasEnded`. */
export function getTrafficDiagnostics(
  traffic: Traffic,
  model: SketchModel,
  server: Endpoint,
  hasEnded: boolean,
): StructuredDiagnostic<TrafficRuleId>[] {
  const failures = [checkSockets(traffic), checkLogins(traffic, server), checkStatements(traffic, model)].filter(
    (each) => !!each,
  );
  const diagnostics = [
    ...failures,
    ...checkPorts(model, server),
    ...(hasEnded && failures.length === 0 ? checkNothingSent(traffic, model) : []),
  ];
  return diagnostics.map(({ span = model.connects[0]?.span, ...fields }) => ({
    ...fields,
    location: span && { file: span.file, line: getStartPosition(model.sources, span).line },
  }));
}

export function describeTraffic({ logins, statements, rowsWritten }: Traffic): string {
  const { accepted, refused, unanswered } = statements;
  return [
    `${formatCount(logins.accepted, "login")} accepted, ${logins.refused} refused`,
    `${formatCount(accepted, "statement")} accepted, ${refused} refused${unanswered > 0 ? `, ${unanswered} unanswered` : ""}`,
    `${formatCount(rowsWritten, "row")} written`,
  ].join("; ");
}

function checkSockets({ socketShortages }: Traffic): TrafficDiagnostic | undefined {
  if (socketShortages === 0) return undefined;
  return {
    rule: "sockets-used-up",
    severity: "error",
    cause: `The board's sockets are used up, so ${formatCount(socketShortages, "connection")} failed, whatever the sketch printed about the address.`,
    suggestion:
      "A connection keeps its socket until close() or stop(). Close each one, or reuse one global connection.",
  };
}

function describeRejection(answer: ServerResponse | undefined): string {
  return answer?.kind === "error"
    ? `The server said: ${answer.message.replace(/\.$/, "")} (error ${answer.errno}).`
    : "The connection closed before the reply. The library may lack the account's login method, or the SRAM for it.";
}

function checkLogins(
  { logins: { accepted, refused }, firstRefusedLogin, connectFailure, maxLinkDelayMs }: Traffic,
  server: Endpoint,
): TrafficDiagnostic | undefined {
  if (refused > 0) {
    const which = accepted > 0 ? `${refused} of ${formatCount(accepted + refused, "login")}` : "Every login";
    const suggestion =
      firstRefusedLogin?.kind === "closed" && maxLinkDelayMs >= MIN_TIMEOUT_DELAY_MS
        ? `The link delayed each reply by ${formatDuration(maxLinkDelayMs / 1000)}, and the library stopped waiting. Shorten that delay.`
        : `${describeRejection(firstRefusedLogin)} ${SUGGEST_TEST_CONNECTION}`;
    return { rule: "no-login", severity: accepted > 0 ? "warning" : "error", cause: `${which} failed.`, suggestion };
  }
  return accepted === 0 && connectFailure ? describeConnectFailure(connectFailure, server) : undefined;
}

export function describeUnusableAddress(host: string): string {
  return `It connected to ${host}, which reaches no server from a board. Give connect() the server computer's address on your network, and check the result of a fromString() or a name lookup.`;
}

function describeConnectFailure(connectFailure: ConnectFailure, server: Endpoint): TrafficDiagnostic | undefined {
  const error = (rule: TrafficRuleId, suggestion: string): TrafficDiagnostic => ({
    rule,
    severity: "error",
    cause: "The sketch never logged in.",
    suggestion,
  });
  const portSuggestion = `Give the server's port, which is usually ${DEFAULT_PORT}`;
  switch (connectFailure.kind) {
    case "unusable-address":
      return error("no-login", describeUnusableAddress(connectFailure.host));
    case "not-mysql":
      return error(
        "wrong-port",
        `The service on port ${server.port} of ${server.host} is not a MySQL server. ${portSuggestion}.`,
      );
    case "unreachable":
      return connectFailure.code === "ECONNREFUSED"
        ? error(
            "wrong-port",
            `Nothing listens on port ${server.port} of ${server.host}. ${portSuggestion}, or start the server.`,
          )
        : error(
            "no-login",
            `This computer cannot reach ${formatAddress(server)} (${connectFailure.code}). ${SUGGEST_TEST_CONNECTION}`,
          );
    case "elsewhere": {
      // The connection may be an unrelated web request, so a known service port gives only a warning.
      const { host, port } = connectFailure.destination;
      const suggestion = `It connected to port ${port} of ${host}, which the virtual board does not route to the server. If that is the MySQL connection, write ${DEFAULT_PORT}, or your server's port, as a constant in the connect call.`;
      return connectFailure.isServerHost
        ? { ...error("wrong-port", suggestion), severity: OTHER_SERVICES[port] ? "warning" : "error" }
        : undefined;
    }
  }
}

/** The virtual network routes the sketch's port to the server, whatever its number. A real network does not. */
function checkPorts({ connects }: SketchModel, server: Endpoint): TrafficDiagnostic[] {
  return connects.flatMap(({ port: setting, span }): TrafficDiagnostic[] => {
    const port = (getKnownValue(setting) ?? DEFAULT_PORT) & 0xffff;
    if (port === DEFAULT_PORT || port === server.port) return [];
    const service = OTHER_SERVICES[port];
    const what = service ? `belongs to ${service}` : "is not MySQL's default port";
    const cause = `The sketch's port ${port} ${what}.`;
    const suggestion = `This run used port ${server.port} instead; a real board will connect to ${port}. Write the server's port, usually ${DEFAULT_PORT}, in the sketch.`;
    return [{ rule: "wrong-port", severity: service ? "error" : "warning", cause, suggestion, span }];
  });
}

function checkStatements(traffic: Traffic, model: SketchModel): TrafficDiagnostic | undefined {
  const { statements, writes, hasAcceptedDataStatement } = traffic;
  const isEveryWriteRefused = hasAcceptedDataStatement && writes.refused > 0 && writes.accepted === 0;
  const first = isEveryWriteRefused ? traffic.firstRefusedWrite : traffic.firstRefusedStatement;
  if (!first) return undefined;
  const { accepted, refused } = statements;
  const every = accepted > 0 ? "every statement except those that set up the connection" : "every statement";
  const share = `${refused} of ${formatCount(accepted + refused, "statement")}`;
  const which = isEveryWriteRefused ? `every write, ${share}` : hasAcceptedDataStatement ? share : every;
  return {
    rule: "statements-refused",
    severity: hasAcceptedDataStatement && !isEveryWriteRefused ? "warning" : "error",
    cause: `The server refused ${which}.`,
    suggestion: `${describeRejection(first.answer)} Run Test Query (the query command) to find the fix.`,
    span: findSendingQuery(first.text, model.queries)?.span,
  };
}

/** The query whose literal parts match the most characters of `sql`. */
export function findSendingQuery(sql: string, queries: readonly Query[]): Query | undefined {
  const countMatches = ({ variants }: Query): number =>
    Math.max(
      ...variants.map((text) =>
        text.reduce(
          (sum, part) => sum + (part.kind === "literal" && sql.includes(part.text) ? part.text.length : 0),
          0,
        ),
      ),
    );
  return queries.toSorted((a, b) => countMatches(b) - countMatches(a))[0];
}

function checkNothingSent(
  { logins, hasAcceptedDataStatement, wasLinkDropped }: Traffic,
  model: SketchModel,
): TrafficDiagnostic[] {
  if (hasAcceptedDataStatement) return [];
  const what = logins.accepted > 0 ? "had no query answered" : "did not log in";
  const suggestion = wasLinkDropped
    ? "The link was dropped during the run: untick Drop link, and let the sketch reconnect."
    : `Run it for longer${new InputDependence(model).mayAwaitSettableInput ? ", or set the inputs that it waits for" : ""}.`;
  const cause = `The sketch ${what} in this time, so the run says nothing about its queries.`;
  return [{ rule: "nothing-sent", severity: "warning", cause, suggestion }];
}
