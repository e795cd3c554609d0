import { findConnectionClientTraits, getClassName } from "../../sketch/clients";
import { dependsOnConnection } from "../../sketch/flow/connection-taint";
import type { Leak } from "../../sketch/flow/facts";
import type { SketchModel } from "../../sketch/model";
import type { Variable } from "../../sketch/syntax/ast";
import { type AstNode, getCalleeName, hasMatchingNode } from "../../sketch/syntax/walk";
import { getClassRole } from "../../targets/classes";
import { CONNECTOR_APIS } from "../../targets/connector-api";
import type { Rule, RuleContext, RuleReport } from "../rule";
import { findAssignedVariable } from "../support/value-paths";
import { formatRestartCaveat, repeatsMoreThan } from "./leak-repetition";

/** The smallest socket count of any network chip or library. */
const MIN_SOCKET_COUNT = 4;
/** The heap block of the smallest reply that a stock connection retains, an OK packet. */
const MIN_BUFFER_BYTES = 13;
const DECLARE_ONCE = "Declare the connection once, outside any function.";
const CLOSE_FIRST = "Call close() first, or connect only when connected() is false.";

type UnlocatedReport = Omit<RuleReport, "span"> | undefined;

export const connectionLeak: Rule = {
  id: "connection-leak",
  severity: "warning",
  category: "memory",
  description:
    "Repeated code creates, copies or reopens a connection, and leaks memory or sockets. Keep one global connection, and pass it by reference.",
  needsWholeSketch: true,
  check(context) {
    // Only the first report at a declaration is kept, and sockets run out sooner than SRAM.
    const leaks = [...context.model.facts.leaks.keys()].toSorted(
      (a, b) => Number(b.kind === "connection-left-open") - Number(a.kind === "connection-left-open"),
    );
    return leaks.flatMap((leak) => {
      const problem = LEAK_CHECKS[leak.kind]?.(context, leak);
      return problem ? [{ span: leak.at.span, ...problem }] : [];
    });
  },
};

const LEAK_CHECKS: Readonly<Partial<Record<Leak["kind"], (context: RuleContext, leak: Leak) => UnlocatedReport>>> = {
  "connection-left-open": checkLeftOpen,
  "connection-made": checkCreated,
  "connection-copied": checkCopied,
  "connection-reopened": checkReopened,
};

/**
 * A client that outlives the connection closes the old socket at its next `connect()`, or is left to `checkReopened`.
 */
function checkLeftOpen({ model }: RuleContext, leak: Leak): UnlocatedReport {
  const client = model.facts.connections.clientByConnection.get(leak.cell);
  const clientEndsToo =
    getClassName(leak.cell) === "Connector" || (typeof client === "object" && client.origin.storage === "local");
  const staysOpen =
    !CONNECTOR_APIS[model.library.id].cleansUp && findConnectionClientTraits(model, leak.cell)?.closesItself === false;
  if (!clientEndsToo || !staysOpen || !repeatsMoreThan(model, leak, MIN_SOCKET_COUNT)) return undefined;
  return {
    message:
      "This connection is still open when its variable goes out of scope, and nothing closes its socket then. After a few passes no socket is left, and every connect() fails. Declare the connection and its client once, outside any function.",
  };
}

function checkCreated({ model, budget }: RuleContext, leak: Leak): UnlocatedReport {
  const { facts, index, library, board } = model;
  const { at, cell } = leak;
  const variable = "kind" in at ? (at.kind === "new" ? findAssignedVariable(model, at) : undefined) : at;
  if (variable && "kind" in at && isCreatedOnce(model, at, variable)) return undefined;
  const users = (variable ? index.getUses(variable) : []).map((use) => index.getParent(use));
  const end = `so the ${board.name} eventually runs out of SRAM${formatRestartCaveat(model)}`;
  const canRunOut = (bytes: number): boolean => repeatsMoreThan(model, leak, budget.withoutRsa.free / bytes);
  if (
    "kind" in at &&
    at.kind === "new" &&
    variable &&
    !users.some((user) => user?.kind === "delete" || isOwnershipTransferred(user))
  ) {
    const message = `A new connection object is made each time and never deleted, ${end}. ${DECLARE_ONCE}`;
    if (canRunOut(facts.sizes.get(at) ?? MIN_BUFFER_BYTES)) return { message };
  }
  const hasBuffer = [...facts.logins.values(), ...facts.sends.values()].some(({ connection }) => connection === cell);
  const freesExplicitly = users.some((user) => user?.kind === "member" && user.name === "buffer");
  if (CONNECTOR_APIS[library.id].cleansUp || !hasBuffer || freesExplicitly || !canRunOut(MIN_BUFFER_BYTES))
    return undefined;
  return {
    message: `A new connection object is made each time, and ${library.name} never frees the buffer of the last one, ${end}. ${DECLARE_ONCE}`,
  };
}

/** Matches a non-local pointer that is set under a condition unrelated to the connection: `if (!db) db = new ...`. */
function isCreatedOnce(model: SketchModel, at: AstNode, { storage }: Variable): boolean {
  const test = model.index.getAncestors(at).find((node) => node.kind === "if");
  const testsConnection = (node: AstNode): boolean => node.kind === "call" && dependsOnConnection(model, node);
  return storage !== "local" && test !== undefined && !hasMatchingNode(test.condition, testsConnection);
}

/** Whether the pointer goes to code that may delete it: the caller, or a function other than a cursor's constructor. */
function isOwnershipTransferred(user: AstNode | undefined): boolean {
  return user?.kind === "return" || (user?.kind === "call" && !getClassRole(getCalleeName(user)));
}

function checkCopied({ model }: RuleContext, { at }: Leak): UnlocatedReport {
  const { library } = model;
  const suggestion = "Pass it by reference, with &.";
  if (library.id === "bundled") return undefined;
  if (CONNECTOR_APIS[library.id].cleansUp) {
    return {
      message: `The connection is copied. When the copy is destroyed, it closes the socket and frees the buffer that the original still uses, which corrupts the heap. ${suggestion}`,
    };
  }
  if (!isCopyUsedForTraffic(model, at)) return undefined;
  return {
    message: `The connection is copied on every pass, and the copy replaces the buffer that they share. Memory is leaked or freed twice, and the board eventually hangs. ${suggestion}`,
  };
}

/** A copy that only has `connected()` called on it does not touch the buffer. */
function isCopyUsedForTraffic({ facts, index }: SketchModel, at: Leak["at"]): boolean {
  const call = "kind" in at ? index.getParent(at) : undefined;
  const callees = call?.kind === "call" ? facts.callees.get(call) : undefined;
  if (!callees) return true;
  const senders = [...facts.sends.values()].flatMap(({ stack }) => stack);
  const openers = [...facts.logins.keys()].map((login) => index.findEnclosingFunction(login));
  return [...senders, ...openers].some((definition) => definition && callees.has(definition));
}

function checkReopened({ model }: RuleContext, leak: Leak): UnlocatedReport {
  const cause = "This connects again while the last connection is still open.";
  // The bundled library logs out first.
  const second =
    model.library.id === "bundled"
      ? undefined
      : (findConnectionClientTraits(model, leak.cell)?.secondConnect ?? "unknown");
  if (second === "fails")
    return { message: `${cause} This network library then refuses, so connect() fails. ${CLOSE_FIRST}` };
  if (!second || !repeatsMoreThan(model, leak, MIN_SOCKET_COUNT)) return undefined;
  if (second === "takes-another")
    return { message: `${cause} Each login takes another socket, and after a few none is left. ${CLOSE_FIRST}` };
  return {
    severity: "info",
    message: `${cause} Each login takes time, and the server counts the old connection as aborted. Connect only when connected() is false.`,
  };
}
