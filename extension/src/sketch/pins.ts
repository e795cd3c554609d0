import { PIN_CLASSES } from "../targets/devices/pins";
import type { Expression, Program } from "./syntax/ast";
import type { ProgramIndex } from "./syntax/program-index";
import { getCalleeName, stripCasts } from "./syntax/walk";

export interface PinUse {
  readonly pin: number;
  readonly isAnalog: boolean;
}

/** Functions whose first argument is a pin. */
const PIN_FUNCTIONS = "pinMode digitalWrite digitalRead analogRead analogWrite tone pulseIn digitalPinToInterrupt";
const MAX_DEPTH = 4;

/** The pin numbers that `expression` can have, if it is a number, a constant or an array of numbers. */
export function resolvePinNumbers(index: ProgramIndex, expression: Expression | undefined, depth = 0): number[] {
  const node = expression && depth <= MAX_DEPTH ? stripCasts(expression) : undefined;
  if (node?.kind === "number") return [node.value];
  if (node?.kind === "list") return node.items.flatMap((item) => resolvePinNumbers(index, item, depth + 1));
  if (node?.kind === "index") return resolvePinNumbers(index, node.object, depth + 1);
  const variable = node?.kind === "name" ? node.variable : undefined;
  return variable && index.getAssignments(variable).length === 0
    ? resolvePinNumbers(index, variable.initializer, depth + 1)
    : [];
}

/** The pins that the code uses. This is purely syntactic, so it needs no board. */
export function findUsedPins(program: Program, index: ProgramIndex): PinUse[] {
  const inCalls = index
    .getCalls(...PIN_FUNCTIONS.split(" "))
    // A port expander's methods have the same names.
    .filter(({ callee }) => callee.kind === "name")
    .flatMap((call) =>
      resolvePinNumbers(index, call.args[0]).map((pin) => ({ pin, isAnalog: getCalleeName(call) === "analogRead" })),
    );
  const inConstructors = program.globals.flatMap(({ type, initializer }) => {
    const count = type.kind === "name" && !program.classes.has(type.name) ? PIN_CLASSES.get(type.name) : undefined;
    const args = count && initializer?.kind === "list" ? initializer.items.slice(0, count) : [];
    return args.flatMap((argument) => resolvePinNumbers(index, argument)).map((pin) => ({ pin, isAnalog: false }));
  });
  return [...inConstructors, ...inCalls];
}
