import { generateKeyPairSync } from "node:crypto";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { useHostDriver } from "./host/host";
import {
  concatBytes,
  EOF,
  encodeColumn,
  encodeError,
  encodePackets,
  encodeRow,
  encodeRsaLogin,
  NATIVE_LOGIN,
  OK,
  toScriptArguments,
} from "./protocol";

const host = useHostDriver();

const LONG_TEXT = "long ".repeat(120);
const KEY = String(
  generateKeyPairSync("rsa", { modulusLength: 2048 }).publicKey.export({ type: "spki", format: "pem" }),
);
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
const REPLIES = [
  RESULT,
  encodePackets(1, encodeError(1064, LONG_TEXT)),
  RESULT,
  encodePackets(1, [0, 0xfd, 1, 2, 3, 0xfc, 64, 156, 2, 0, 0, 0]),
];

/** Calls that need REPLIES, in its order. */
const CALLS: [string, ...(string | number)[]][] = [
  ["connect", 3306, "user", "secret"],
  ["execute", "SELECT"],
  ["get_columns"],
  ["get_rows"],
  ["query", "wrong"],
  ["error_text"],
  ["query", "SELECT"],
  ["column_name"],
  ["next_row"],
  ["read", "int16"],
  ["read", "float"],
  ["rows"],
  ["query", "INSERT ?", "x"],
  ["rows_affected"],
  ["insert_id"],
  ["serial"],
];

async function runScript(pieces: Buffer[]): Promise<unknown[]> {
  const [, , ...answers] = await Promise.all([
    host.call("reset"),
    host.call("script", ...pieces),
    ...CALLS.map((call) => host.call(...call)),
  ]);
  return answers;
}

const ROWS = [
  ["12", "NULL"],
  ["", LONG_TEXT],
];
const EXPECTED_RESULTS = [
  ...[true, true, ["db.t.a", "db.t.b"], ROWS],
  ...[false, LONG_TEXT.slice(0, 506)],
  ...[true, "a", true, [true, "12"], [false, "77"], [["", LONG_TEXT]]],
  ...[true, "197121", "40000"],
  `Connected to server version 9.0.0\nError: 1064 = ${LONG_TEXT}\n`,
];

describe("a pause changes nothing", () => {
  test("at any byte", async () => {
    const turns = [...NATIVE_LOGIN, ...REPLIES];
    for (let offset = 0; offset < RESULT.length; offset++) {
      expect(
        await runScript(toScriptArguments(turns, (turn) => [turn.subarray(0, offset), turn.subarray(offset)])),
      ).toEqual(EXPECTED_RESULTS);
    }
  });

  test("at every byte at once, in an RSA login too", async () => {
    const pieces = toScriptArguments([...encodeRsaLogin(KEY), ...REPLIES], (turn) =>
      [...turn].map((byte) => Buffer.of(byte)),
    );
    expect(await runScript(pieces)).toEqual(EXPECTED_RESULTS);
  });
});

describe("a reply that stops early never reads as success", () => {
  const cases = [
    ["closed", 2013],
    ["silent", 2901],
  ] as const;

  test.each(cases)("in a result, with the server %s", async (how, number) => {
    for (let length = 1; length < RESULT.length; length += length < 140 || length > RESULT.length - 20 ? 1 : 10) {
      for (const read of ["rows", "get_rows", "show_results"]) {
        const answers = await Promise.all([
          host.call("reset"),
          how === "silent" && host.call("stay_silent"),
          host.call("script", ...toScriptArguments([...NATIVE_LOGIN, RESULT.subarray(0, length)])),
          host.call("connect", 3306, "user", "secret"),
          host.call("query", "SELECT"),
          host.call(read),
          host.call("error_number"),
          host.call("open_sockets"),
        ]);
        expect(answers.slice(-2)).toEqual([number, 0]);
        if (read === "get_rows") expect(ROWS).toEqual(expect.arrayContaining(answers[5] as string[][]));
      }
    }
  });

  test.each(cases)("in a login, with the server %s", async (how, number) => {
    if (how === "silent") await host.call("stay_silent");
    const turns = encodeRsaLogin(KEY);
    for (const [index, turn] of turns.entries()) {
      for (let length = 0; length < turn.length; length++) {
        await host.call("script", ...toScriptArguments([...turns.slice(0, index), turn.subarray(0, length)]));
        expect([await host.call("connect", 3306, "user", "secret"), await host.call("error_number")]).toEqual([
          false,
          number,
        ]);
      }
    }
  });
});

test("a result is not complete because the sketch asked connected() after the server closed", async () => {
  await host.call(
    "script",
    ...toScriptArguments([...NATIVE_LOGIN, encodePackets(1, [1], encodeColumn("a"), EOF, encodeRow("1"))]),
  );
  await host.call("connect", 3306, "user", "secret");
  await host.call("execute", "SELECT");
  expect(await host.call("get_next_row")).toEqual(["1"]);
  for (let round = 0; round < 5; round++) await host.call("connected");
  expect(await host.call("get_next_row")).toBeNull();
  expect(await host.call("error_number")).toBe(2013);
  expect(await host.call("connected")).toBe(false);
});

test.each([
  ["a request for a file", encodePackets(1, concatBytes([0xfb], "secrets.txt")), 2068],
  ["a packet out of turn", encodePackets(2, OK), 2027],
  ["an empty packet", encodePackets(1, []), 2027],
  ["an error numbered 0", encodePackets(1, encodeError(0, "none")), 2027],
  ["the server's goodbye, out of turn", encodePackets(0, encodeError(4031, "idle")), 4031],
  ["a value longer than its row", encodePackets(1, [1], encodeColumn("a"), EOF, [9, 65], EOF), 2027],
  [
    "a row with too few values",
    encodePackets(1, [2], encodeColumn("a"), encodeColumn("b"), EOF, encodeRow("1"), EOF),
    2027,
  ],
  ["more columns than announced", encodePackets(1, [1], encodeColumn("a"), encodeColumn("b"), EOF, EOF), 2027],
  ["a row of 16 MB", concatBytes(encodePackets(1, [1], encodeColumn("a"), EOF), [0xff, 0xff, 0xff, 4, 0xfe]), 2027],
])("%s closes the connection", async (_, reply, number) => {
  await host.call("script", ...toScriptArguments([...NATIVE_LOGIN, reply]));
  await host.call("connect", 3306, "user", "secret");
  await host.call("execute", "SELECT");
  await host.call("get_columns");
  expect(await host.call("get_rows")).toEqual([]);
  expect([await host.call("error_number"), await host.call("open_sockets")]).toEqual([number, 0]);
  expect(await host.call("writes")).toHaveLength(2);
});

test.each([
  ["another protocol", Buffer.from("SSH-2.0-OpenSSH_9.2\r\n"), 2027],
  [
    "a refusal in place of the greeting",
    encodePackets(0, concatBytes([0xff, 0x6a, 0x04], "Host is not allowed")),
    1130,
  ],
])("%s ends the login", async (_, reply, number) => {
  await host.call("script", reply);
  expect(await host.call("connect", 3306, "user", "secret")).toBe(false);
  expect([await host.call("error_number"), await host.call("open_sockets")]).toEqual([number, 0]);
  expect(await host.call("writes")).toEqual([]);
});

test("damaged replies cause no crash, no hang, no leak and no failure without an error", () => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 2, 3, 4, 0xfb, 0xfc, 0xfd, 0xfe, 0xff));
  const edit = fc.record({
    turn: fc.nat(7),
    at: fc.oneof(fc.nat(12), fc.nat(130), fc.nat(800)),
    removed: fc.constantFrom(1, 1, 1, 0, 4),
    added: fc.oneof({ arbitrary: fc.tuple(byte), weight: 4 }, { arbitrary: fc.array(byte), weight: 1 }),
  });
  const rarely = fc.nat(9).map((number) => number === 5);
  return fc.assert(
    fc.asyncProperty(rarely, fc.array(edit, { minLength: 1, maxLength: 3 }), async (withRsa, edits) => {
      const turns = [...(withRsa ? encodeRsaLogin(KEY) : NATIVE_LOGIN), ...REPLIES].map((turn) => [...turn]);
      for (const { turn, at, removed, added } of edits) turns[turn % turns.length]?.splice(at, removed, ...added);
      host.call("reset");
      host.call("script", ...toScriptArguments(turns.map((turn) => Buffer.from(turn))));
      const outcomes = CALLS.map((call) => Promise.all([call[0], host.call(...call), host.call("error_number")]));
      for (const [name, answer, number] of await Promise.all(outcomes)) {
        if (["connect", "execute", "query"].includes(name)) expect(answer).toBe(number === 0);
      }
      await host.call("cursor.delete");
      expect(await host.call("live_blocks")).toBe(0);
    }),
    { seed: 4, numRuns: 1500 },
  );
});
