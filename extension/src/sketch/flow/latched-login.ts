import type { Expression } from "../syntax/ast";
import type { Interpreter } from "./interpreter";
import { iterateToFixpoint } from "./loops";
import type { State } from "./state";
import { CallContext } from "./summaries";

/** Thrown to stop the run. It is not an Error, to avoid the cost of a stack trace. */
const LOGIN_REACHED = Symbol("a login is reached");

/**
 * Runs `pass` again, from only those `heads` of loop() in which the login has succeeded. In the main run they merge
 * with the earlier states, which loses the value of a flag that allows only one login. Returns the library calls and
 * `new` expressions that run, or undefined if a login is among them.
 */
export function runAfterLogin(
  interpreter: Interpreter,
  heads: readonly State[],
  pass: (states: readonly State[]) => readonly State[],
): ReadonlySet<Expression> | undefined {
  const { logins, queueSends } = interpreter.facts;
  const connections = [...logins.values()]
    .filter(({ entries }) => entries.has("loop"))
    .map((login) => login.connection);
  const hasLoggedIn = ({ typeStates }: State): boolean =>
    connections.some(({ id }) => typeStates.get(id) !== undefined && typeStates.get(id) !== "failed");
  const entries = heads.filter(hasLoggedIn);
  if (entries.length === 0 || queueSends.size > 0 || !interpreter.followsPaths) return undefined;

  const reached = new Set<Expression>();
  // Discard the call summaries, which would hide the calls inside them.
  interpreter.rootContext = new CallContext();
  interpreter.onEffect = (site) => {
    if (site.kind === "call" && logins.has(site)) throw LOGIN_REACHED;
    reached.add(site);
  };
  try {
    iterateToFixpoint(interpreter, entries, pass);
    return reached;
  } catch (error) {
    if (error !== LOGIN_REACHED) throw error;
    return undefined;
  }
}
