import type { Fix } from "../../base/diagnostic";
import type { SketchModel } from "../../sketch/model";
import type { Call, Expression, Statement } from "../../sketch/syntax/ast";
import { type AstNode, getDottedName, hasMatchingNode } from "../../sketch/syntax/walk";
import { isRestartCall } from "../../targets/devices/power";
import { JOIN_EVENTS } from "../../targets/devices/radio";
import type { Rule } from "../rule";
import { addLines, createFix, findSourceStatement, getSiblings, getSourceText, replaceSpan } from "../support/edits";
import { findAssignedVariable } from "../support/value-paths";

const WAIT_CALL = "WiFi.waitForConnectResult()";

export const wifiNotJoined: Rule = {
  id: "wifi-not-joined",
  severity: "warning",
  category: "devices",
  description:
    "On an ESP, the sketch makes its only login, or halts, before Wi-Fi has connected. Safe fix: `WiFi.waitForConnectResult()`.",
  needsWholeSketch: true,
  check: ({ model }) =>
    model.facts.getDefects("wifi-not-joined").flatMap(({ at, begin }) => {
      const isOnlyLogin = isOnlyAttempt(model, at);
      if (!isOnlyLogin && !stopsUnlessJoined(model, at)) return [];
      const effect = isOnlyLogin
        ? "the login that follows fails, and nothing tries it again"
        : "the test that follows fails, and the sketch gives up";
      return {
        span: begin.span,
        message: `On the ${model.board.name}, ${getDottedName(begin)}() returns seconds before the network is joined. So ${effect}. Wait with ${WAIT_CALL} first.`,
        fixes: [createWaitFix(model, begin)],
      };
    }),
};

function isOnlyAttempt({ facts: { logins }, index }: SketchModel, call: Call): boolean {
  const canRun = (other: Call): boolean =>
    !logins.get(other)?.entries.has("unreached") ||
    index.getCalls(index.findEnclosingFunction(other)?.name ?? "").length > 0;
  return (
    logins.get(call)?.entries.size === 1 &&
    [...logins.keys()].every((other) => other === call || !canRun(other)) &&
    index.getCalls(...JOIN_EVENTS).length === 0
  );
}

/** Whether the sketch halts or restarts if `call` reports that Wi-Fi is not connected. */
function stopsUnlessJoined(model: SketchModel, call: Call): boolean {
  const statement = findSourceStatement(model, call);
  if (!statement) return false;
  const resultVariable = findAssignedVariable(model, call);
  const siblings = getSiblings(model, statement);
  const test = resultVariable && statement.kind !== "if" ? siblings[siblings.indexOf(statement) + 1] : statement;
  if (test?.kind !== "if") return false;
  const isStatus = (node: AstNode): boolean =>
    node === call || (node.kind === "name" && resultVariable !== undefined && node.variable === resultVariable);
  const meansJoined = getJoinedPolarity(test.condition, isStatus);
  return meansJoined !== undefined && doesHalt(meansJoined ? test.whenFalse : test.whenTrue);
}

/** Returns true if `condition` means connected, false if it means the opposite, and undefined otherwise. */
function getJoinedPolarity(condition: Expression, isStatus: (node: AstNode) => boolean): boolean | undefined {
  if (condition.kind === "unary" && condition.operator === "!") {
    const inner = getJoinedPolarity(condition.operand, isStatus);
    return inner === undefined ? undefined : !inner;
  }
  if (condition.kind === "call") return getDottedName(condition) === "WiFi.isConnected" || undefined;
  if (condition.kind !== "binary" || !/^[=!]=$/.test(condition.operator) || !hasMatchingNode(condition, isStatus))
    return undefined;
  const isJoined = [condition.left, condition.right].some(
    (side) => side.kind === "name" && side.name === "WL_CONNECTED",
  );
  return isJoined ? condition.operator === "==" : undefined;
}

/** Only prints and delays may precede the halt, since any other code could wait for the network. */
function doesHalt(branch: Statement | undefined): boolean {
  const isIdle = (node: AstNode): boolean =>
    !hasMatchingNode(
      node,
      (inner) =>
        /^(break|return|goto|if)$/.test(inner.kind) ||
        (inner.kind === "call" && !/^(Serial\d?\.\w+|delay|yield|digitalWrite|F)$/.test(getDottedName(inner))),
    );
  for (const statement of branch?.kind === "block" ? branch.statements : branch ? [branch] : []) {
    if (
      statement.kind === "expression" &&
      statement.expression.kind === "call" &&
      isRestartCall(getDottedName(statement.expression))
    )
      return true;
    if (statement.kind === "block") return doesHalt(statement);
    if (!isIdle(statement)) return false;
    if (statement.kind !== "loop") continue;
    const { condition } = statement;
    return (
      !condition ||
      (condition.kind === "number" && condition.value !== 0) ||
      (condition.kind === "name" && condition.name === "true")
    );
  }
  return false;
}

function createWaitFix(model: SketchModel, begin: Call): Fix | undefined {
  const statement = findSourceStatement(model, begin);
  const title = "Wait until the network is joined";
  if (statement?.kind === "expression" && statement.expression === begin)
    return createFix(title, true, addLines(model, statement, [], [`${WAIT_CALL};`]));
  // waitForConnectResult() returns an integer, which needs a cast to wl_status_t.
  const isCompared = model.index.getParent(begin)?.kind === "binary";
  return createFix(
    title,
    true,
    addLines(model, statement, [`${getSourceText(model, begin)};`]),
    replaceSpan(begin.span, isCompared ? WAIT_CALL : `(wl_status_t)${WAIT_CALL}`),
  );
}
