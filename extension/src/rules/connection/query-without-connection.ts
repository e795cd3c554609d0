import type { Fix } from "../../base/diagnostic";
import type { Cell } from "../../sketch/flow/cell";
import type { SketchModel } from "../../sketch/model";
import type { Call, Name } from "../../sketch/syntax/ast";
import type { Rule } from "../rule";
import { addLines, createFix, findSourceStatement } from "../support/edits";
import { buildLoginCode } from "./logins";

const MESSAGES = {
  failed:
    "This query also runs when the login has failed, and is then lost. Retry the login until it succeeds, or keep the data for later.",
  closed: "This query can run after the connection was closed, and is then lost. Connect again first.",
};

export const queryWithoutConnection: Rule = {
  id: "query-without-connection",
  severity: "warning",
  category: "connection",
  description: "A query can run after a failed login or after `close()`. Fix: waits for a connection first.",
  needsWholeSketch: true,
  check({ model }) {
    const isInLoop = (call: Call): boolean =>
      model.queries.some(({ send }) => send.call === call && !send.entries.has("setup"));
    return model.facts
      .getDefects("query-without-connection")

      .map(({ at, connection, after }) => ({
        span: at.span,
        message: MESSAGES[after],
        fixes: [createConnectFirstFix(model, at, connection)],
        supersededBy: isInLoop(at) ? { rule: "no-reconnect" } : undefined,
      }));
  },
};

/** Waits for a login, since only testing `connected()` would still lose the row. */
function createConnectFirstFix(model: SketchModel, send: Call, connection: Cell): Fix | undefined {
  const { index, facts } = model;
  const login = [...facts.logins.values()].find((each) => each.connection === connection);
  const blocks = index.getAncestors(send).filter((node) => node.kind === "block");
  const isInScope = ({ variable }: Name): boolean =>
    blocks.some(({ statements }) =>
      statements.some(
        (each) =>
          each.kind === "declaration" &&
          each.span.end <= send.span.start &&
          each.variables.some((declared) => declared === variable),
      ),
    );
  const code = login && buildLoginCode(model, login, isInScope);
  const wait = code && `while (!${code.isConnected} && ${code.fails}) delay(1000);`;
  // Not safe: the sketch then waits for the server.
  return wait
    ? createFix("Wait for a connection first", false, addLines(model, findSourceStatement(model, send), [wait]))
    : undefined;
}
