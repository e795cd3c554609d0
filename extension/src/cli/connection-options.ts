import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { getErrorMessage, InputError } from "../base/input-error";
import { writeFilesAtomically } from "../project/atomic-write";
import { systemNetwork } from "../server/network";
import { type ConnectionOptions, explainUnknownValue, type KeyStore, resolveTarget } from "../server/target";
import type { ConnectCall } from "../sketch/model";
import type { SharedOptions } from "./options";

/** The server and login of a connect call, overridden by `--server`, `--user` and MYSQL_PWD. */
export function resolveConnectionOptions(connect: ConnectCall | undefined, options: SharedOptions): ConnectionOptions {
  const { server, user, password, database } = resolveTarget(connect, { ...options, password: process.env.MYSQL_PWD });
  if (!server) throw new InputError(`${explainUnknownValue(connect, "server")} Give it with --server.`);
  if (user === undefined) throw new InputError(`${explainUnknownValue(connect, "user")} Give it with --user.`);
  if (password === undefined && connect) {
    throw new InputError(`${explainUnknownValue(connect, "password")} Give it in the environment variable MYSQL_PWD.`);
  }
  if (connect?.database?.known === false && database === undefined) {
    throw new InputError(`${explainUnknownValue(connect, "database")} Give it as --server mysql://host:port/database.`);
  }
  return {
    ...server,
    database,
    login: { user, password: password ?? "" },
    network: systemNetwork,
    keys: createFileKeyStore(),
  };
}

/** Stores the fingerprint of each server's RSA key, by address, in the user's configuration directory. */
export function createFileKeyStore(): KeyStore {
  const configDirectory = process.env.XDG_CONFIG_HOME || process.env.APPDATA || join(homedir(), ".config");
  const path = join(configDirectory, "arduino-mysql", "server-keys-v1.json");
  const readFingerprints = async (): Promise<Record<string, string>> => {
    const text = await readFile(path, "utf8").catch(() => "{}");
    try {
      return { ...JSON.parse(text) };
    } catch {
      throw new InputError(`${path} is not valid JSON. Fix it, or delete it to remove the stored server keys.`);
    }
  };
  return {
    get: async (address: string): Promise<string | undefined> => (await readFingerprints())[address],
    async set(address: string, fingerprint: string): Promise<void> {
      const text = `${JSON.stringify({ ...(await readFingerprints()), [address]: fingerprint }, undefined, 2)}\n`;
      try {
        await writeFilesAtomically([{ path, content: text, overwrite: true }]);
      } catch (error) {
        console.error(`note: The server's key could not be saved: ${getErrorMessage(error)}`);
      }
    },
  };
}
