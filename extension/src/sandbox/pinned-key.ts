// Lets a sketch that pins its real server's RSA key log in to the sandbox, which has a key of its own.

import { parseServerKey } from "../protocol/authentication";
import { getKnownValue } from "../server/target";
import type { Program } from "../simulator/engine";
import type { ConnectCall } from "../sketch/model";
import { isValidFingerprint } from "../sketch/server-identification";
import { isMysqlSince, type ServerInfo } from "../sql/server-info";
import type { LoginMode } from "./contract";
import { PUBLIC_KEY } from "./wire/handshake";

/**
 * A sketch that pins a key rejects mysql_native_password, so it gets a MySQL 9 greeting. If the schema names a server
 * without caching_sha2_password, the login fails in the sandbox as it would on that server.
 */
export function chooseLoginMode(connects: readonly ConnectCall[], server: ServerInfo | undefined): LoginMode {
  const mayPin = connects.some(({ identification: { key } }) => key.kind === "pin" || key.kind === "unknown");
  const hasCachingSha2 = !server || isMysqlSince(server, "8.0");
  return mayPin && hasCachingSha2 ? "mysql-9-cached" : "native";
}

/** A copy of `program` that pins the sandbox's key in place of each well-formed fingerprint. Its size is unchanged. */
export function pinSandboxKey(program: Program, connects: readonly ConnectCall[]): Program {
  const fingerprints = connects
    .flatMap(({ identification: { key } }) => (key.kind === "pin" && getKnownValue(key.fingerprint)) || [])
    .filter(isValidFingerprint);
  if (fingerprints.length === 0) return program;
  const sandboxFingerprint = parseServerKey(PUBLIC_KEY)?.fingerprint ?? "";
  const replaceFingerprints = (image: Uint8Array): Uint8Array => {
    const text = Buffer.from(image).toString("latin1");
    const replaced = fingerprints.reduce((result, each) => result.replaceAll(each, sandboxFingerprint), text);
    return new Uint8Array(Buffer.from(replaced, "latin1"));
  };
  return program.engine === "avr"
    ? { ...program, firmware: { ...program.firmware, flash: replaceFingerprints(program.firmware.flash) } }
    : { ...program, module: replaceFingerprints(program.module) };
}
