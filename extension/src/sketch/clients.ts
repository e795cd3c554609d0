// Finds the network client of a connection, and describes TLS clients that cannot reach a MySQL server.

import { type ClientTraits, findClientTraits, TLS_CLIENTS } from "../targets/network-clients";
import type { Cell } from "./flow/cell";
import type { Login } from "./flow/facts";
import type { ConnectCall, SketchModel } from "./model";
import type { Variable } from "./syntax/ast";

export function getClassName(cell: Cell | string | undefined): string {
  return typeof cell === "object" && cell.type.kind === "class" ? cell.type.name : "";
}

/** The socket behavior of the connection's network client. Undefined if its library is not known. */
export function findConnectionClientTraits(
  { facts, includes, board, library }: SketchModel,
  connection: Cell,
): ClientTraits | undefined {
  const headers = includes.map(({ header }) => header);
  const client = facts.connections.clientByConnection.get(connection);
  const isEsp = board.architecture.startsWith("esp");
  const usesWifi =
    getClassName(connection) === "Connector" && (isEsp || headers.some((header) => /^WiFi/.test(header)));
  const usesForkClient = typeof client === "string" && (library.id === "esp32" || (isEsp && library.id === "generic"));
  const implicitClass =
    usesWifi || usesForkClient ? "WiFiClient" : getClassName(connection) === "Connector" ? "EthernetClient" : "";
  return findClientTraits(implicitClass || getClassName(client), headers, board.architecture);
}

/** The client that the connection of `connect` was constructed with. */
export function findLoginClient({ facts }: SketchModel, connect: ConnectCall): Cell | undefined {
  const login = [...facts.logins.values()].find(({ call }) => call.span === connect.span);
  const client = login && facts.connections.clientByConnection.get(login.connection);
  return typeof client === "object" ? client : undefined;
}

export function findClientLogins({ facts }: SketchModel, variable: Variable): Login[] {
  return [...facts.logins.values()].filter(({ connection }) => {
    const client = facts.connections.clientByConnection.get(connection);
    return typeof client === "object" && client.origin.variable === variable;
  });
}

/** Whether a client of this class starts with a TLS handshake, which a MySQL server does not accept. */
export function startsWithTls({ index, library, program }: SketchModel, className: string): boolean {
  // The bundled library's enable_tls() replaces the sketch's client with one of its own.
  const deferringCalls = [
    "setPlainStart",
    ...(library.id === "bundled" ? ["enable_tls", "pin_server_certificate"] : []),
  ];
  return (
    TLS_CLIENTS.has(className) && index.getCalls(...deferringCalls).length === 0 && !program.classes.has(className)
  );
}

/** Whether the sketch means to start TLS during the login, on a client that can defer its handshake. */
export function needsPlainStart({ board, index }: SketchModel, className: string): boolean {
  const canDefer = board.architecture === "esp32" && /^(WiFi|Network)ClientSecure$/.test(className);
  return canDefer && index.getCalls("use_tls").length > 0;
}

/** The cause and the remedy, for the editor and for Test Connection. */
export function describeTlsClient(model: SketchModel, className: string): [cause: string, remedy: string] {
  const tls =
    { bundled: " For TLS, see use_tls().", esp32: " For TLS, call enable_tls()." }[model.library.id as string] ?? "";
  return [
    `A ${className} starts TLS as soon as it connects, but a MySQL server begins in plain text, so every connect() fails.`,
    needsPlainStart(model, className)
      ? "Call the client's setPlainStart() directly before each connect(), as the example TlsEsp32 does."
      : `Use a plain ${TLS_CLIENTS.get(className) ?? "client"}.${tls}`,
  ];
}
