// Removes the rows from a dump. They are nearly all of its size, and only whether a table has more than one matters.

import { getSavedFormat } from "./header";

const MAX_HEAD_LENGTH = 65_536;
const HEAD = new RegExp(`^[ \\t]*(?:INSERT|REPLACE)\\s[^;']{0,${MAX_HEAD_LENGTH}}?\\bVALUES\\s*(?=\\()`, "gim");
const SKIPPED_LINES = /\/\* (\d+) lines of rows \*\//g;

const toCharCode = (character: string): number => character.charCodeAt(0);
const LF = toCharCode("\n");
const CR = toCharCode("\r");
const SPACE = toCharCode(" ");
const OPEN = toCharCode("(");
const CLOSE = toCharCode(")");
const COMMA = toCharCode(",");
const MINUS = toCharCode("-");
const BACKSLASH = toCharCode("\\");
const createLookupTable = (characters: string): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, code) => Number(characters.includes(String.fromCharCode(code))));
const IS_QUOTE = createLookupTable("'\"`");
/** Outside quotes, these end the statement, or may start or end a comment. */
const IS_STOP = createLookupTable(";#/*");

/** The rows of consecutive INSERT statements that have the same text before VALUES. */
interface RowRun {
  readonly head: string;
  rows: number;
  lines: number;
}

/**
 * Processes a script in chunks, and replaces each run of rows with `(),()` and a comment that counts its lines. Only
 * ASCII is significant, so bytes may be passed as Latin-1.
 */
export class RowSkipper {
  hasSkipped = false;
  private isSaved: boolean | undefined;
  /** Text that is not yet output, because it may end in the start of an INSERT. */
  private pendingText = "";
  private run: RowRun | undefined;
  private isInRows = false;
  private depth = 0;
  private quote = 0;
  private previous = 0;

  push(piece: string, isLast = false): string {
    // A saved schema has no rows, and a name in it may look like anything.
    this.isSaved ??= getSavedFormat(piece) !== undefined;
    if (this.isSaved) return piece;
    const text = this.pendingText + piece;
    let kept = "";
    let index = 0;
    for (;;) {
      if (this.run && this.isInRows) index = this.skipRows(text, index, this.run);
      HEAD.lastIndex = index;
      const head = this.isInRows ? null : HEAD.exec(text);
      if (!head) break;
      const between = text.slice(index, head.index);
      if (this.run?.head === head[0] && this.depth === 0 && /^;\s*$/.test(between)) {
        this.run.lines += countLineEnds(between) + countLineEnds(head[0]);
      } else {
        kept += this.endRun() + between + head[0];
        this.run = { head: head[0], rows: 0, lines: 0 };
      }
      index = head.index + head[0].length;
      this.isInRows = this.hasSkipped = true;
    }
    const flushEnd = isLast ? text.length : Math.max(index, text.length - 2 * MAX_HEAD_LENGTH);
    this.pendingText = text.slice(flushEnd);
    return isLast || flushEnd > index ? kept + this.endRun() + text.slice(index, flushEnd) : kept;
  }

  /** Returns the index of the first character after the rows. */
  private skipRows(text: string, from: number, run: RowRun): number {
    let { depth, quote, previous } = this;
    let index = from;
    for (; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code === CR || (code === LF && previous !== CR)) run.lines++;
      if (quote !== 0) {
        if (previous === BACKSLASH) {
          previous = code === BACKSLASH ? 0 : code;
          continue;
        }
        if (code === quote) quote = 0;
      } else if (code === OPEN) {
        if (depth++ === 0) run.rows++;
      } else if (depth === 0) {
        if (code !== COMMA && code > SPACE) break;
      } else if (code === CLOSE) depth--;
      else if (IS_QUOTE[code]) quote = code;
      else if (IS_STOP[code] || (code === MINUS && previous === MINUS)) break;
      previous = code;
    }
    this.depth = depth;
    this.quote = quote;
    this.previous = previous;
    this.isInRows = index === text.length;
    return index;
  }

  /** Keeps an unclosed quote or parenthesis open, so that the schema parser reports it. */
  private endRun(): string {
    const { run, depth, quote, previous } = this;
    if (!run) return "";
    this.run = undefined;
    this.depth = this.quote = this.previous = 0;
    const lines = run.lines > 0 ? `/* ${run.lines} lines of rows */` : "";
    const open = quote !== 0 ? String.fromCharCode(quote) : previous === MINUS ? "-" : "";
    return `${run.rows > 1 ? "()," : ""}(${lines}${depth === 0 ? ")" : "(".repeat(depth - 1) + open}`;
  }
}

/** Returns a script whose rows are already stripped unchanged. */
export function stripRows(script: string): string {
  return script.includes(" lines of rows */") ? script : new RowSkipper().push(script, true);
}

/** Converts an offset into `stripRows(script)` to the 1-based line and column in the original file. */
export function getPositionInDump(script: string, offset: number): { line: number; column: number } {
  const before = stripRows(script).slice(0, offset);
  const skipped = Array.from(before.matchAll(SKIPPED_LINES)).reduce((sum, [, lines]) => sum + Number(lines), 0);
  const lineStart = Math.max(before.lastIndexOf("\n"), before.lastIndexOf("\r")) + 1;
  return { line: 1 + countLineEnds(before) + skipped, column: 1 + offset - lineStart };
}

function countLineEnds(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}
