import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { type ConnectionOptions, type KeyStore, resolveTarget } from "../../extension/src/server/target";
import type { LibraryId } from "../../extension/src/targets/libraries";
import { startMariaDb } from "../testbed/mariadb";
import { shouldSkipMySql, startMySql } from "../testbed/mysql";
import { createLoopbackNetwork, createMemoryKeyStore, type LanOptions } from "./loopback";

export const SERVERS = [
  { name: "MariaDB", start: startMariaDb, skip: false, isMySql: false },
  { name: "MySQL 9", start: startMySql, skip: shouldSkipMySql(), isMySql: true },
];

export const PASSWORD = "s3cret-pw";

export interface SketchOptions {
  readonly port: number;
  readonly host?: string;
  readonly user?: string;
  readonly password?: string;
  readonly database?: string;
  /** A static address; DHCP without one. */
  readonly board?: string;
  readonly queries?: readonly string[];
  /** Leaves out allow_public_key_retrieval(). */
  readonly hasNoKey?: boolean;
  readonly top?: string;
  readonly setup?: string;
  /** C++ that follows the queries. */
  readonly loop?: string;
}

export function buildSketchText(sketchOptions: SketchOptions): string {
  const {
    host = "192.0.2.10",
    port,
    user = "logger",
    password = PASSWORD,
    database,
    board,
    queries = [],
  } = sketchOptions;
  const address = (ip: string) => (/^[\d.]+$/.test(ip) ? `IPAddress(${ip.replaceAll(".", ", ")})` : `"${ip}"`);
  return `${sketchOptions.top ?? ""}
#include <Ethernet.h>
#include <MySQL_Connection.h>
#include <MySQL_Cursor.h>

byte mac[] = {0xDE, 0xAD, 0xBE, 0xEF, 0xFE, 0xED};
EthernetClient client;
MySQL_Connection conn(&client);

void setup() {
  Ethernet.begin(mac${board ? `, ${address(board)}` : ""});
  ${sketchOptions.hasNoKey ? "" : "conn.allow_public_key_retrieval(); "}${sketchOptions.setup ?? ""}
  conn.connect(${address(host)}, ${port}, "${user}", "${password}"${database ? `, "${database}"` : ""});
}

void loop() {
  MySQL_Cursor cursor(&conn);
${queries.map((sql) => `  cursor.execute(${JSON.stringify(sql)});\n`).join("")}  ${sketchOptions.loop ?? ""}
}
`;
}

export interface EnvironmentOptions {
  readonly library?: LibraryId;
  readonly lan?: LanOptions;
  readonly keys?: KeyStore;
  readonly server?: string;
}

export async function loadTestSketch(
  sketchOptions: SketchOptions & EnvironmentOptions,
  text = buildSketchText(sketchOptions),
) {
  const sources = { main: "s.ino", files: [{ path: "s.ino", text }] };
  const analysis = (await loadAnalyzer())({ sources, library: sketchOptions.library ?? "bundled" });
  const [connect] = analysis.model.connects;
  const { server, user, password } = resolveTarget(connect, { server: sketchOptions.server });
  const connectionOptions: ConnectionOptions = {
    ...server,
    login: { user, password },
    network: createLoopbackNetwork(sketchOptions.lan),
    keys: sketchOptions.keys ?? createMemoryKeyStore(),
  };
  return {
    analysis,
    model: analysis.model,
    schema: analysis.schema,
    connect,
    connectionOptions,
    text,
    signal: new AbortController().signal,
  };
}
