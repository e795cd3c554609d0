// Finds control flow around the connection that needs special handling: state machines and overloaded operators.

import type { Expression, FunctionDefinition, Variable } from "../syntax/ast";
import type { ProgramIndex } from "../syntax/program-index";
import { type AstNode, getCalleeName, getReturnedExpressions, hasMatchingNode } from "../syntax/walk";
import type { InterpreterInput } from "./interpreter";

const CONNECTION_METHODS = /^(execute|(cmd_)?query(_P)?|get_columns|(get_)?next_row|mysql_connect|connectNonBlocking)$/;

export function usesConnection(
  index: ProgramIndex,
  code: AstNode | undefined,
  seen = new Set<FunctionDefinition>(),
): boolean {
  return hasMatchingNode(code, (node) => {
    if (node.kind !== "call") return false;
    const name = getCalleeName(node);
    if (
      node.callee.kind === "member" &&
      (CONNECTION_METHODS.test(name) || (name === "connect" && node.args.length >= 4))
    )
      return true;
    return index
      .getFunctions(name)
      .some((callee) => !seen.has(callee) && usesConnection(index, callee.body, seen.add(callee)));
  });
}

/** An overloaded operator that uses the connection. The AST does not show where it is called. */
export function findOperatorUsingConnection({ program, index }: InterpreterInput): FunctionDefinition | undefined {
  return program.functions.find(({ name, body }) => /^operator\b/.test(name) && usesConnection(index, body));
}

export type StateVariable = Variable | FunctionDefinition;

/**
 * The variable that holds the state of a state machine in `loop()`, and the variables and functions that supply its
 * values.
 */
export type StateVariables = ReadonlySet<StateVariable>;

export function findStateVariables({ program, index }: InterpreterInput): StateVariables {
  const persistentVariables = [
    ...program.globals,
    ...program.functions.flatMap(({ locals }) => locals.filter(({ storage }) => storage === "static")),
    ...[...program.classes.values()].flatMap(({ fields }) => fields),
  ];
  // Each tracked state machine multiplies the paths, so only the largest is tracked.
  const [largest] = persistentVariables
    .filter((variable) => !variable.isConst && variable.type.kind === "name" && controlsConnectionUse(index, variable))
    .flatMap((variable) => traceStateVariable(index, variable) ?? [])
    .toSorted((a, b) => b.steps - a.steps);
  return largest?.carriers ?? new Set();
}

function controlsConnectionUse(index: ProgramIndex, variable: Variable): boolean {
  return index.getUses(variable).some((use) => {
    const parent = index.getParent(use);
    const test = parent?.kind === "binary" && parent.operator === "==" && index.findEnclosingStatement(use);
    return parent?.kind === "switch"
      ? usesConnection(index, parent)
      : !!test && test.kind === "if" && usesConnection(index, test.whenTrue);
  });
}

/** Undefined unless every value of `root` is a constant, directly or through variables, arguments and return values. */
function traceStateVariable(
  index: ProgramIndex,
  root: Variable,
): { carriers: StateVariables; steps: number } | undefined {
  const stateVariables = new Set<StateVariable>([root]);
  let stateCount = 0;
  const isStateValue = (value: Expression): boolean => {
    if (value.kind === "conditional") return isStateValue(value.whenTrue) && isStateValue(value.whenFalse);
    const variable = value.kind === "name" ? value.variable : undefined;
    if (value.kind === "number" || (variable?.isConst && !variable.owner)) return ++stateCount > 0;
    const [callee, overload] = value.kind === "call" ? index.getFunctions(getCalleeName(value)) : [];
    const source = variable ?? (overload ? undefined : callee);
    return source !== undefined && !!stateVariables.add(source);
  };
  const getSourceValues = (source: StateVariable): Expression[] => {
    if ("body" in source) return getReturnedExpressions(source);
    return source === root ? index.getAssignedValues(root) : index.getAllValues(source);
  };
  for (const source of stateVariables) {
    if (!getSourceValues(source).every(isStateValue)) return undefined;
  }
  return stateCount > 1 ? { carriers: stateVariables, steps: stateCount } : undefined;
}
