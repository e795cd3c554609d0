import { CLIENT_USERS } from "../../../targets/network-clients";
import type { Expression } from "../../syntax/ast";
import { getCalleeName, getReceiverName, stripCasts } from "../../syntax/walk";
import type { CallArgument } from "../calls";
import type { Cell } from "../cell";
import type { Client, ClientTakeover } from "../connection-facts";
import { readGhostSet, writeGhostSet } from "../ghost-fields";
import type { Interpreter } from "../interpreter";
import { getTargets } from "../values";
import { getReceiverClass, type LibraryCall } from "./library-call";

// Tracks a network client that a connection shares with other code. The type state of the ghost field `takeovers` is
// `open` while the other code holds the socket, and `closed` once it has replaced the database's socket and released
// it.

export function findClientArgument({ at, value }: CallArgument): Client | undefined {
  const bare = stripCasts(at);
  const name = bare.kind === "unary" && bare.operator === "&" ? bare.operand : bare;
  if (name.kind === "name" && !name.variable) return name.name;
  const targets = getTargets(value);
  return targets.length === 1 ? targets[0] : undefined;
}

export function findClientConnections({ facts }: Interpreter, client: Client | undefined): Cell[] {
  const connections: Cell[] = [];
  for (const [connection, connectionClient] of facts.connections.clientByConnection)
    if (connectionClient === client) connections.push(connection);
  return connections;
}

/** Records the client among the arguments that are passed to an object of another library. */
export function recordClientUser(
  { facts }: Interpreter,
  user: Client,
  className: string,
  args: readonly CallArgument[],
): void {
  if (!CLIENT_USERS.has(className)) return;
  for (const client of args.map(findClientArgument)) {
    const isClient =
      typeof client === "string"
        ? client === "client"
        : client?.type.kind === "class" && /Client/.test(client.type.name);
    if (client && isClient) facts.connections.clientByUser.set(user, client);
  }
}

/** Tracks a call, by the sketch or by another library, on a client that a connection also uses. */
export function trackClientCall(call: LibraryCall): void {
  const { interpreter, name, args, receivers } = call;
  const owner = receivers[0] ?? getReceiverName(call.call);
  if (name === "connect") interpreter.facts.connections.directlyConnectedClients.add(owner);
  if (name === "connect" || name === "stop") {
    for (const connection of findClientConnections(interpreter, owner)) {
      if (name === "stop") releaseClient(interpreter, connection);
      else
        acquireClient(interpreter, {
          at: call.call,
          connection,
          by: { protocol: "another server", keepsSocketOpen: false },
        });
    }
  }
  const className = getReceiverClass(call) || getReceiverName(call.call);
  const by = CLIENT_USERS.get(className);
  // The ESP8266's HTTPClient works on a copy of the client.
  if (!by || (className === "HTTPClient" && interpreter.sketch.board.architecture !== "esp32")) return;
  if (name === "begin" && className === "HTTPClient") interpreter.facts.connections.clientByUser.delete(owner);
  if (name === "begin" || name === "setClient") recordClientUser(interpreter, owner, className, args);
  for (const connection of findClientConnections(interpreter, interpreter.facts.connections.clientByUser.get(owner))) {
    if (by.opens.test(name)) acquireClient(interpreter, { at: call.call, connection, by });
    else if (by.closes?.test(name)) releaseClient(interpreter, connection);
  }
}

/** Models `client = server.available()`. */
export function recordClientReplacement(interpreter: Interpreter, client: Cell, at: Expression): void {
  if (at.kind !== "call" || !/^(available|accept)$/.test(getCalleeName(at)) || !interpreter.knowsHistory) return;
  for (const connection of findClientConnections(interpreter, client))
    if (interpreter.getTypeState(connection) === "open")
      interpreter.facts.connections.clientConflicts.add(internTakeover(interpreter, { at, connection, by: undefined }));
}

function internTakeover({ facts: { connections } }: Interpreter, takeover: ClientTakeover): ClientTakeover {
  const known = connections.takeovers.get(takeover.at) ?? takeover;
  connections.takeovers.set(takeover.at, known);
  return known;
}

function acquireClient(interpreter: Interpreter, given: ClientTakeover): void {
  const { connection, by } = given;
  if (!interpreter.knowsHistory) return;
  const takeover = internTakeover(interpreter, given);
  const isOpen = interpreter.getTypeState(connection) === "open";
  if (isOpen && by?.keepsSocketOpen) interpreter.facts.connections.clientConflicts.add(takeover);
  else if (isOpen || by?.keepsSocketOpen) {
    interpreter.setTypeState(connection.getGhost("takeovers"), "open");
    writeGhostSet(interpreter, connection, "takeovers", [takeover]);
  }
}

function releaseClient(interpreter: Interpreter, connection: Cell): void {
  const ghost = connection.findGhost("takeovers");
  if (!ghost || !interpreter.getTypeState(ghost)) return;
  if (interpreter.getTypeState(connection) === "open") interpreter.setTypeState(ghost, "closed");
  else clearTakeover(interpreter, ghost);
}

function clearTakeover(interpreter: Interpreter, ghost: Cell): void {
  interpreter.setTypeState(ghost, undefined);
  interpreter.write(ghost, undefined);
}

/**
 * Called when the connection uses its client again. A query conflicts with any takeover. A status test or a login
 * conflicts only with a protocol that keeps its socket open.
 */
export function reclaimClient(
  interpreter: Interpreter,
  connection: Cell,
  to: "send" | "test" | "log-in" | "close",
): void {
  const ghost = connection.getGhost("takeovers");
  const typeState = interpreter.getTypeState(ghost);
  if (!typeState) return;
  const takeovers = readGhostSet(interpreter, connection, "takeovers");
  for (const takeover of typeState === "mixed" ? [] : takeovers) {
    const isConflict = to === "send" || (to !== "close" && typeState === "open" && takeover.by?.keepsSocketOpen);
    if (isConflict && interpreter.knowsHistory) interpreter.facts.connections.clientConflicts.add(takeover);
  }
  clearTakeover(interpreter, ghost);
}
