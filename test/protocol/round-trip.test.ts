import fc from "fast-check";
import { expect, it } from "vitest";
import { CAPABILITY } from "../../extension/src/protocol/constants";
import { encodeFrames, MAX_FRAME_BYTES, type Packet, PacketFramer } from "../../extension/src/protocol/framing";
import {
  CACHING_SHA2,
  decodeGreeting,
  decodeLogin,
  decodePluginSwitch,
  encodeGreeting,
  encodeLogin,
  encodePluginSwitch,
} from "../../extension/src/protocol/handshake";
import { decodeEofStatus, decodeError, decodeOk, encodeError, encodeOk } from "../../extension/src/protocol/packets";

const SEEDED = { seed: 1, numRuns: 200 };
const bytes = fc.uint8Array({ maxLength: 300 }).map((array) => Buffer.from(array));

it("splits a stream into its packets at any chunk size", () => {
  fc.assert(
    fc.property(fc.array(bytes), fc.nat(255), fc.integer({ min: 1, max: 400 }), (payloads, first, chunkBytes) => {
      const stream = encodeFrames(payloads, first).bytes;
      const framer = new PacketFramer();
      const packets: Packet[] = [];
      for (let offset = 0; offset < stream.length; offset += chunkBytes) {
        packets.push(...framer.split(stream.subarray(offset, offset + chunkBytes)));
      }
      expect(packets.map(({ sequence, payload }) => [sequence, payload.toString("hex")])).toEqual(
        payloads.map((payload, index) => [(first + index) % 256, payload.toString("hex")]),
      );
      expect(framer.bufferedBytes).toBe(0);
    }),
    SEEDED,
  );
});

it.each([0, 1])("joins the two frames of a payload of MAX_FRAME_BYTES + %i bytes", (extraBytes) => {
  const payload = Buffer.alloc(MAX_FRAME_BYTES + extraBytes, "abc");
  const { bytes, nextSequence } = encodeFrames([payload], 0);
  const framer = new PacketFramer();
  expect(framer.split(bytes.subarray(0, -1))).toEqual([]);
  const [packet] = framer.split(bytes.subarray(-1));
  expect([packet.payload.equals(payload), packet.sequence, nextSequence]).toEqual([true, 1, 2]);
});

it("decodes the OK packets that it encodes, at each boundary of a length-encoded integer", () => {
  for (const value of [0n, 250n, 251n, 65_535n, 65_536n, 2n ** 24n - 1n, 2n ** 24n, 2n ** 64n - 1n]) {
    const fields = { affectedRows: value, insertId: value, status: 0x203, warningCount: 300, info: "Rows matched: 1" };
    expect(decodeOk(encodeOk(fields))).toEqual(fields);
  }
  expect(encodeOk().toString("hex")).toBe("00000002000000");
});

it("decodes an error with or without its SQL state", () => {
  const expected = { errno: 1040, message: "Too many" };
  expect(decodeError(encodeError(1040, "Too many"))).toEqual(expected);
  expect(decodeError(Buffer.from("\xff\x10\x04Too many", "latin1"))).toEqual(expected);
});

it("decodes the greeting, login and plugin switch that it encodes", () => {
  const nonce = Buffer.from("0123456789abcdefghij");
  const flags = CAPABILITY.protocol41 | CAPABILITY.pluginAuth | CAPABILITY.connectWithDb | CAPABILITY.optionalMetadata;
  const plugin = CACHING_SHA2;
  expect(decodeGreeting(encodeGreeting({ version: "9.4.0-log", plugin, flags, collation: 8 }, 70_000, nonce))).toEqual({
    flavor: "mysql",
    version: "9.4.0",
    connectionId: 70_000,
    offersTls: false,
    plugin,
    nonce,
    utf8mb4Collation: 255,
  });
  const login = { flags, collation: 45, user: "léa", authResponse: nonce, database: Buffer.from("garden"), plugin };
  expect(decodeLogin(encodeLogin(login))).toEqual(login);
  expect(decodePluginSwitch(encodePluginSwitch(plugin, nonce))).toEqual({ plugin, nonce });
});

it("never throws on a malformed payload", () => {
  const decoders = [decodeOk, decodeError, decodeEofStatus, decodeGreeting, decodeLogin, decodePluginSwitch];
  fc.assert(
    fc.property(bytes, (payload) => {
      for (const decode of decoders) expect(() => decode(payload)).not.toThrow();
    }),
    SEEDED,
  );
});
