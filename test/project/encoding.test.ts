import { truncateSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { applyEdits } from "../../extension/src/project/edits";
import { decodeText, encodeText } from "../../extension/src/project/encoding";
import { MAX_SOURCE_BYTES, readTextFile } from "../../extension/src/project/text-file";
import { createTempDirectory } from "../testbed/files";

const TEXT = "// 20 °C, “warm”\r\nint é;";
const utf16be = (text) => Buffer.from(text, "utf16le").swap16();
const WINDOWS_1252 = Buffer.from("// 20 \xb0C, \x93warm\x94\r\nint \xe9;", "latin1");

describe("decoding", () => {
  it.each([
    ["UTF-8", Buffer.from(TEXT)],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
    ["UTF-16 LE", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
    ["UTF-16 BE", utf16be(`\ufeff${TEXT}`)],
    ["UTF-16 LE without a mark", Buffer.from(TEXT, "utf16le")],
    ["UTF-16 BE without a mark", utf16be(TEXT)],
    ["Windows-1252", WINDOWS_1252],
    ["Windows-1252 after a UTF-8 mark", Buffer.concat([Buffer.from("\ufeff"), WINDOWS_1252])],
  ])("reads %s and writes the same bytes back", (_, bytes) => {
    const decoded = decodeText(bytes);
    expect(decoded.text).toBe(TEXT);
    expect(encodeText(decoded)).toEqual(bytes);
  });

  it("writes back whatever it accepts, byte for byte", () => {
    fc.assert(
      fc.property(
        fc.constantFrom([], [0xff, 0xfe], [0xfe, 0xff], [0xef, 0xbb, 0xbf]),
        fc.uint8Array({ maxLength: 12 }),
        (mark, rest) => {
          const bytes = Buffer.from([...mark, ...rest]);
          const decoded = decodeText(bytes);
          fc.pre(decoded !== undefined);
          expect(encodeText(decoded)).toEqual(bytes);
        },
      ),
      { seed: 1, numRuns: 2000 },
    );
  });
});

describe("reading a file", () => {
  it("names the cause when it cannot", async () => {
    const directory = createTempDirectory({
      "photo.ino": Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 13]),
      "huge.ino": "",
    });
    truncateSync(join(directory, "huge.ino"), MAX_SOURCE_BYTES + 1);
    await expect(readTextFile(join(directory, "photo.ino"))).rejects.toThrow("photo.ino is not a text file");
    await expect(readTextFile(join(directory, "huge.ino"))).rejects.toThrow("larger than the limit of 2 MB");
    await expect(readTextFile(join(directory, "gone.ino"))).rejects.toThrow("gone.ino does not exist");
    await expect(readTextFile(directory)).rejects.toThrow("is not a file");
  });
});

it.each(["\n", "\r\n", "\r"])("gives edits the line ends %j of their file", (end) => {
  const edit = (start, stop, text) => ({ span: { file: "", start, end: stop }, text });
  const text = `ab${end}cd`;
  const edits = [edit(text.length - 1, text.length, "D"), edit(0, 1, "A"), edit(0, 0, "x\n")];
  expect(applyEdits(text, edits)).toBe(`x${end}Ab${end}cD`);
});
