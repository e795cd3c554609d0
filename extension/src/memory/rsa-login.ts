// Decides whether the SRAM estimate includes the RSA login of `caching_sha2_password`.

import type { ConnectCall, SketchModel } from "../sketch/model";
import { isAlwaysInEffect } from "../sketch/server-identification";

/** What is known about the server without connecting to it. */
export interface ServerKnowledge {
  /** The `getServerEndpoint` of each connect call whose test reached MariaDB. */
  readonly mariaDbServers: readonly string[];
  readonly hasMariaDbSchema: boolean;
}

/** Whether the budget counts the bundled library's RSA login. `ruledOutBy` completes "because …". */
export type RsaLogin =
  { readonly isCounted: true; readonly free: number } | { readonly isCounted: false; readonly ruledOutBy: string };

export function getServerEndpoint({ host, port }: ConnectCall): string {
  return [host, port].map((setting) => (setting.known ? setting.value : "?")).join(":");
}

/** Returns why the RSA login cannot occur, or undefined if it can. */
export function getRsaExclusionReason(model: SketchModel, server: ServerKnowledge): string | undefined {
  const plainConnects = model.connects.filter(({ identification: { tls } }) => !isAlwaysInEffect(tls));
  if (plainConnects.length === 0 && model.connects.length > 0) return "the sketch uses TLS";
  const keyKinds = new Set(plainConnects.map(({ identification }) => identification.key.kind));
  // A key in the sketch implies a server that uses one.
  if (keyKinds.has("pin") || keyKinds.has("stored-key")) return undefined;
  if (!keyKinds.has("retrieval-allowed") && !keyKinds.has("unknown")) {
    return model.librarySwitches.has("MYSQL_DIRECT_NATIVE_ONLY")
      ? "MYSQL_DIRECT_NATIVE_ONLY leaves it out"
      : "the sketch has no server key";
  }
  if (plainConnects.every((connect) => server.mariaDbServers.includes(getServerEndpoint(connect)))) {
    return "the last test found a MariaDB server";
  }
  return server.hasMariaDbSchema ? "the schema file comes from a MariaDB server" : undefined;
}
