// Helpers for the rules that inspect or repeat a connect call.

import type { Login } from "../../sketch/flow/facts";
import type { ConnectCall, SketchModel } from "../../sketch/model";
import type { Call, Expression, Name } from "../../sketch/syntax/ast";
import { getCalleeName, hasMatchingNode, stripCasts } from "../../sketch/syntax/walk";
import { formatReceiver, getSourceText } from "../support/edits";

/** Returns the name that `argument` passes, through casts and `c_str()`. */
export function findPassedName(argument: Expression | undefined): Name | undefined {
  const bare = argument && stripCasts(argument);
  if (bare?.kind === "call" && bare.callee.kind === "member" && bare.callee.name === "c_str")
    return findPassedName(bare.callee.object);
  return bare?.kind === "name" ? bare : undefined;
}

export interface LoginCode {
  readonly isConnected: string;
  readonly close: string;
  /** An expression that logs in, and is true on failure. */
  readonly fails: string;
}

/** Returns code that repeats the sketch's login elsewhere, or undefined if it uses a local that `isInScope` rejects. */
export function buildLoginCode(
  model: SketchModel,
  { call }: Login,
  isInScope: (name: Name) => boolean = () => false,
): LoginCode | undefined {
  const isLocal = (name: Name): boolean =>
    name.variable ? !["global", "enumerator"].includes(name.variable.storage) : name.name === "this";
  // A queue's begin() only stores the credentials.
  if (!getCalleeName(call).includes("connect")) return undefined;
  if (hasMatchingNode(call, (node) => node.kind === "name" && isLocal(node) && !isInScope(node))) return undefined;
  const connection = formatReceiver(model, call);
  const [connected, close] =
    getCalleeName(call) === "mysql_connect" ? ["is_connected", "disconnect"] : ["connected", "close"];
  const login = getSourceText(model, call);
  return {
    isConnected: `${connection}${connected}()`,
    close: `${connection}${close}()`,
    fails: getCalleeName(call) === "connectNonBlocking" ? `${login} == RESULT_FAIL` : `!${login}`,
  };
}

/** Lists each connect call with its evaluated arguments. */
export function listLoginCalls({ facts, connects }: SketchModel): { call: Call; connect: ConnectCall }[] {
  return [...facts.logins.keys()].flatMap((call) => {
    const connect = connects.find(({ span }) => span === call.span);
    return connect ? [{ call, connect }] : [];
  });
}

const PLACEHOLDERS = [
  /^(your|enter|insert|put|replace[ _-]?with)[ _-]?(your[ _-]?)?((my)?sql|db|database)?[ _-]?(user|pass|database|db|host|server|account|login|ip)[a-z _.-]*$/i,
  /^[a-z _-]*(user(name)?|password|database|host|server|address)[ _-](goes[ _-])?here$/i,
  /^<[a-z _-]+>$/i,
  /^(\*{3,}|x{4,}|X{4,})$/,
];

/** Whether `text` is an example's placeholder, such as YOUR_PASSWORD. */
export function isPlaceholder(text: string): boolean {
  return PLACEHOLDERS.some((pattern) => pattern.test(text));
}
