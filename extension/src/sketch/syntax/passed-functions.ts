import type { Expression, FunctionDefinition } from "./ast";
import type { ProgramIndex } from "./program-index";

/** The functions that `argument` passes as a callback. */
export function findPassedFunctions(index: ProgramIndex, argument: Expression): readonly FunctionDefinition[] {
  if (argument.kind === "lambda") return [argument.definition];
  if (argument.kind === "unary" || argument.kind === "cast") return findPassedFunctions(index, argument.operand);
  if (argument.kind !== "name") return [];
  const initializer = argument.variable?.initializer;
  if (initializer?.kind === "lambda") return [initializer.definition];
  return argument.variable ? [] : index.getFunctions(argument.name);
}
