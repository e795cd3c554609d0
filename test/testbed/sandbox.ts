import { createConnection } from "mysql2/promise";
import { onTestFinished } from "vitest";
import { loadSketch } from "../../extension/src/cli/load-sketch";
import { chooseBackend } from "../../extension/src/sandbox/backend";
import type { SandboxListener } from "../../extension/src/sandbox/contract";
import { planSandbox } from "../../extension/src/sandbox/plan";
import { connectToListener } from "../../extension/src/sandbox/query-endpoint";
import { startSandbox } from "../../extension/src/sandbox/start";
import { createTempDirectory, type Files } from "./files";
import { PREAMBLES } from "./sketches";

export function createSendingSketch(statements: readonly string[]): string {
  const calls = statements.map((sql) => `cursor.execute(${JSON.stringify(sql)});`).join("\n");
  return `${PREAMBLES["1.2"]}void setup() { login(); MySQL_Cursor cursor(&conn);\n${calls} }\nvoid loop() {}\n`;
}

/** The plan for a sketch that sends these statements, with these files beside it. */
export async function createSandboxPlan(statements: readonly string[], files: Files = {}) {
  return planSandbox(
    await loadSketch(createTempDirectory({ "Logger.ino": createSendingSketch(statements), ...files }), {}),
  );
}

export async function connectClient(server: SandboxListener | { port: number }, options = {}) {
  const client = await createConnection({
    ...("accessToken" in server ? { stream: connectToListener(server) } : { host: "127.0.0.1", port: server.port }),
    user: "logger",
    password: "any",
    dateStrings: true,
    allowPublicKeyRetrieval: true,
    ...options,
  });
  client.on("error", () => {});
  onTestFinished(() => client.destroy());
  return client;
}

export const BACKENDS = ["installed", "embedded"] as const;

export function getBackend(kind: (typeof BACKENDS)[number]) {
  return chooseBackend(
    () => Promise.reject(new Error("The embedded server is missing; `npm test` installs it.")),
    kind,
  );
}

/** Starts a sandbox that is closed when the running test ends. */
export async function startTestSandbox(
  kind: (typeof BACKENDS)[number],
  statements: readonly string[],
  files: Files = {},
) {
  const sandbox = await startSandbox(await createSandboxPlan(statements, files), await getBackend(kind));
  onTestFinished(() => sandbox.close());
  return sandbox;
}
