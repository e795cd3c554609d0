import type { SketchModel } from "../../sketch/model";
import { getReceiverName } from "../../sketch/syntax/walk";

/** How the cores spell their constants and types: `LED_BUILTIN`, `pdTRUE`, `eRunning`, `hw_timer_t`. */
const CORE_STYLE_NAME = /^([A-Z_]|e[A-Z])|[A-Z]{2}|_t$/;

/** Whether clang's `message` about an unknown name holds for the real core too, whatever the model of it lacks. */
export function isUnknownToEveryCore(message: string, model: SketchModel): boolean {
  const { index, program, functions, variables, library } = model;
  const owner = /^no member named '\w+' in '([^']+)'/.exec(message)?.[1];
  if (owner) return program.classes.has(owner) || (library.id === "bundled" && /mysql/i.test(owner));
  const callee = /^no matching (?:member )?function for call to '(\w+)'/.exec(message)?.[1];
  if (callee) return index.getFunctions(callee).length > 0;
  const name = /^use of undeclared identifier '(\w+)'/.exec(message)?.[1];
  if (!name) return false;
  const isDeclaredElsewhere = [...functions, ...variables].some((declared) => declared.name === name);
  const isReceiver = index.getCalls(...index.getCalledNames()).some((call) => getReceiverName(call) === name);
  return isDeclaredElsewhere || (index.freeNames.has(name) && !isReceiver && !CORE_STYLE_NAME.test(name));
}
