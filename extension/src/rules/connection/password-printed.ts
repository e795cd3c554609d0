import type { SketchModel } from "../../sketch/model";
import { toSpanKey } from "../../sketch/source";
import type { Call, Expression, Name } from "../../sketch/syntax/ast";
import { getCalleeName } from "../../sketch/syntax/walk";
import { SERIAL_PORT_PATTERN } from "../../targets/devices/core";
import type { Rule } from "../rule";
import { getReceiverClass } from "../support/call-graph";
import { findPassedName } from "./logins";

export const passwordPrinted: Rule = {
  id: "password-printed",
  severity: "warning",
  category: "connection",
  description: "The database password is printed to a serial port.",
  check: ({ model }) =>
    [...findPrintsByValue(model), ...findPrintsByName(model)].map((call) => ({
      span: call.callee.span,
      message:
        "This prints the database password, so anyone with a USB cable or a copy of the log has it. Remove it from the output.",
    })),
};

function findPrintsByValue({ connects, facts }: SketchModel): Call[] {
  const passwords = new Set(
    connects.flatMap(({ password }) => (password.known && password.value ? [toSpanKey(password.span)] : [])),
  );
  return [...facts.printedLiterals]
    .filter(([, literals]) => [...literals].some(({ spelled }) => passwords.has(toSpanKey(spelled))))
    .map(([call]) => call);
}

/** A password that is typed in, stored, or defined in a missing file can be matched only by its variable. */
function findPrintsByName({ connects, facts, index }: SketchModel): Call[] {
  const passwordNames = [...facts.logins.keys()]
    .filter((call) => connects.some(({ span, password }) => span === call.span && !password.known))
    .flatMap((call) => findPassedName(call.args[3]) ?? []);
  if (passwordNames.length === 0) return [];
  const isPasswordName = ({ name, variable }: Name): boolean =>
    passwordNames.some((passwordName) => passwordName.name === name && passwordName.variable === variable);
  const revealsPassword = (argument: Expression): boolean => {
    if (argument.kind === "binary")
      return argument.operator === "+" && (revealsPassword(argument.left) || revealsPassword(argument.right));
    if (argument.kind === "call" && /^(String|F|FPSTR)$/.test(getCalleeName(argument)))
      return argument.args.some(revealsPassword);
    const name = findPassedName(argument);
    return name !== undefined && isPasswordName(name);
  };
  const isRun = (call: Call): boolean => {
    const owner = index.findEnclosingFunction(call);
    const isSwitched = index
      .getAncestors(call)
      .some((node) => node.kind === "if" && (node.condition.kind === "number" || node.condition.kind === "name"));
    return facts.printedLiterals.has(call) || (owner !== undefined && facts.reachedFunctions.has(owner) && !isSwitched);
  };
  const displays = index.getCalledNames().filter((name) => /MYSQL_DISPLAY\d?$/.test(name));
  return [
    ...index
      .getCalls("print", "println", "printf", "write")
      .filter((call) => SERIAL_PORT_PATTERN.test(getReceiverClass(call) ?? "")),
    ...index.getCalls(...displays),
  ].filter((call) => call.args.some(revealsPassword) && isRun(call));
}
