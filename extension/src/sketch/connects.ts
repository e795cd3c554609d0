// Converts the interpreter's logins to the model's `ConnectCall`s.

import type { Facts, Login } from "./flow/facts";
import { getSingleText } from "./flow/to-text";
import { explainUnknownValue, getConstant, type Value } from "./flow/values";
import type { ConnectCall, StaticValue } from "./model";
import { resolveIdentification } from "./server-identification";
import { getSpanText, type SketchSources, type Span } from "./source";
import type { Expression, Variable } from "./syntax/ast";
import type { ProgramIndex } from "./syntax/program-index";
import { stripCasts } from "./syntax/walk";

export function buildConnectCall(sources: SketchSources, index: ProgramIndex, facts: Facts, login: Login): ConnectCall {
  const { call, connection, values } = login;
  const [host, port, user, password, database] = values;
  const getArgumentSpan = (argumentIndex: number): Span => call.args[argumentIndex]?.span ?? call.span;
  const portNumber = getConstant(port);
  const receiverText = call.callee.kind === "member" ? getSpanText(sources, call.callee.object.span) : "";
  const isQueue = [...facts.queueBegins.values()].some((begin) => begin.call === call);
  const resolveText = (value: Value | undefined, argumentIndex: number): StaticValue<string> => {
    const singleChar = findSingleCharVariable(call.args[argumentIndex]);
    return singleChar
      ? { known: false, reason: `${singleChar.name} is a single char, since its declaration lacks []` }
      : toStaticString(value, getArgumentSpan(argumentIndex));
  };
  const databaseSetting = database && resolveText(database, 4);
  return {
    span: call.span,
    receiver: (isQueue && connection.origin.variable?.name) || receiverText,
    host: host?.kind === "address" ? host.setting : explainUnknownValue([host]),
    port:
      portNumber === undefined
        ? explainUnknownValue([port])
        : { known: true, value: portNumber, span: getArgumentSpan(1) },
    user: resolveText(user, 2),
    password: resolveText(password, 3),
    database: databaseSetting?.known && databaseSetting.value === "" ? undefined : databaseSetting,
    identification: resolveIdentification({ sources, index, facts, toSetting: toStaticString }, login),
  };
}

/** The variable of `char name = "text"`, if the expression is one. */
export function findSingleCharVariable(argument: Expression | undefined): Variable | undefined {
  const bare = argument && stripCasts(argument);
  const variable = bare?.kind === "name" ? bare.variable : undefined;
  const isChar = variable?.type.kind === "name" && variable.type.name === "char";
  return isChar && variable.initializer?.kind === "string" ? variable : undefined;
}

function toStaticString(value: Value | undefined, argument: Span): StaticValue<string> {
  const variants = value?.kind === "text" ? value.variants : [];
  const text = getSingleText(variants);
  if (text !== undefined) return { known: true, value: text, span: variants[0]?.[0]?.span ?? argument };
  const missing = variants.flat().find((part) => part.kind === "placeholder" && part.trace?.missing);
  return explainUnknownValue([
    missing?.kind === "placeholder" ? { kind: "unknown", missing: missing.trace?.missing } : value,
  ]);
}
