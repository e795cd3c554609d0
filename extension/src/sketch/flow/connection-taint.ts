// Finds values that depend on the result of a login in a form that type states do not track: a bit mask, a retry count,
// an error code.

import { CLIENT_USERS } from "../../targets/network-clients";
import type { Call, Expression, FunctionDefinition, Variable } from "../syntax/ast";
import { type AstNode, getCalleeName, hasMatchingNode, walkAst } from "../syntax/walk";
import type { Cell } from "./cell";
import type { Interpreter, InterpreterInput } from "./interpreter";
import { UNKNOWN } from "./values";

const CONNECTION_STATUS_METHODS = /^((mysql_)?connect|connectNonBlocking|(is_)?connected)$/;

/** The variables and functions whose value may depend on whether the connection is open. */
type ConnectionDependentSymbols = ReadonlySet<Variable | FunctionDefinition>;

const symbolsByProgram = new WeakMap<InterpreterInput["program"], ConnectionDependentSymbols>();

function getDependentSymbols(sketch: InterpreterInput): ConnectionDependentSymbols {
  const symbols = symbolsByProgram.get(sketch.program) ?? findDependentSymbols(sketch);
  symbolsByProgram.set(sketch.program, symbols);
  return symbols;
}

/** Whether the value of `code` may depend on the state of the connection, directly or through variables and functions. */
export function dependsOnConnection(sketch: InterpreterInput, code: AstNode): boolean {
  return hasMatchingNode(
    code,
    (node) => isConnectionStatusCall(node) || refersToSymbol(sketch, getDependentSymbols(sketch), node),
  );
}

/** A branch on a connection-dependent value may guard the query, so a failed or closed connection becomes `mixed`. */
export function markLostConnectionsUncertain(
  interpreter: Interpreter,
  tested: readonly (Expression | undefined)[],
): void {
  const lost = [...interpreter.connections].filter((connection) => {
    const typeState = interpreter.getTypeState(connection);
    return typeState === "failed" || typeState === "closed";
  });
  if (lost.length === 0) return;
  const { sketch } = interpreter;
  const symbols = getDependentSymbols(sketch);
  if (!tested.some((expression) => hasMatchingNode(expression, (node) => refersToSymbol(sketch, symbols, node))))
    return;
  for (const connection of lost) {
    interpreter.setTypeState(connection, "mixed");
    interpreter.write(connection.getGhost("uncertain"), UNKNOWN);
  }
}

export function recordUncertainSend(interpreter: Interpreter, connection: Cell, call: Call): void {
  if (
    interpreter.getTypeState(connection) === "mixed" &&
    interpreter.knowsHistory &&
    interpreter.readIfWritten(connection.getGhost("uncertain"))
  )
    interpreter.uncertainSends.add(call);
}

function refersToSymbol({ index }: InterpreterInput, symbols: ConnectionDependentSymbols, node: AstNode): boolean {
  if (node.kind === "name") return node.variable !== undefined && symbols.has(node.variable);
  return node.kind === "call" && index.getFunctions(getCalleeName(node)).some((callee) => symbols.has(callee));
}

function findDependentSymbols(sketch: InterpreterInput): ConnectionDependentSymbols {
  const { program, index } = sketch;
  const symbols = new Set<Variable | FunctionDefinition>();
  const isDependent = (code: AstNode | undefined): boolean =>
    hasMatchingNode(code, (node) => refersToSymbol(sketch, symbols, node) || isConnectionStatusCall(node));
  // Only a constant that is assigned under such a condition depends on the connection; a time or a reading does not.
  const isConstantExpression = (value: Expression): boolean =>
    !hasMatchingNode(
      value,
      (node) => node.kind === "call" || (node.kind === "name" && node.variable?.isConst === false),
    );
  const isControlDependent = (node: AstNode): boolean =>
    index.getAncestors(node).some((outer) => "condition" in outer && isDependent(outer.condition));
  const propagate = (definition: FunctionDefinition): void => {
    const isVoid = definition.returns.kind === "name" && definition.returns.name === "void";
    if (!isVoid && isDependent(definition.body)) symbols.add(definition);
    for (const local of definition.locals) if (isDependent(local.initializer)) symbols.add(local);
    walkAst(definition.body, (node) => {
      if (node.kind !== "assign") return;
      const variable = findRootVariable(node.target);
      if (variable && (isDependent(node.value) || (isConstantExpression(node.value) && isControlDependent(node))))
        symbols.add(variable);
    });
  };
  for (let previousSize = -1; previousSize < symbols.size; ) {
    previousSize = symbols.size;
    program.functions.forEach(propagate);
  }
  return symbols;
}

function isConnectionStatusCall(node: AstNode): boolean {
  if (node.kind !== "call" || node.callee.kind !== "member" || !CONNECTION_STATUS_METHODS.test(node.callee.name))
    return false;
  const type = findRootVariable(node.callee.object)?.type;
  return type?.kind !== "name" || !CLIENT_USERS.has(type.name);
}

function findRootVariable(target: Expression): Variable | undefined {
  if (target.kind === "member" || target.kind === "index") return findRootVariable(target.object);
  return target.kind === "name" ? target.variable : undefined;
}
