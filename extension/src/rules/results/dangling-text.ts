import { isCharArray, isClass } from "../../sketch/flow/types";
import type { SketchModel } from "../../sketch/model";
import type { Expression, FunctionDefinition, Variable } from "../../sketch/syntax/ast";
import { getCalleeName, stripCasts, walkAst } from "../../sketch/syntax/walk";
import { getClassRole } from "../../targets/classes";
import type { Rule, RuleReport } from "../rule";
import { createFix, getSourceText, insertAt } from "../support/edits";
import { findAssignedVariable } from "../support/value-paths";
import { checkExpiredUses } from "./expired-uses";

const MAKES_STRING = /^(String|substring|readString(Until)?|getString|toString|to_string)$/;

export const danglingText: Rule = {
  id: "dangling-text",
  severity: "error",
  category: "results",
  description:
    "A pointer outlives its text: a local array, a temporary's `c_str()`, or a stock connection's `server_version`.",
  check({ model }) {
    const plain = [
      ...model.program.functions.flatMap((definition) => checkReturnedLocals(model, definition)),
      ...checkRetainedTemporaries(model),
    ];
    return [...plain, ...checkExpiredUses(model, plain), ...checkServerVersionReads(model)];
  },
};

function isTemporary({ index }: SketchModel, string: Expression): boolean {
  if (string.kind !== "call") return string.kind === "binary" && string.operator === "+";
  const own = index.getFunctions(getCalleeName(string));
  return own.length > 0
    ? own.every(({ returns }) => returns.kind === "name" && returns.name === "String")
    : MAKES_STRING.test(getCalleeName(string));
}

/** Returns the `string` of `string.c_str()`. */
function getCStrReceiver(value: Expression): Expression | undefined {
  const callee = value.kind === "call" ? value.callee : undefined;
  return callee?.kind === "member" && callee.name === "c_str" && !callee.arrow ? callee.object : undefined;
}

function checkReturnedLocals(model: SketchModel, { returns, name, body }: FunctionDefinition): RuleReport[] {
  if (returns.kind !== "pointer") return [];
  const { facts, index } = model;
  if (index.getCalls(name).every((call) => index.getParent(call)?.kind === "expression")) return [];
  const reports: RuleReport[] = [];
  walkAst(body, (node) => {
    if (node.kind !== "return" || !node.value) return;
    const value = stripCasts(node.value);
    const string = getCStrReceiver(value);
    const holder = string ?? value;
    const variable = holder.kind === "name" ? holder.variable : undefined;
    const type =
      variable?.storage === "local" || variable?.storage === "parameter"
        ? facts.variables.get(variable)?.type
        : undefined;
    const cause = `is destroyed when ${name}() returns, so the caller gets a dangling pointer, and reads garbage or nothing.`;
    if (string && (isTemporary(model, string) || (type && isClass(type, "String"))))
      reports.push({ span: value.span, message: `This String ${cause} Return the String itself.` });
    else if (!string && variable && type && isCharArray(type)) {
      reports.push({
        span: value.span,
        message: `${variable.name} ${cause} Make it static, or let the caller pass the array.`,
        fixes: [createStaticFix(variable)],
      });
    }
  });
  return reports.slice(0, 1);
}

/** A static is initialized only once, so an array with an initializer would keep the previous call's text. */
function createStaticFix({
  name,
  isSoleDeclarator: alone,
  initializer,
  declaration,
}: Variable): ReturnType<typeof createFix> {
  return alone && !initializer
    ? createFix(`Make ${name} static`, false, insertAt(declaration, declaration.start, "static "))
    : undefined;
}

function checkRetainedTemporaries(model: SketchModel): RuleReport[] {
  return model.index.getCalls("c_str").flatMap((call) => {
    const string = getCStrReceiver(call);
    const pointer = string && isTemporary(model, string) ? findAssignedVariable(model, call) : undefined;
    const isAuto = pointer?.type.kind === "name" && pointer.type.name === "auto";
    if (!string || !pointer || (pointer.type.kind !== "pointer" && !isAuto)) return [];
    const statement = model.index.findEnclosingStatement(call)?.span ?? call.span;
    const isUsedLater = model.index
      .getUses(pointer)
      .some(
        ({ span }) =>
          span.file !== statement.file ||
          span.start >= statement.end ||
          (pointer.storage === "global" && span.end <= statement.start),
      );
    if (!isUsedLater) return [];
    const message = `This String is a temporary, so it is freed at the semicolon, and ${pointer.name} is a dangling pointer. Keep it in a String variable, and call c_str() where the text is used.`;
    return [{ span: call.span, message }];
  });
}

/** A stock connection has a public `server_version`, which `connect()` frees before it returns. */
function checkServerVersionReads(model: SketchModel): RuleReport[] {
  const { facts, index, library, program } = model;
  if (library.id === "bundled" || !index.usesMember("server_version")) return [];
  const reports: RuleReport[] = [];
  for (const { body } of program.functions) {
    walkAst(body, (node) => {
      if (node.kind !== "member" || node.name !== "server_version" || node.object.kind !== "name") return;
      const type = node.object.variable && facts.variables.get(node.object.variable)?.type;
      if (type?.kind !== "class" || getClassRole(type.name) !== "connection") return;
      const message = `${library.name} frees ${getSourceText(model, node)} before connect() returns, so it is a dangling pointer. Send SELECT VERSION() instead.`;
      reports.push({ span: node.span, message });
    });
  }
  return reports;
}
