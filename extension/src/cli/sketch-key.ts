import { InputError } from "../base/input-error";
import type { Login, SketchOptions } from "../generate/sketch-options";
import type { ServerKey } from "../protocol/authentication";
import { CACHING_SHA2 } from "../protocol/handshake";
import type { ServerAddress } from "../server/address";
import { formatKeyStatements } from "../server/key-statements";
import { systemNetwork } from "../server/network";
import type { Board } from "../targets/boards";
import { createFileKeyStore } from "./connection-options";

export interface SketchKey extends Pick<SketchOptions, "keyStatements"> {
  readonly note?: string;
}

/** The RSA key for a new sketch that logs in as `sketchLogin`. If it cannot be read, the note says why. */
export async function resolveSketchKey(
  address: ServerAddress,
  sketchLogin: Partial<Login>,
  board: Board,
  signal: AbortSignal,
): Promise<SketchKey> {
  try {
    const key = await findRequiredKey(address, sketchLogin, signal);
    if (!key) return { keyStatements: null };
    const note = `The sketch has the server's RSA key, whose fingerprint is ${key.fingerprint}.`;
    return { keyStatements: formatKeyStatements(board, key), note };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { note: `The server's RSA key could not be read. ${error.message}` };
  }
}

async function findRequiredKey(
  address: ServerAddress,
  { user, password }: Partial<Login>,
  signal: AbortSignal,
): Promise<ServerKey | undefined> {
  const { verifyServerLogin } = await import("../server/verify-login");
  const { fetchServerKey } = await import("../server/server-key");
  const server = { address, replaced: true, network: systemNetwork, keys: createFileKeyStore() };
  // A new account gets the server's default plugin, and an existing one has its own.
  if (user === undefined || password === undefined) return fetchServerKey(server, signal);
  const { plugin, key } = await verifyServerLogin({ ...server, login: { user, password } }, signal);
  return plugin === CACHING_SHA2 ? (key ?? fetchServerKey(server, signal)) : undefined;
}
