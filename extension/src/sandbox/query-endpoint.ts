import type { Socket } from "node:net";
import { systemNetwork } from "../server/network";
import { formatExecutionError } from "../server/query/summary";
import type { QueryResult } from "../server/query/test-query";
import type { ConnectionOptions } from "../server/target";
import { quoteQualifiedName } from "../sql/schema/schema";
import { quoteIdentifier } from "../sql/tokens";
import type { Sandbox, SandboxListener } from "./contract";
import type { SandboxPlan } from "./plan";

/** The sandbox as a server for Test Query. */
export interface QueryEndpoint {
  readonly connectionOptions: ConnectionOptions;
  /** Turns an error that a limit of the sandbox caused into a warning. Call it after each test. */
  explainSandboxLimit(result: QueryResult): QueryResult;
  close(): Promise<void>;
}

/** Connects to a listener and sends its access token, so that the greeting follows. */
export function connectToListener({ host, port, accessToken }: SandboxListener): Socket {
  const socket = systemNetwork.connect(host, port);
  socket.write(accessToken);
  return socket;
}

/** Without `commits`, the sketch's CREATE TABLE statements are never executed, so its tables are created here. */
export async function openQueryEndpoint(sandbox: Sandbox, plan: SandboxPlan, commits: boolean): Promise<QueryEndpoint> {
  for (const table of commits ? [] : plan.ownTables) {
    await sandbox.query(`CREATE DATABASE IF NOT EXISTS ${quoteIdentifier(table.database)}`);
    await sandbox.query(`CREATE TABLE IF NOT EXISTS ${quoteQualifiedName(table)} ${table.definition}`);
  }
  const limits = new Map<number | null | undefined, string | undefined>();
  const listener = await sandbox.listen({
    login: "native",
    hooks: {
      async after(_, result) {
        if (result.kind === "error") limits.set(result.errno, result.limit);
      },
    },
  });
  return {
    connectionOptions: {
      address: { host: listener.host, port: listener.port },
      replaced: true,
      login: { user: plan.login.user ?? "sandbox", password: "" },
      database: plan.homeDatabase,
      network: { ...systemNetwork, connect: () => connectToListener(listener) },
      keys: { get: async () => undefined, set: async () => {} },
    },
    explainSandboxLimit(result) {
      const limit = limits.get(result.error?.errno);
      limits.clear();
      if (!limit || !result.error) return result;
      const status = result.notes.some((recordStatement) => recordStatement.status === "fail") ? "fail" : "warn";
      // The usual suggestion would attribute the error to the sketch.
      return {
        ...result,
        status,
        message: formatExecutionError(result.error),
        notes: [...result.notes, { status: "warn", text: limit }],
      };
    },
    close: () => listener.close(),
  };
}
