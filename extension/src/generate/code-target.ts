// The board, library and style that code is generated for, and their limits.

import type { Board } from "../targets/boards";
import type { Dialect, Library } from "../targets/libraries";
import { toCppString } from "./cpp-literal";

/** `streamed` is the bundled library's `query()`; `buffer` works with every library. */
export type CodeStyle = "buffer" | "streamed";

export interface CodeTarget {
  readonly board: Board;
  readonly library: Library;
  readonly dialect: Dialect;
  readonly style: CodeStyle;
  /** The stock libraries log in with latin1 until they are sent SET NAMES. */
  readonly speaksUtf8: boolean;
}

interface DialectNames {
  readonly connection: string;
  /** Undefined in 1.0, whose connection sends queries itself. */
  readonly cursor: string | undefined;
  /** The header that declares the connection and the cursor. */
  readonly header: string;
}

export const DIALECTS: Readonly<Record<Dialect, DialectNames>> = {
  "1.0": { connection: "Connector", cursor: undefined, header: "mysql.h" },
  "1.2": { connection: "MySQL_Connection", cursor: "MySQL_Cursor", header: "MySQL_Cursor.h" },
  generic: { connection: "MySQL_Connection", cursor: "MySQL_Query", header: "MySQL_Generic.h" },
  esp32: { connection: "ESP32_MySQL_Connection", cursor: "ESP32_MySQL_Query", header: "ESP32_MySQL.h" },
};

const SET_UTF8 = "SET NAMES utf8mb4";

/** The dialect that new code for a library is written in. */
export function getCodeDialect(library: Library): Dialect {
  return library.id === "bundled" ? "1.2" : library.id;
}

/** The styles that `library` supports, the preferred one first. */
export function getCodeStyles(library: Library): CodeStyle[] {
  return library.id === "bundled" ? ["streamed", "buffer"] : ["buffer"];
}

/** The call that sends `text`. `sender` is the cursor, or in 1.0 the connection. */
export function formatSendCall(dialect: Dialect, sender: string, text: string, inFlash: boolean): string {
  if (dialect === "1.0") return `${sender}.cmd_query${inFlash ? "_P" : ""}(${text})`;
  return `${sender}.execute(${text}${inFlash ? ", true" : ""})`;
}

export function formatSetUtf8Call(target: Pick<CodeTarget, "board" | "dialect" | "style">, sender: string): string {
  const { board, dialect, style } = target;
  const text = toCppString(SET_UTF8);
  if (style === "streamed") return `${sender}.query(F(${text}))`;
  return formatSendCall(dialect, sender, board.literalsInRam ? `PSTR(${text})` : text, board.literalsInRam);
}

/** Library 1.0 encodes the length of a statement above 254 bytes incorrectly. */
export function getMaxStatementBytes(library: Library): number {
  return library.id === "1.0" ? 254 : Number.POSITIVE_INFINITY;
}

/** The SRAM that Serial, Ethernet, a connector and a safety margin take on an Uno. */
const RESERVED_SRAM_BYTES = 1500;
const MIN_BUDGET = 200;
/** Most of the budget is stack, whose size is fixed on larger boards: 4 KB on an ESP8266, 1 KB on an Uno R4. */
const MAX_BUDGET = 2400;
const RENESAS_BUDGET = 1000;

/** The stack and heap that one generated function may use. */
export function getFunctionMemoryBudget(board: Board): number {
  const maxBudget = board.architecture === "renesas" ? RENESAS_BUDGET : MAX_BUDGET;
  return Math.min(Math.max(board.sramBytes - RESERVED_SRAM_BYTES, MIN_BUDGET), maxBudget);
}
