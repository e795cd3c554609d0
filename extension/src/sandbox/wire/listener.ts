import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { ListenerOptions, SandboxListener } from "../contract";
import { ClientConnection, type ListenerHost } from "./client-connection";
import { createMariaDbIdentity, type LoginCache, MYSQL_9_IDENTITY } from "./handshake";
import { ServerGoneError, type ServerSession } from "./server-session";

/** A statement that still runs this long after its client has disconnected is canceled. */
const ABANDONED_MS = 1000;
const LOOPBACK = "127.0.0.1";
const ALL_USERS_CACHED: LoginCache = { has: () => true, add: () => {} };

/** Opens a listener. Its `close` rejects with the first error that a hook has thrown. */
export async function startListener(
  host: ListenerHost,
  admin: ServerSession,
  options: ListenerOptions,
): Promise<SandboxListener> {
  const identity = options.login === "native" ? createMariaDbIdentity(admin.version) : MYSQL_9_IDENTITY;
  const cachedUsers = options.login === "mysql-9-cached" ? ALL_USERS_CACHED : new Set<string>();
  const open = new Map<ClientConnection, Promise<void>>();
  const sessionId = (id: number): number | undefined => [...open.keys()].find((each) => each.id === id)?.session?.id;
  const accessToken = randomUUID();
  const state = { ...options, identity, accessToken, cachedUsers, sessionId };
  const failures: unknown[] = [];
  let lastId = 0;
  // A client may send a statement and disconnect at once. A real server still executes it.
  const listener = createServer({ allowHalfOpen: true }, (socket) => {
    const connection = new ClientConnection(++lastId, socket, host, state);
    let timer: NodeJS.Timeout | undefined;
    const onDisconnect = (): void => {
      if (open.has(connection)) timer ??= setInterval(() => cancelStatement(connection), ABANDONED_MS);
    };
    socket.on("end", onDisconnect).on("close", onDisconnect);
    const served = connection.serve().catch((error: unknown) => {
      if (error instanceof ServerGoneError) options.hooks?.onServerExit?.(error);
      else failures.push(error);
    });
    open.set(
      connection,
      served.finally(() => {
        open.delete(connection);
        clearInterval(timer);
        socket.destroySoon();
      }),
    );
  }).listen(0, LOOPBACK);
  await once(listener, "listening");

  function cancelStatement({ session, isBusy }: ClientConnection): void {
    if (!session || !isBusy) return;
    host.server.cancelStatement(session.id);
    admin.query(`KILL QUERY ${session.id}`).catch(() => undefined);
  }

  return {
    host: LOOPBACK,
    port: (listener.address() as AddressInfo).port,
    accessToken,
    async close(): Promise<void> {
      // These event loop iterations read the data that the clients have already sent.
      await nextTurn();
      await nextTurn();
      listener.close();
      for (const { socket } of open.keys()) socket.destroy();
      await Promise.all(open.values());
      if (failures.length > 0) throw failures.splice(0)[0];
    },
  };
}
