import type { Fix } from "../../base/diagnostic";
import { findConnectionClientTraits, getClassName } from "../../sketch/clients";
import type { ClientTakeover } from "../../sketch/flow/connection-facts";
import type { SketchModel } from "../../sketch/model";
import { containsSpan } from "../../sketch/source";
import type { Rule, RuleReport } from "../rule";
import { createFix, createUniqueName, getSourceText, insertAt, replaceSpan } from "../support/edits";

const SUGGESTION = "Give the database a client of its own.";

export const sharedClient: Rule = {
  id: "shared-client",
  severity: "warning",
  category: "connection",
  description:
    "The database's network client also serves another protocol, but holds only one socket. Info if that only costs another login. Fix: adds a dedicated client.",
  needsWholeSketch: true,
  check({ model }) {
    const conflicts = [...model.facts.connections.clientConflicts];
    return conflicts
      .filter((conflict) => conflict === conflicts.find(({ connection }) => connection === conflict.connection))
      .map((conflict) => ({
        span: conflict.at.span,
        ...describeConflict(model, conflict),
        fixes: [createDedicatedClientFix(model, conflict)],
      }));
  },
};

function describeConflict(
  model: SketchModel,
  { connection, by }: ClientTakeover,
): Pick<RuleReport, "message" | "severity"> {
  const client = model.facts.connections.clientByConnection.get(connection);
  const name = typeof client === "string" ? client : client?.origin.name;
  if (by?.keepsSocketOpen) {
    return {
      message: `${by.protocol} and the database share ${name}, which has one socket. Each reuses or closes the other's connection, so messages and queries are lost. ${SUGGESTION}`,
    };
  }
  if (by) {
    return {
      message: `This uses ${name} for ${by.protocol} while the database's connection is open on it. A client has one socket, so the next query does not reach the database. ${SUGGESTION}`,
    };
  }
  const cause = `This replaces ${name} while the database's connection is open on it, even when no web client has connected.`;
  const traits = findConnectionClientTraits(model, connection);
  const logsInAgain = [...model.facts.logins.values()].some(({ entries }) => entries.has("loop"));
  if (!logsInAgain) return { message: `${cause} No query reaches the database after that. ${SUGGESTION}` };
  if (traits && !traits.closesItself) {
    return { message: `${cause} The old socket is never closed, so after a few logins none is left. ${SUGGESTION}` };
  }
  return { severity: "info", message: `${cause} The sketch must then log in again each time. ${SUGGESTION}` };
}

/** Applies only if the connection's declaration is its sole link to the client. */
function createDedicatedClientFix(model: SketchModel, { connection }: ClientTakeover): Fix | undefined {
  const client = model.facts.connections.clientByConnection.get(connection);
  const { variable } = connection.origin;
  const shared = typeof client === "object" ? client.origin.variable : undefined;
  if (variable?.storage !== "global" || !shared || shared.initializer) return undefined;
  const use = model.index.getUses(shared).find(({ span }) => containsSpan(variable.declaration, span));
  if (!use || getSourceText(model, use) !== shared.name) return undefined;
  const name = createUniqueName(model, "databaseClient");
  const { declaration } = variable;
  // Not safe: the sketch may also test or stop the old client to control the database connection.
  return createFix(
    "Give the database a client of its own",
    false,
    insertAt(declaration, declaration.start, `${getClassName(client)} ${name};\n`),
    replaceSpan(use.span, name),
  );
}
