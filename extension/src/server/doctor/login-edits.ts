// Edits that add statements to a sketch so that they run before its logins.
import { addLines, findSourceStatement, formatReceiver, getSourceText } from "../../rules/support/edits";
import type { Login } from "../../sketch/flow/facts";
import type { ConnectCall, SketchModel } from "../../sketch/model";
import type { TextEdit } from "../../sketch/source";
import type { Call } from "../../sketch/syntax/ast";
import { stripCasts } from "../../sketch/syntax/walk";
import { getKnownValue } from "../target";

/** Where statements for a connection can be inserted. */
export interface InsertionPoint {
  /** The connection with its `.` or `->`, as it is written there. */
  readonly receiver: string;
  createEdits(code: string): TextEdit[];
}

/** The points that together precede every login to the server of `connect`. Empty if one cannot be found. */
export function findInsertionPoints(model: SketchModel, connect: ConnectCall): InsertionPoint[] {
  const isSameServer = ({ host, port }: ConnectCall): boolean =>
    getKnownValue(host) === getKnownValue(connect.host) && getKnownValue(port) === getKnownValue(connect.port);
  const allLogins = [...model.facts.logins.values()];
  const spans = new Set(model.connects.filter(isSameServer).map(({ span }) => span));
  const logins = allLogins.filter(({ call }) => spans.has(call.span));
  const points = [...new Set(logins.map(({ connection }) => connection))].flatMap((connection) => {
    const ownLogins = logins.filter((login) => login.connection === connection);
    const inSetup = ownLogins[0] && findSetupPoint(model, ownLogins[0]);
    return inSetup ? [inSetup] : ownLogins.map((login) => findPointBeforeLogin(model, login));
  });
  return points.every((point) => point !== undefined) ? points : [];
}

/** For a global object that setup() can see and that is never replaced. */
function findSetupPoint({ functions, index }: SketchModel, { connection }: Login): InsertionPoint | undefined {
  const { variable } = connection.origin;
  const body = functions.find(({ name }) => name === "setup")?.body;
  if (!body || variable?.storage !== "global" || variable.type.kind !== "name" || variable.scopePath.length > 0) {
    return undefined;
  }
  const { file, start } = variable.span;
  const isVisible = file === body.file ? start < body.start : /\.h(pp)?$/.test(file);
  if (!isVisible || index.getAssignments(variable).length > 0) return undefined;
  const span = { file: body.file, start: body.start + 1, end: body.start + 1 };
  return {
    receiver: `${variable.name}.`,
    createEdits: (code) => [{ span, text: `\n${code}`.replaceAll("\n", "\n  ") }],
  };
}

function findPointBeforeLogin(model: SketchModel, { call }: Login): InsertionPoint | undefined {
  const statement = findSourceStatement(model, call);
  const isQueue = [...model.facts.queueBegins.values()].some((begin) => begin.call === call);
  const receiver = isQueue ? findQueueConnection(model, call) : formatReceiver(model, call);
  if (!statement || !receiver) return undefined;
  // In `conn && conn->connect(…)`, the pointer may be null where the statement starts.
  const mayBeNull =
    receiver.endsWith("->") &&
    model.index
      .getAncestors(call)
      .some((node) => node.kind === "conditional" || (node.kind === "binary" && /^(&&|\|\|)$/.test(node.operator)));
  return {
    receiver: mayBeNull ? `if (${receiver.slice(0, -2)}) ${receiver}` : receiver,
    createEdits: (code) => addLines(model, statement, code.split("\n")) ?? [],
  };
}

/** The connection that was passed to the constructor of the queue whose begin() is `call`. */
function findQueueConnection(model: SketchModel, { callee }: Call): string | undefined {
  const queue = callee.kind === "member" && callee.object.kind === "name" ? callee.object.variable : undefined;
  const [argument] = queue?.initializer?.kind === "list" ? queue.initializer.items : [];
  const pointer = argument && stripCasts(argument);
  if (pointer?.kind === "unary" && pointer.operator === "&") return `${getSourceText(model, pointer.operand)}.`;
  return pointer?.kind === "name" ? `${pointer.name}->` : undefined;
}
