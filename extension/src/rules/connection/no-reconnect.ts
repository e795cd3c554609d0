import type { Fix } from "../../base/diagnostic";
import { dependsOnConnection } from "../../sketch/flow/connection-taint";
import type { EntryPoint, Login } from "../../sketch/flow/facts";
import type { Query, SketchModel } from "../../sketch/model";
import { containsSpan } from "../../sketch/source";
import type { Call, Expression } from "../../sketch/syntax/ast";
import { type AstNode, hasMatchingNode } from "../../sketch/syntax/walk";
import { getPowerEffect } from "../../targets/devices/power";
import type { Rule, RuleReport } from "../rule";
import { addLines, createFix } from "../support/edits";
import { hasLatchedLogin } from "../support/latched-login";
import { buildLoginCode } from "./logins";

const REPEATED: readonly EntryPoint[] = ["loop", "callback"];
const SUGGESTION = "Reconnect in loop() when the connection is gone.";

export const noReconnect: Rule = {
  id: "no-reconnect",
  severity: "warning",
  category: "connection",
  description:
    "`loop()` sends queries, but never reconnects, restarts or sleeps. A login that stops after its first success does not count. Fix: reconnects at the start of `loop()`.",
  needsWholeSketch: true,
  check({ model }) {
    const { facts, index, queries } = model;
    const logins = [...facts.logins.values()];
    const query = queries.find(({ send }) => send.entries.has("loop"));
    // If setup() closes the connection, no path reaches the queries that loop() guards with connected().
    const unreachedQuery = queries.find(({ send }) => send.stack[0]?.name === "loop");
    const { send } = query ?? unreachedQuery ?? {};
    const login = logins.find(({ connection }) => connection === send?.connection) ?? logins[0];
    const logsInAgain =
      !hasLatchedLogin(model) && logins.some(({ entries }) => REPEATED.some((entry) => entries.has(entry)));
    // A watchdog restarts the board regardless of where it was enabled.
    const recovers =
      logsInAgain ||
      REPEATED.some((entry) => facts.restartingEntryPoints.has(entry)) ||
      index.getCalledNames().some((name) => getPowerEffect(name) === "watchdog");
    if (
      !send ||
      !login ||
      recovers ||
      logins.some(({ entries, connection }) => entries.has("unreached") && send.connection !== connection)
    )
      return [];
    const report =
      checkClosedBySketch(model, query ?? unreachedQuery, !query) ?? (query && reportNoReconnect(model, query));
    return report ? [{ ...report, fixes: [createReconnectFix(model, login)] }] : [];
  },
};

function reportNoReconnect(model: SketchModel, { span, send }: Query): RuleReport {
  const { facts } = model;
  const cause = `nothing connects again${hasLatchedLogin(model) ? " once a login has succeeded" : ""}`;
  const isUnchecked =
    !hasLatchedLogin(model) &&
    facts.getDefects("query-without-connection").some(({ at, after }) => at === send.call && after === "failed");
  const when = `${isUnchecked ? "If the first login fails, or after" : "After"} the first server restart or network drop`;
  return {
    span,
    message: `loop() sends queries, but ${cause}. ${when}, every query is lost until the board is reset. ${SUGGESTION}`,
  };
}

function checkClosedBySketch(
  model: SketchModel,
  query: Query | undefined,
  isUnreached: boolean,
): RuleReport | undefined {
  const { facts } = model;
  const findsClosed = facts.getDefects("query-without-connection").some(({ after }) => after === "closed");
  for (const [close, { connection, entry }] of facts.connections.closes) {
    if (connection !== query?.send.connection || !(isUnreached || runsUnconditionally(model, close, query))) continue;
    if (entry === "setup" && !isUnreached && !findsClosed) continue;
    const effect = entry === "setup" ? "loop() never sends a query" : "no query is sent after the first pass";
    return {
      span: close.span,
      message: `This ends the connection and nothing connects again, so ${effect}. Leave it open, and reconnect in loop() when it is gone.`,
    };
  }
  return undefined;
}

/** Whether `close` depends on no condition other than the query's own, or being connected. */
function runsUnconditionally(model: SketchModel, close: Call, { span, send }: Query): boolean {
  const owner = model.index.findEnclosingFunction(close);
  if (!owner || (owner.name !== "setup" && !send.stack.includes(owner))) return false;
  return model.index.getAncestors(close).every((node) => {
    if (node.kind !== "if") return node.kind !== "switch" && node.kind !== "conditional";
    const isTaken = containsSpan(node.whenTrue.span, close.span);
    return isTaken && (containsSpan(node.whenTrue.span, span) || isTrueWhenConnected(model, node.condition));
  });
}

function isTrueWhenConnected(model: SketchModel, condition: Expression): boolean {
  const isNegation = (node: AstNode): boolean => node.kind === "unary" && node.operator === "!";
  return dependsOnConnection(model, condition) && !hasMatchingNode(condition, isNegation);
}

function createReconnectFix(model: SketchModel, login: Login): Fix | undefined {
  const code = buildLoginCode(model, login);
  const first = model.index.getFunctions("loop").find(({ className }) => !className)?.body.statements[0];
  if (!code) return undefined;
  const lines = [
    `if (!${code.isConnected}) {`,
    `  ${code.close};`,
    `  if (${code.fails}) {`,
    "    delay(1000);",
    "    return;",
    "  }",
    "}",
  ];
  // Not safe: the rest of loop() then waits for the server.
  return createFix("Reconnect at the start of loop()", false, addLines(model, first, lines));
}
