// Resolves a command's server and login from the sketch, the settings, stored answers and prompts.

import * as vscode from "vscode";
import { formatAddress, parseServer, type ServerAddress } from "../../server/address";
import { systemNetwork } from "../../server/network";
import {
  type ConnectionOptions,
  explainUnknownValue,
  type KnownTarget,
  resolveTarget,
  type TargetServer,
} from "../../server/target";
import type { ConnectCall } from "../../sketch/model";
import type { OpenSketch } from "../open-sketch";
import type { Services } from "../services";
import { readSettings } from "../settings";
import { requireTrust } from "../trust";
import { ServerStore } from "./server-store";

/**
 * The source of a command's server and login. Without a sketch, the `server` setting applies, else the user is
 * prompted.
 */
export interface ConnectionSource {
  readonly sketch?: OpenSketch;
  /** Defaults to the sketch's first connect call. */
  readonly connect?: ConnectCall;
  /** Prompts again instead of using the stored answers. */
  readonly forcePrompt?: boolean;
}

/**
 * Returns the server, once the user has confirmed it. Throws a CancellationError if they decline or the workspace is
 * untrusted.
 */
export async function chooseServer(services: Services, source: ConnectionSource): Promise<TargetServer> {
  return (await chooseTarget(new ServerStore(services.context), source)).server;
}

/** Returns the address that `chooseServer` would return without prompting, if there is one. */
export function findKnownServer({ context }: Services, source: ConnectionSource): ServerAddress | undefined {
  const storedAnswer = new ServerStore(context).getAnswer(getServerAnswerKey(source));
  return (getConfiguredTarget(source).server ?? resolveTarget(undefined, { server: storedAnswer }).server)?.address;
}

/** Whether the user has already confirmed the server that `chooseServer` would return. */
export function hasConfirmedServer(services: Services, source: ConnectionSource): boolean {
  const address = findKnownServer(services, source);
  return address !== undefined && new ServerStore(services.context).isConfirmed(formatAddress(address));
}

/** As `chooseServer`, with a login. Values that the sketch does not provide are prompted for once, and stored. */
export async function chooseConnectionOptions(
  services: Services,
  source: ConnectionSource,
): Promise<ConnectionOptions> {
  const store = new ServerStore(services.context);
  const target = await chooseTarget(store, source);
  const name = formatAddress(target.server.address);
  const explainUnknown = (field: "user" | "password" | "database"): string =>
    source.sketch ? explainUnknownValue(getConnectCall(source), field) : "";
  const promptOnce = async (field: "user" | "database"): Promise<string> => {
    const answerKey = `${field} ${name} ${source.sketch?.uri ?? ""}`;
    const storedAnswer = store.getAnswer(answerKey);
    if (storedAnswer !== undefined && !source.forcePrompt) return storedAnswer;
    const answer = (
      await promptForText({ title: `MySQL ${field} on ${name}`, prompt: explainUnknown(field), value: storedAnswer })
    ).trim();
    await store.setAnswer(answerKey, answer);
    return answer;
  };
  const user = target.user ?? (await promptOnce("user"));
  let password = target.password ?? (source.forcePrompt ? undefined : await store.getPassword(name, user));
  if (password === undefined) {
    const prompt = `${explainUnknown("password")} It will be kept in the editor's secret storage.`.trim();
    password = await promptForText({ title: `Password of ${user} on ${name}`, prompt, password: true });
    await store.setPassword(name, user, password);
  }
  const database = target.database ?? (hasUnknownDatabase(source) ? await promptOnce("database") : undefined);
  return { ...target.server, login: { user, password }, database, network: systemNetwork, keys: store.keys };
}

/** Whether any value of `chooseConnectionOptions` comes from a prompt. */
export function hasPromptedValues(source: ConnectionSource): boolean {
  const { server, user, password, database } = getConfiguredTarget(source);
  return [server, user, password].includes(undefined) || (database === undefined && hasUnknownDatabase(source));
}

function hasUnknownDatabase(source: ConnectionSource): boolean {
  return getConnectCall(source)?.database?.known === false;
}

export async function promptForText(options: vscode.InputBoxOptions): Promise<string> {
  const answer = await vscode.window.showInputBox({ ...options, ignoreFocusOut: true });
  if (answer === undefined) throw new vscode.CancellationError();
  return answer;
}

function getConnectCall({ sketch, connect }: ConnectionSource): ConnectCall | undefined {
  return connect ?? sketch?.analysis.model.connects[0];
}

function getConfiguredTarget(source: ConnectionSource): KnownTarget {
  return resolveTarget(getConnectCall(source), { server: (source.sketch?.settings ?? readSettings()).server });
}

async function chooseTarget(
  store: ServerStore,
  source: ConnectionSource,
): Promise<KnownTarget & { readonly server: TargetServer }> {
  requireTrust("Connecting to a server");
  let target = getConfiguredTarget(source);
  while (!target.server)
    target = resolveTarget(getConnectCall(source), { server: await promptForServer(store, source) });
  await confirmServer(store, target.server.address);
  return { ...target, server: target.server };
}

function getServerAnswerKey({ sketch }: ConnectionSource): string {
  return `server ${sketch?.uri ?? ""}`;
}

async function promptForServer(store: ServerStore, source: ConnectionSource): Promise<string> {
  const answerKey = getServerAnswerKey(source);
  const storedAnswer = store.getAnswer(answerKey);
  if (storedAnswer !== undefined && source.sketch && !source.forcePrompt) return storedAnswer;
  const typed = await promptForText({
    title: "MySQL server",
    prompt: source.sketch && explainUnknownValue(getConnectCall(source), "server"),
    placeHolder: "host, host:port or mysql://host:port",
    value: storedAnswer,
    validateInput: (text) => {
      const parsed = parseServer(text);
      return "problem" in parsed ? parsed.problem : undefined;
    },
  });
  const parsed = parseServer(typed);
  // Only the address is stored, since a URL may contain a password.
  if ("server" in parsed) await store.setAnswer(answerKey, formatAddress(parsed.server));
  return typed;
}

export async function confirmServer(store: ServerStore, address: ServerAddress): Promise<void> {
  const name = formatAddress(address);
  if (store.isConfirmed(name)) return;
  const detail = "This is the first use of this address. Connect only to a server that you own or may use.";
  const choice = await vscode.window.showWarningMessage(`Connect to ${name}?`, { modal: true, detail }, "Connect");
  if (!choice) throw new vscode.CancellationError();
  await store.confirm(name);
}
