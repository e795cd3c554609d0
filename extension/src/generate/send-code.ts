// Generates the C++ that sends a statement and reads its reply, for each library.

import { convertArgument, generateBufferCode } from "./buffer-code";
import { type CodeTarget, DIALECTS, formatSendCall, formatSetUtf8Call } from "./code-target";
import { createRoundHelper } from "./cpp-helpers";
import type { Argument, FunctionWriter } from "./function-writer";
import { fitsLine, indentLines, toSqlLiterals, wrapList } from "./layout";
import { getSourceDecimals, type Reply } from "./plan";
import { generateRowCode } from "./row-code";

type Parts = readonly (string | Argument)[];

/** Stack bytes that the stock libraries use beyond the board's budget: to send, and to read with a cursor. */
const SEND_STACK = 96;
const CURSOR_STACK = 112;

/** Generates a function body that sends the statement, reads the whole reply and returns whether it succeeded. */
export function generateSendCode(parts: Parts, reply: Reply, writer: FunctionWriter): string[] {
  return writer.target.style === "streamed"
    ? generateStreamedSend(parts, reply, writer)
    : generateBufferedSend(parts, reply, writer);
}

function formatBlock(head: string, body: readonly string[], tail = "}"): string[] {
  return [`${head} {`, ...indentLines(body), tail];
}

function generateUtf8Switch(parts: Parts, target: CodeTarget, sender: string): string[] {
  const isNeeded = !target.speaksUtf8 && parts.some((part) => typeof part === "string" && /[^\0-~]/.test(part));
  return isNeeded ? [`${formatSetUtf8Call(target, sender)};  // The statement is not plain ASCII.`] : [];
}

/**
 * `query()` quotes only text and writes every digit, so a number that the sketch quoted or rounded is converted first.
 */
function prepareValue(argument: Argument, writer: FunctionWriter): { lines: readonly string[]; expression: string } {
  const { name, parameter, value } = argument;
  if (parameter.source?.isQuoted)
    return value.kind === "integer" ? { lines: [], expression: `String(${name})` } : convertArgument(argument, writer);
  const decimals = getSourceDecimals(parameter);
  if (decimals === undefined) return { lines: [], expression: name };
  return {
    lines: [],
    expression: `${writer.useHelper(createRoundHelper(writer.target.board))}(${name}, 1e${decimals})`,
  };
}

function generateStreamedSend(parts: Parts, reply: Reply, writer: FunctionWriter): string[] {
  const { connection } = writer;
  const literals = toSqlLiterals(parts.map((part) => (typeof part === "string" ? part : "?")).join(""));
  const prepared = parts.flatMap((part) => (typeof part === "string" ? [] : prepareValue(part, writer)));
  const values = prepared.map(({ expression }) => expression);
  const [start, end] = reply.kind === "none" ? ["return ", ");"] : ["if (!", ")) return false;"];
  const call = `${start}${connection}.query(`;
  const text = `F(${literals.join("\n  ")})`;
  const oneLine = `${call}${[text, ...values].join(", ")}${end}`;
  const wrapped = values.length > 0 ? [`${text},`, ...wrapList("", values, end)] : [text + end];
  const send = [
    ...prepared.flatMap(({ lines }) => lines),
    ...generateUtf8Switch(parts, writer.target, connection),
    ...(fitsLine(oneLine) ? [oneLine] : [call, ...indentLines(wrapped, "    ")]),
  ];
  if (reply.kind === "none") return send;
  const rows = formatBlock(
    `while (${connection}.next_row())`,
    reply.kind === "rows" ? generateRowCode(reply.fields, writer) : generateRowPrint(writer),
  );
  const results = reply.kind === "call" ? formatBlock("do", rows, `} while (${connection}.next_result());`) : rows;
  return [...send, ...results, formatSuccessReturn(writer)];
}

/** An error also ends the rows, and only the bundled library can distinguish that from their normal end. */
function formatSuccessReturn({ target, connection }: FunctionWriter): string {
  return target.library.id === "bundled" ? `return ${connection}.error_number() == 0;` : "return true;";
}

function generateRowPrint({ connection, locals }: FunctionWriter): string[] {
  const column = locals.claim("column");
  const loopHeader = `for (unsigned int ${column} = 0; ${column} < ${connection}.column_count(); ${column}++)`;
  return [...formatBlock(loopHeader, [`${connection}.read(Serial);`, "Serial.print('\\t');"]), "Serial.println();"];
}

function generateBufferedSend(parts: Parts, reply: Reply, writer: FunctionWriter): string[] {
  const { target, connection } = writer;
  const sql = generateBufferCode(parts, writer);
  writer.setStatementBytes(sql.bytes - 1);
  // The stock libraries copy the statement to the heap, and free it before they read a row.
  if (target.library.id !== "bundled" && reply.kind !== "rows") writer.reserveSram(sql.bytes + SEND_STACK);
  const { cursor: cursorType, header } = DIALECTS[target.dialect];
  writer.addInclude(header);
  const sender = cursorType ? writer.locals.claim("cursor") : connection;
  const send = formatSendCall(target.dialect, sender, sql.name, sql.inFlash);
  return [
    ...sql.lines,
    ...(cursorType ? [`${cursorType} ${sender}(&${connection});`] : []),
    ...generateUtf8Switch(parts, target, sender),
    ...(cursorType ? generateCursorReply(send, sender, reply, writer) : generateConnectorReply(send, reply, writer)),
  ];
}

function generateCursorReply(send: string, cursor: string, reply: Reply, writer: FunctionWriter): string[] {
  if (reply.kind === "none") return [`return ${send};`];
  const sent = `if (!${send}) return false;`;
  if (reply.kind === "unknown-rows") return [sent, `${cursor}.show_results();`, formatSuccessReturn(writer)];
  if (reply.kind === "call") {
    const comment = "// Rows come only if the procedure selects some. This prints them and reads the closing packet.";
    return [
      sent,
      comment,
      `if (${cursor}.get_rows_affected() < 0) ${cursor}.show_results();`,
      formatSuccessReturn(writer),
    ];
  }
  if (writer.target.library.id !== "bundled") writer.reserveSram(CURSOR_STACK);
  const row = writer.locals.claim("row");
  return [
    sent,
    `if (!${cursor}.get_columns()) return false;`,
    ...formatBlock(`while (row_values *${row} = ${cursor}.get_next_row())`, generateRowCode(reply.fields, writer, row)),
    formatSuccessReturn(writer),
  ];
}

function generateConnectorReply(send: string, reply: Reply, writer: FunctionWriter): string[] {
  const { connection } = writer;
  const unverifiedReturn = [
    "// This interface prints a refused statement's error, but does not report it.",
    `return ${connection}.is_connected();`,
  ];
  const outcome = writer.target.library.id === "bundled" ? [formatSuccessReturn(writer)] : unverifiedReturn;
  if (reply.kind === "none") return [`${send};`, ...outcome];
  const show = `${connection}.show_results();`;
  if (reply.kind === "call")
    return [...formatBlock(`if (${send})`, [show, `${connection}.clear_ok_packet();`]), ...outcome];
  const sent = `if (!${send}) return false;`;
  if (reply.kind === "unknown-rows") return [sent, show, formatSuccessReturn(writer)];
  const row = writer.locals.claim("row");
  const body = [...generateRowCode(reply.fields, writer, row), `${connection}.free_row_buffer();`];
  return [
    sent,
    `${connection}.get_columns();`,
    ...formatBlock(`while (row_values *${row} = ${connection}.get_next_row())`, body),
    `${connection}.free_columns_buffer();`,
    formatSuccessReturn(writer),
  ];
}
