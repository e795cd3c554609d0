import fc from "fast-check";
import { expect, it } from "vitest";
import { createDhcpReply } from "../../extension/src/simulator/network/dhcp";
import { DnsServer } from "../../extension/src/simulator/network/dns";
import { ProtocolDecoder } from "../../extension/src/simulator/network/protocol-decoder";

const SEEDED = { seed: 3, numRuns: 200 };
const OK = [0, 0, 0, 2, 0, 0, 0];
const EOF = [0xfe, 0, 0, 2, 0];

function createPacket(sequence: number, payload: Iterable<number>): Buffer {
  const bytes = Buffer.from([0, 0, 0, sequence, ...payload]);
  bytes.writeUIntLE(bytes.length - 4, 0, 3);
  return bytes;
}

function createLoggingInDecoder(flags = 0): ProtocolDecoder {
  const decoder = new ProtocolDecoder();
  const login = Buffer.concat([Buffer.alloc(32), Buffer.from("board\0scramble")]);
  login.writeUInt32LE(flags);
  decoder.decodeResponse(createPacket(0, [10, 0]));
  expect(decoder.decodeRequests(createPacket(1, login))).toEqual([{ kind: "login", text: "board" }]);
  return decoder;
}

it("counts the rows of a result however it is split, with or without EOF packets", () => {
  const rows = fc.array(fc.string({ maxLength: 20 }), { maxLength: 8 });
  fc.assert(
    fc.property(rows, fc.integer({ min: 1, max: 40 }), fc.boolean(), (values, pieceBytes, hasEof) => {
      const decoder = createLoggingInDecoder(hasEof ? 0 : 1 << 24);
      decoder.decodeResponse(createPacket(2, OK));
      decoder.decodeRequests(createPacket(0, Buffer.from("\x03SELECT v")));
      const body = values.map((value) => [value.length, ...Buffer.from(value)]);
      const payloads = [
        [1],
        [3, 100, 101, 102],
        ...(hasEof ? [EOF] : []),
        ...body,
        hasEof ? EOF : [0xfe, ...OK.slice(1)],
      ];
      const reply = Buffer.concat(payloads.map((payload, index) => createPacket(index + 1, payload)));
      let answer;
      for (let start = 0; start < reply.length; start += pieceBytes) {
        expect(decoder.awaitsServer).toBe(true);
        answer = decoder.decodeResponse(reply.subarray(start, start + pieceBytes));
      }
      expect([answer, decoder.awaitsServer]).toEqual([{ kind: "rows", columns: 1, rows: values.length }, false]);
    }),
    SEEDED,
  );
});

it("tracks the sender in a caching_sha2_password login, and shows none of its packets", () => {
  const full = createLoggingInDecoder();
  full.decodeResponse(createPacket(2, [1, 4]));
  expect(full.awaitsServer).toBe(false);
  expect(full.decodeRequests(createPacket(3, Buffer.from("\x03looks like a query")))).toEqual([]);
  expect(full.decodeResponse(createPacket(4, OK))).toMatchObject({ kind: "ok" });

  const fast = createLoggingInDecoder();
  fast.decodeResponse(createPacket(2, [1, 3]));
  expect(fast.awaitsServer).toBe(true);
});

it.each([
  ["CREATE USER a b IDENTIFIED BY 'pw'", "b IDENTIFIED BY 'pw'", "***"],
  ["SELECT a b 'c'", "'c'", "'c'"],
])("shows what a syntax error quotes of %s only when that can hold no password", (sql, quoted, shown) => {
  const decoder = createLoggingInDecoder();
  decoder.decodeResponse(createPacket(2, OK));
  decoder.decodeRequests(createPacket(0, Buffer.from(`\x03${sql}`)));
  const error = createPacket(1, [0xff, 0x28, 0x04, ...Buffer.from(`#42000Wrong near '${quoted}' at line 1`)]);
  expect(decoder.decodeResponse(error)).toEqual({
    kind: "error",
    errno: 1064,
    message: `Wrong near '${shown}' at line 1`,
  });
});

it("never throws, whatever a corrupted sketch or another kind of server sends", () => {
  const bytes = fc.uint8Array({ maxLength: 300 }).map((array) => Buffer.from(array));
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.boolean(), bytes)), (turns) => {
      const decoder = new ProtocolDecoder();
      for (const [isBoard, payload] of turns) {
        expect(() => decoder[isBoard ? "decodeRequests" : "decodeResponse"](createPacket(0, payload))).not.toThrow();
        expect(() => [createDhcpReply(payload), new DnsServer().answer(payload)]).not.toThrow();
      }
    }),
    SEEDED,
  );
});
