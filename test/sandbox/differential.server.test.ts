import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { CAPABILITY, COMMAND } from "../../extension/src/protocol/constants";
import { NATIVE_PASSWORD } from "../../extension/src/protocol/handshake";
import { encodeCommand } from "../../extension/src/protocol/packets";
import { SANDBOX_USER } from "../../extension/src/sandbox/host-messages";
import { ServerSession } from "../../extension/src/sandbox/wire/server-session";
import { systemNetwork } from "../../extension/src/server/network";
import { tryLogin } from "../../extension/src/server/wire/login";
import { FULL_PROFILE } from "../../extension/src/server/wire/profiles";
import { splitScript } from "../../extension/src/sql/schema/split-script";
import { startTokenRelay } from "../../extension/tools/demo/token-relay";
import type { TestServer } from "../testbed/database-server";
import { startMariaDb } from "../testbed/mariadb";
import { shouldSkipMySql, startMySql } from "../testbed/mysql";
import { BACKENDS, startTestSandbox } from "../testbed/sandbox";
import { randomStatement, SCHEMA, STATEMENTS } from "./differential-cases";

const password = "made-up";
const SEED = Number(process.env.SEED ?? 1);
const CLIENTS = {
  "a stock library": {
    flags: CAPABILITY.longFlag | CAPABILITY.transactions | CAPABILITY.multiStatements | CAPABILITY.multiResults,
    collation: 8,
  },
  "a UTF-8 client that counts found rows": {
    flags: CAPABILITY.longFlag | CAPABILITY.transactions | CAPABILITY.multiResults | CAPABILITY.foundRows,
    collation: 45,
  },
};
const ALL_COMMANDS = [
  ...STATEMENTS.map((sql) => encodeCommand(COMMAND.query, sql)),
  encodeCommand(COMMAND.ping),
  encodeCommand(COMMAND.initDb, "nowhere"),
  encodeCommand(COMMAND.initDb, "lab"),
  ...fc.sample(randomStatement, { seed: SEED, numRuns: 600 }).map((sql) => encodeCommand(COMMAND.query, sql)),
  encodeCommand(COMMAND.query, "SELECT * FROM every"),
];

/** MariaDB 13 differs from Debian's 10.11 in these: the type of NOW(), IGNORE of bad JSON, a note on a vanishing DECIMAL. */
const BY_VERSION = /^SELECT NOW\(\)|IGNORE INTO every \(doc\)|money.*\de-\d\d/;

let real: TestServer;
beforeAll(async () => {
  real = await startMariaDb({ args: ["--character-set-server=utf8mb4", "--default-time-zone=+00:00"] });
  await real.query(`CREATE USER ${SANDBOX_USER} IDENTIFIED BY '${password}'; GRANT ALL ON *.* TO ${SANDBOX_USER}`);
});
afterAll(() => real?.stop());

/** One client works for both servers through this port. */
async function openRelayPort(listener) {
  const relay = await startTokenRelay(listener);
  onTestFinished(relay.close);
  return relay.port;
}

async function collectReplies(port: number, commands: Buffer[], client: (typeof CLIENTS)[keyof typeof CLIENTS]) {
  const session = await ServerSession.open({ port, password }, client);
  const replies = [];
  for (const packet of commands)
    replies.push((await session.send(packet)).flat().map((each) => each.toString("latin1")));
  await session.close();
  return replies;
}

describe.each(BACKENDS)("the %s server", (kind) => {
  it("answers with the same packets as a real MariaDB", async () => {
    const sandbox = await startTestSandbox(kind, [], { "schema.sql": SCHEMA });
    expect(sandbox.problems).toEqual([]);
    const commands = ALL_COMMANDS.filter(
      (packet) => kind === "installed" || !BY_VERSION.test(packet.toString("utf8", 1)),
    );
    for (const [name, client] of Object.entries(CLIENTS)) {
      await real.query("DROP DATABASE IF EXISTS lab");
      for (const { sql } of splitScript(SCHEMA)) await real.query(sql);
      const listener = await sandbox.listen();
      const [expected, got] = [
        await collectReplies(real.port, commands, client),
        await collectReplies(await openRelayPort(listener), commands, client),
      ];
      await listener.close();
      await sandbox.reset();
      const different = commands.flatMap((packet, at) => {
        const first = [...expected[at], undefined].findIndex((each, index) => each !== got[at][index]);
        return first < 0
          ? []
          : { sent: packet.toString("utf8", 1), real: expected[at][first], sandbox: got[at][first] };
      });
      expect(different, name).toEqual([]);
      expect(expected.filter(([first]) => first[0] === "\xff").length).toBeGreaterThan(50);
    }
  });
});

it.skipIf(shouldSkipMySql())("logs each kind of library in, or refuses it, as MySQL 9 does", async () => {
  const mysql = await startMySql();
  onTestFinished(() => mysql.stop());
  await mysql.query(`CREATE USER logger IDENTIFIED BY '${password}'`);
  const listener = await (await startTestSandbox("installed", [])).listen({ login: "mysql-9" });
  const nativeOnly = { ...FULL_PROFILE, plugins: [NATIVE_PASSWORD] };
  const stock = { ...nativeOnly, flags: FULL_PROFILE.flags & ~CAPABILITY.pluginAuth, switchesPlugin: false };
  const attempts = async ({ port }: { port: number }) => {
    const seen = [];
    for (const profile of [stock, nativeOnly, FULL_PROFILE]) {
      const endpoint = { ip: "127.0.0.1", port, network: systemNetwork };
      const { outcome, plugin, key, greeting } = await tryLogin({
        endpoint,
        profile,
        user: "logger",
        password,
        signal: AbortSignal.timeout(20_000),
      });
      seen.push({
        outcome,
        plugin,
        bits: key?.bits,
        greeting: [greeting.flavor, greeting.plugin, greeting.utf8mb4Collation],
      });
    }
    return seen;
  };
  const seen = await attempts({ port: await openRelayPort(listener) });
  expect(seen).toEqual(await attempts(mysql));
  expect(seen.map(({ outcome }) => outcome.kind)).toEqual(["refused", "plugin", "accepted"]);
});
