// The conformance suite: the same exchanges through each client behavior in host/client_behaviors.h.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { findFreePort } from "../testbed/database-server";
import { HOST_SOURCE, useHostDriver } from "./host/host";
import {
  EOF,
  encodeColumn,
  encodeError,
  encodePackets,
  encodeRow,
  NATIVE_LOGIN,
  OK,
  toScriptArguments,
} from "./protocol";
import { getGlobalStatus, PASSWORD, SERVERS, USER, useServer } from "./servers";

const host = useHostDriver();

const CLIENT_BEHAVIORS = [
  ...readFileSync(join(HOST_SOURCE, "client_behaviors.h"), "utf8").matchAll(/^struct (\w+) : ClientBehavior/gm),
].map(([, name]) => String(name));
const MODEM_BEHAVIORS = ["SlowConnected", "DestructiveConnected"];
const LONG_TEXT = "long ".repeat(400);
const RESULT = encodePackets(
  1,
  [2],
  encodeColumn("a"),
  encodeColumn("b"),
  EOF,
  encodeRow("12", null),
  encodeRow("", LONG_TEXT),
  EOF,
);
const ROWS = [
  ["12", null],
  ["", LONG_TEXT],
];

async function measureDuration<Result>(work: () => Promise<Result>): Promise<[Result, number]> {
  const start = await host.call<number>("millis");
  const answer = await work();
  return [answer, ((await host.call<number>("millis")) - start) >>> 0];
}

async function logInWithBehavior(behavior: string, turns: Buffer[]): Promise<void> {
  await host.call("set_behavior", behavior);
  await host.call("script", ...toScriptArguments([...NATIVE_LOGIN, ...turns]));
  expect(await host.call("connect", 3306, "user", "secret")).toBe(true);
}

describe.each(["ClientBehavior", ...CLIENT_BEHAVIORS])("%s", (behavior) => {
  test.each([5, 300, 3000])("replies after %i ms arrive whole, and with little delay", async (delay) => {
    await host.call("stay_silent");
    await host.call("delay_replies", delay);
    // A script stops the real clock.
    await host.call("script");
    const [, elapsedMs] = await measureDuration(async () => {
      await logInWithBehavior(behavior, [RESULT, encodePackets(1, encodeError(1146, "gone")), encodePackets(1, OK)]);
      expect(await host.call("query", "SELECT ?", LONG_TEXT)).toBe(true);
      expect(await host.call("connected")).toBe(true);
      expect(await host.call("rows")).toEqual(ROWS);
      expect([await host.call("query", "wrong"), await host.call("error_text")]).toEqual([false, "gone"]);
      expect(await host.call("ping")).toBe(true);
    });
    expect(elapsedMs).toBeLessThan(5 * delay + 200);
    expect(await host.call("connected")).toBe(true);
    expect(String(Buffer.concat(await host.bytes("writes")))).toContain(`SELECT '${LONG_TEXT}'`);
  });

  test("the server's final error is read after it has closed", async () => {
    await host.call("delay_replies", 400);
    await logInWithBehavior(behavior, [encodePackets(1, encodeError(1927, "killed"))]);
    expect([await host.call("query", "SELECT"), await host.call("error_number")]).toEqual([false, 1927]);
    await expect.poll(() => host.call("connected"), { interval: 1 }).toBe(false);
  });

  test("a connection that ends within a reply is lost, and only a modem client waits for the timeout", async () => {
    await logInWithBehavior(behavior, [RESULT.subarray(0, 150)]);
    const [, elapsedMs] = await measureDuration(() => host.call("query", "SELECT").then(() => host.call("rows")));
    expect([await host.call("error_number"), await host.call("open_sockets")]).toEqual([2013, 0]);
    expect(elapsedMs).toBeLessThan(
      MODEM_BEHAVIORS.includes(behavior) ? 10_200 : behavior === "BlockingStop" ? 5400 : 400,
    );
  });

  test("a silent server is a timeout", async () => {
    await host.call("stay_silent");
    await logInWithBehavior(behavior, []);
    const [, elapsedMs] = await measureDuration(() => host.call("query", "SELECT"));
    expect([await host.call("error_number"), await host.call("open_sockets")]).toEqual([2901, 0]);
    expect(elapsedMs).toBeGreaterThanOrEqual(10_000);
  });
});

test("a write that fails with a negative number is a lost connection", async () => {
  await logInWithBehavior("NegativeWrite", []);
  expect([await host.call("query", "SELECT ?", LONG_TEXT), await host.call("error_number")]).toEqual([false, 2013]);
});

test.each([
  ["a wait", "delay_replies", 9000],
  ["a result that never pauses", "slow_reads", 100],
])("an ESP32's idle task runs during %s", async (_, command, milliseconds) => {
  await logInWithBehavior("ClientBehavior", [
    encodePackets(1, [1], encodeColumn("a"), EOF, ...Array(50).fill(encodeRow(LONG_TEXT)), EOF),
  ]);
  await host.call(command, milliseconds);
  await host.call("reset_delay_timer");
  const [rows, elapsedMs] = await measureDuration(() => host.select("SELECT"));
  expect(rows).toHaveLength(50);
  expect(elapsedMs).toBeGreaterThanOrEqual(9000);
  expect(await host.call("max_millis_without_delay")).toBeLessThan(1000);
});

for (const { name, start, skip } of SERVERS) {
  describe.skipIf(skip)(name, () => {
    const server = useServer(start);

    test.each(CLIENT_BEHAVIORS)("through %s, 20 logins of 20 work", async (behavior) => {
      await server().query("FLUSH PRIVILEGES");
      await host.call("set_behavior", behavior);
      expect(await host.call("repeat_login", 20, server().port, USER, PASSWORD)).toBe(20);
      expect(await host.call("connect", await findFreePort(), USER, PASSWORD)).toBe(false);
      expect([await host.call("error_number"), await host.call("open_sockets")]).toEqual([2003, 0]);
    });

    test.each(["local", "owns its client", "assigned", "assigned when open"])(
      "a connection that goes out of scope sends COM_QUIT: %s",
      async (scenario) => {
        const aborted = await getGlobalStatus(server(), "Aborted_clients");
        expect(await host.call("lifetime", scenario, server().port, USER, PASSWORD)).toEqual([true, 0]);
        await expect.poll(() => getGlobalStatus(server(), "Threads_connected")).toBe(1);
        expect(await getGlobalStatus(server(), "Aborted_clients")).toBe(aborted);
      },
    );

    test.each(["passed by value", "copied from a local"])("destroying a copy closes nothing: %s", async (scenario) => {
      expect(await host.call("lifetime", scenario, server().port, USER, PASSWORD)).toEqual([true, 1]);
    });
  });
}
