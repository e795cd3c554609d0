// Splits a schema file into the statements that the sandbox executes.

import { isUtf8 } from "node:buffer";
import { readFile, stat } from "node:fs/promises";
import { basename } from "node:path";
import { decodeText, detectEncoding } from "../../project/encoding";
import { readSchemaText } from "../../project/schema-file";
import { MEGABYTE, toFileError } from "../../project/text-file";
import { getSavedFormat } from "../../sql/schema/header";
import type { QualifiedName } from "../../sql/schema/schema";
import { normalizeSpaces, type ScriptStatement, splitScript } from "../../sql/schema/split-script";
import { TokenReader } from "../../sql/schema/token-reader";
import { isKeyword } from "../../sql/tokens";
import { withMariaDbCollations, withoutDefiners } from "./rewrite";

/** The rows of a larger dump would take too long to load. */
export const MAX_DUMP_BYTES = 8 * MEGABYTE;

const SCHEMA_OBJECTS = "TABLE TABLES DATABASE SCHEMA VIEW INDEX PROCEDURE FUNCTION TRIGGER SEQUENCE".split(" ");
const SERVER_OBJECTS = "USER ROLE SERVER EVENT TABLESPACE LOGFILE INSTANCE".split(" ");
const ROW_VERBS = ["INSERT", "REPLACE"];
const EXECUTED_VERBS = "UPDATE DELETE TRUNCATE CALL USE BEGIN START COMMIT ROLLBACK PREPARE EXECUTE DEALLOCATE".split(
  " ",
);
/** Statements that are skipped silently, since they do not affect the schema. */
const IGNORED_VERBS =
  "GRANT REVOKE FLUSH LOCK UNLOCK SELECT SHOW DESCRIBE DESC EXPLAIN ANALYZE OPTIMIZE CHECK INSTALL UNINSTALL SHUTDOWN KILL RESET CHANGE STOP PURGE EXIT QUIT".split(
    " ",
  );

/** A statement of a schema file. */
export interface LoadStep {
  /** The file's raw bytes, since the BLOBs of a dump are not text. */
  readonly bytes: Buffer;
  readonly line: number;
  /** The first keyword, in upper case. */
  readonly verb: string;
  /** The object type of a CREATE, ALTER or DROP. Also `TABLE` for an INSERT, and `DATABASE` for a USE. */
  readonly object: string | undefined;
  readonly name: QualifiedName | undefined;
}

export interface SchemaScript {
  readonly file: string;
  readonly charset: "utf8mb4" | "latin1";
  readonly steps: readonly LoadStep[];
  readonly problems: readonly string[];
}

/** Reads the statements of a schema file that create and populate objects. */
export async function readScript(path: string): Promise<SchemaScript> {
  const file = basename(path);
  const { bytes, hasRows } = await readBytes(path);
  const problems = hasRows
    ? []
    : [`${file} is larger than ${MAX_DUMP_BYTES / MEGABYTE} MB, so its tables are loaded without their rows.`];
  const charset = isUtf8(bytes) ? "utf8mb4" : "latin1";
  const text = normalizeSpaceBytes(bytes)
    .toString("latin1")
    .replace(/^\xef\xbb\xbf/, "");
  const isSaved = getSavedFormat(text) !== undefined;
  const steps: LoadStep[] = [];
  let [line, counted] = [1, 0];
  for (const statement of splitScript(text)) {
    for (const start = statement.tokens[0]?.start ?? 0; counted < start; counted++) if (text[counted] === "\n") line++;
    const step = toLoadStep(statement, line);
    if (typeof step === "string") problems.push(`${file}, line ${line}, was left out: ${step}.`);
    // A saved procedure has no body. Loaded, it would appear to succeed without any effect.
    else if (step?.object === "PROCEDURE" && isSaved) continue;
    else if (step && (hasRows || !ROW_VERBS.includes(step.verb))) steps.push(step);
  }
  return { file, charset, steps, problems };
}

function normalizeSpaceBytes(bytes: Buffer): Buffer {
  const encoding = isUtf8(bytes) ? "utf8" : "latin1";
  const text = bytes.toString(encoding);
  // A UTF-8 dump with BLOBs is detected as Latin-1. In it, the byte 0xA0 is part of a UTF-8 character.
  if (encoding === "latin1" && /\bSET NAMES '?utf8/i.test(text)) return bytes;
  return Buffer.from(normalizeSpaces(text), encoding);
}

async function readBytes(path: string): Promise<{ bytes: Buffer; hasRows: boolean }> {
  const fail = (error: unknown): never => {
    throw toFileError("read", path, error);
  };
  if ((await stat(path).catch(fail)).size > MAX_DUMP_BYTES) {
    const { text, isAbridged } = await readSchemaText(path);
    return { bytes: Buffer.from(text), hasRows: !isAbridged };
  }
  const bytes = await readFile(path).catch(fail);
  return {
    bytes: detectEncoding(bytes).startsWith("utf-16") ? Buffer.from(decodeText(bytes)?.text ?? "") : bytes,
    hasRows: true,
  };
}

/** Returns the reason if the statement is unsupported, and undefined if it is irrelevant to a sandbox. */
function toLoadStep({ sql, tokens }: ScriptStatement, line: number): LoadStep | string | undefined {
  const reader = new TokenReader(tokens);
  const verb = reader.next()?.text.toUpperCase() ?? "";
  const step = (text: string, object?: string): LoadStep => {
    const name = object === undefined ? undefined : reader.readQualifiedName(undefined);
    return { bytes: Buffer.from(text, "latin1"), line, verb, object, name: name && decodeName(name) };
  };
  if (ROW_VERBS.includes(verb)) {
    while (isKeyword(reader.peek(), "LOW_PRIORITY", "DELAYED", "IGNORE", "INTO")) reader.next();
    return step(sql, "TABLE");
  }
  if (["CREATE", "ALTER", "DROP", "RENAME"].includes(verb)) {
    while (reader.peek() && !isKeyword(reader.peek(), ...SCHEMA_OBJECTS, ...SERVER_OBJECTS)) reader.next();
    const object = reader.next()?.text.toUpperCase() ?? "";
    if (object === "EVENT" && verb === "CREATE") return "the sandbox runs no events";
    if (SERVER_OBJECTS.includes(object) || tokens.some((token) => isKeyword(token, "SONAME"))) return undefined;
    if (!reader.accept("IF", "EXISTS")) reader.accept("IF", "NOT", "EXISTS");
    return step(withoutDefiners(withMariaDbCollations(sql)), object === "SCHEMA" ? "DATABASE" : object);
  }
  if (verb === "SET") {
    const isOwn = !tokens.some(({ text }) => /^(@@)?(GLOBAL|PERSIST\w*|PASSWORD|ROLE)$/i.test(text));
    return isOwn ? step(withMariaDbCollations(sql)) : undefined;
  }
  if (IGNORED_VERBS.includes(verb) || (verb === "START" && !reader.accept("TRANSACTION"))) return undefined;
  if (EXECUTED_VERBS.includes(verb)) return step(sql, verb === "USE" ? "DATABASE" : undefined);
  if (["LOAD", "SOURCE", "SYSTEM", "\\"].includes(verb)) return "the sandbox reads no other files and runs no commands";
  return "it is not a schema statement";
}

function decodeName({ database, name }: QualifiedName): QualifiedName {
  const decode = (text: string): string => decodeText(Buffer.from(text, "latin1"))?.text ?? text;
  return { database: database && decode(database), name: decode(name) };
}
