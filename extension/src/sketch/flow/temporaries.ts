// A temporary object, as in `Session().send(a).send(b)`, lives until the end of the full expression.

import type { Call, Expression } from "../syntax/ast";
import type { AstNode } from "../syntax/walk";
import type { Cell } from "./cell";
import { runDestructor } from "./initialization";
import type { Interpreter } from "./interpreter";

/**
 * Registers only a receiver, an argument or a discarded object. Any other may initialize a variable and outlive the
 * expression.
 */
export function registerTemporary({ sketch: { index }, temporaries }: Interpreter, call: Call, cell: Cell): void {
  const parent = index.getParent(call);
  if (parent?.kind !== "member" && parent?.kind !== "call" && parent?.kind !== "expression") return;
  const chain = index.getAncestors(call);
  const statement = index.findEnclosingStatement(call);
  const fullExpression: AstNode | undefined = statement && chain[chain.indexOf(statement) - 1];
  if (fullExpression) temporaries.set(fullExpression, (temporaries.get(fullExpression) ?? new Set()).add(cell));
}

/** Destroys the temporaries of `expression`, and returns `result`. */
export function finishFullExpression<Result>(
  interpreter: Interpreter,
  expression: Expression | undefined,
  result: Result,
): Result {
  const cells = expression && interpreter.temporaries.get(expression);
  if (cells) for (const cell of [...cells].reverse()) runDestructor(interpreter, cell);
  return result;
}
