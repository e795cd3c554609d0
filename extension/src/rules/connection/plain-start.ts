// The ESP32's secure client connects in plain text only if setPlainStart() was called since its last TLS handshake.

import type { Fix } from "../../base/diagnostic";
import { findClientLogins } from "../../sketch/clients";
import type { Login } from "../../sketch/flow/facts";
import type { SketchModel } from "../../sketch/model";
import type { TextEdit } from "../../sketch/source";
import type { Variable } from "../../sketch/syntax/ast";
import { getCalleeName } from "../../sketch/syntax/walk";
import type { RuleReport } from "../rule";
import { addLines, createFix, findSourceStatement, insertAt } from "../support/edits";

/** Returns undefined for a queue, which logs in by itself. */
export function createPlainStartFix(model: SketchModel, client: Variable | undefined): Fix | undefined {
  if (client?.storage !== "global") return undefined;
  const logins = findClientLogins(model, client);
  const edits = logins.map((login) => insertPlainStart(model, login, `${client.name}.setPlainStart()`));
  return logins.length > 0 ? createFix("Call setPlainStart() before each login", false, ...edits) : undefined;
}

/** The call must run only with the login: on an open connection it would switch the traffic to plain text. */
function insertPlainStart(model: SketchModel, { call }: Login, code: string): TextEdit[] | undefined {
  if (getCalleeName(call) === "begin") return undefined;
  const statement = findSourceStatement(model, call);
  const ancestors = model.index.getAncestors(call);
  const enclosingExpressions = ancestors.slice(0, statement ? ancestors.indexOf(statement) : 0);
  const runsOnce =
    statement?.kind !== "loop" &&
    enclosingExpressions.every(({ kind }) => ["call", "unary", "assign", "cast"].includes(kind));
  const { span } = call;
  return statement && runsOnce
    ? addLines(model, statement, [`${code};`])
    : [insertAt(span, span.start, `(${code}, `), insertAt(span, span.end, ")")];
}

/** Reports a setPlainStart() that runs only in setup(), for a client that also logs in from loop(). */
export function reportSinglePlainStart(model: SketchModel, client: Variable | undefined): RuleReport | undefined {
  const { index } = model;
  const calls = index.getCalls("setPlainStart");
  const [first] = calls;
  if (!client || !first || calls.some((call) => index.findEnclosingFunction(call)?.name !== "setup")) return undefined;
  const logsInAgain = findClientLogins(model, client).some(({ entries }) => entries.has("loop"));
  if (!logsInAgain) return undefined;
  return {
    span: first.span,
    severity: "warning",
    message:
      "setPlainStart() lasts for one connection, so every login after the first fails. Call it directly before each connect(). For a queue, derive a client whose connect() calls it.",
    fixes: [createPlainStartFix(model, client)],
  };
}
