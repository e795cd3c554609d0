// Decodes the user's files so that encoding the text again reproduces every byte.

import { isUtf8 } from "node:buffer";
// It maps all 256 bytes, so a file in another code page is also written back unchanged. iconv-lite maps five of them to
// U+FFFD, and Node 20's TextDecoder decodes 0x80 to 0x9f as Latin-1.
import * as windows1252 from "windows-1252";

export interface Encoding {
  readonly name: "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";
  readonly byteOrderMark: boolean;
}

export interface DecodedText {
  /** Without a byte-order mark; line endings are unchanged. */
  readonly text: string;
  readonly encoding: Encoding;
}

const BOM = "\ufeff";
const UTF8_BOM = Buffer.from(BOM);

/** Returns undefined if `bytes` is binary data. */
export function decodeText(bytes: Buffer): DecodedText | undefined {
  const name = detectEncoding(bytes);
  // Code page text can follow a UTF-8 byte-order mark, after an edit in a program without Unicode support.
  const hasUtf8Bom = name === "windows-1252" && bytes.subarray(0, 3).equals(UTF8_BOM);
  const textWithBom = hasUtf8Bom ? BOM + decode(bytes.subarray(3), name) : decode(bytes, name);
  if (textWithBom === undefined || textWithBom.includes("\0")) return undefined;
  const byteOrderMark = textWithBom.startsWith(BOM);
  return { text: byteOrderMark ? textWithBom.slice(1) : textWithBom, encoding: { name, byteOrderMark } };
}

/** Undefined when the encoding has no byte for one of the characters. */
export function encodeText({ text, encoding }: DecodedText): Buffer | undefined {
  const textWithBom = encoding.byteOrderMark ? BOM + text : text;
  switch (encoding.name) {
    case "utf-8":
      return Buffer.from(textWithBom, "utf8");
    case "utf-16le":
      return Buffer.from(textWithBom, "utf16le");
    case "utf-16be":
      return Buffer.from(textWithBom, "utf16le").swap16();
    case "windows-1252":
      try {
        return Buffer.concat([...(encoding.byteOrderMark ? [UTF8_BOM] : []), Buffer.from(windows1252.encode(text))]);
      } catch {
        return undefined;
      }
  }
}

export function detectEncoding(bytes: Buffer): Encoding["name"] {
  const [first, second] = bytes;
  // Without a byte-order mark, UTF-16 is detected by a zero byte in the first character, which is ASCII in source code.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}

function decode(bytes: Buffer, name: Encoding["name"]): string | undefined {
  if (name === "utf-8") return bytes.toString("utf8");
  if (name === "windows-1252") return windows1252.decode(bytes);
  if (bytes.length % 2 !== 0) return undefined;
  return (name === "utf-16le" ? bytes : Buffer.from(bytes).swap16()).toString("utf16le");
}
