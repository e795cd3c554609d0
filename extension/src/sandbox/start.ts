// Starts a sandbox: hosts a server, loads the schema, and implements the `Sandbox` interface.

import { COMMAND } from "../protocol/constants";
import { encodeCommand } from "../protocol/packets";
import { quoteIdentifier } from "../sql/tokens";
import { type Backend, formatBackendTitle } from "./backend";
import type { Sandbox, SandboxListener } from "./contract";
import { type HostedServer, startHostedServer } from "./host";
import { describeSandboxLimit } from "./limits";
import type { SandboxPlan } from "./plan";
import { listDatabases, listTables } from "./schema/catalog";
import { loadSchema } from "./schema/load-schema";
import { readScript } from "./schema/read-script";
import { RowSnapshot } from "./schema/snapshot";
import { formatSqlModeSetting } from "./schema/sql-mode";
import type { ListenerHost } from "./wire/client-connection";
import { startListener } from "./wire/listener";
import { ServerSession } from "./wire/server-session";

/** Aborting `signal` stops the server, also after it has started. Throws an InputError with a suggestion. */
export async function startSandbox(plan: SandboxPlan, backend: Backend, signal?: AbortSignal): Promise<Sandbox> {
  const server = await startHostedServer(backend, signal);
  try {
    return await initializeSandbox(server, plan, backend);
  } catch (error) {
    await server.stop();
    signal?.throwIfAborted();
    throw error;
  }
}

async function initializeSandbox(server: HostedServer, plan: SandboxPlan, backend: Backend): Promise<Sandbox> {
  const scripts = await Promise.all(plan.schemaFiles.map(readScript));
  const loadedAt = new Date(plan.loadedAtMs ?? Date.now());
  const failures = await loadSchema(server, plan, scripts, loadedAt);
  // Internal statements have their own session, which `query` cannot change.
  const [admin, own] = [await ServerSession.open(server), await ServerSession.open(server)];
  for (const session of [admin, own]) await session.queryRows("SET foreign_key_checks = 0");
  const snapshot = await RowSnapshot.take(own);
  const tables = () => listTables(own);
  const listeners = new Set<SandboxListener>();
  const host: ListenerHost = {
    server,
    settings: formatSqlModeSetting(plan.server),
    fallbackDatabase: plan.hasUnknownDatabase ? plan.homeDatabase : undefined,
    recordStatement: (sql) => snapshot.recordStatement(sql),
    async withLimit(request, errorResult) {
      const limit = await describeSandboxLimit(request, errorResult, { plan, failures, tables });
      return limit ? { ...errorResult, limit } : errorResult;
    },
  };
  return {
    title: formatBackendTitle(backend, own.version),
    problems: [...scripts.flatMap(({ problems }) => problems), ...failures.map(({ message }) => message)],
    listTables: tables,
    async listen(options = {}) {
      const listener = await startListener(host, own, { ...options, login: options.login ?? plan.loginMode });
      listeners.add(listener);
      return { ...listener, close: () => listener.close().finally(() => listeners.delete(listener)) };
    },
    async query(sql) {
      snapshot.recordStatement(sql);
      return admin.queryWithWarnings(encodeCommand(COMMAND.query, sql)).then(({ result }) => result);
    },
    async reset() {
      if (listeners.size > 0) throw new Error("The sandbox cannot be reset while a listener is open.");
      await admin.query("ROLLBACK");
      if (await snapshot.restore()) return;
      for (const name of await listDatabases(own)) await own.queryRows(`DROP DATABASE ${quoteIdentifier(name)}`);
      await loadSchema(server, plan, scripts, loadedAt);
    },
    async close() {
      await server.stop();
      await Promise.allSettled([...listeners].map((listener) => listener.close()));
      for (const session of [admin, own]) session.destroy();
    },
  };
}
