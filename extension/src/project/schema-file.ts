import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import type { SchemaFile } from "../analysis/analysis";
import { InputError } from "../base/input-error";
import { RowSkipper } from "../sql/schema/strip-rows";
import { decodeText, detectEncoding } from "./encoding";
import { MAX_SCHEMA_BYTES, MEGABYTE, toFileError } from "./text-file";

type Content = Omit<SchemaFile, "path">;

/** Small enough that processing one chunk does not block the editor. */
const CHUNK_BYTES = MEGABYTE / 4;
/** A project is loaded again at every save, and a large file is then read only if it has changed. */
const largeFiles = new Map<string, { readonly stamp: string; readonly content: Promise<Content> }>();

/** Reads a dump of any size as a stream, and keeps all but its rows. Throws an InputError that names the file. */
export async function readSchemaText(path: string): Promise<Content> {
  const info = await stat(path).catch((error: unknown) => {
    throw toFileError("read", path, error);
  });
  if (!info.isFile()) throw new InputError(`${path} is not a file. Give the path of a file.`);
  if (info.size < 4 * MEGABYTE) return readWithoutRows(path);
  const stamp = [info.size, info.mtimeMs, info.ctimeMs].join();
  const cachedEntry = largeFiles.get(path);
  const entry = cachedEntry?.stamp === stamp ? cachedEntry : { stamp, content: readWithoutRows(path) };
  largeFiles.set(path, entry);
  return entry.content;
}

/** Decodes only after the rows are removed, so that the bytes of a BLOB cannot make UTF-8 look like a code page. */
async function readWithoutRows(path: string): Promise<Content> {
  const skipper = new RowSkipper();
  const kept: Buffer[] = [];
  let keptBytes = 0;
  let encoding: string | undefined;
  const getChunkEncoding = (): BufferEncoding => (encoding?.startsWith("utf-16") ? "utf16le" : "latin1");
  const swapIfBigEndian = (bytes: Buffer): Buffer => (encoding === "utf-16be" ? bytes.swap16() : bytes);
  const keep = (text: string): void => {
    const bytes = swapIfBigEndian(Buffer.from(text, getChunkEncoding()));
    kept.push(bytes);
    keptBytes += bytes.length;
    if (keptBytes > MAX_SCHEMA_BYTES)
      throw new InputError(
        `${path} is larger than the limit of ${MAX_SCHEMA_BYTES / MEGABYTE} MB even without its rows. Export only the structure, or run Save Schema.`,
      );
  };
  const notTextError = new InputError(`${path} is not a text file. Unpack it, or save it as plain text in UTF-8.`);
  try {
    for await (const bytes of createReadStream(path, { highWaterMark: CHUNK_BYTES }) as AsyncIterable<Buffer>) {
      encoding ??= detectEncoding(bytes);
      if (getChunkEncoding() === "utf16le" && bytes.length % 2 !== 0) throw notTextError;
      keep(skipper.push(swapIfBigEndian(bytes).toString(getChunkEncoding())));
    }
  } catch (error) {
    throw error instanceof InputError ? error : toFileError("read", path, error);
  }
  keep(skipper.push("", true));
  const decoded = decodeText(Buffer.concat(kept));
  if (!decoded) throw notTextError;
  return { text: decoded.text, ...(skipper.hasSkipped && { isAbridged: true }) };
}
