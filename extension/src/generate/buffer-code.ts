// Generates the C++ that formats a statement into a buffer with snprintf.

import { countUtf8Bytes } from "../sketch/string-template";
import type { ColumnType } from "../sql/schema/schema";
import { createFloatHelper, ESCAPE_HELPER, INT64_CHARS, INT64_HELPER, UINT64_HELPER } from "./cpp-helpers";
import { escapePrintfFormat } from "./cpp-literal";
import type { Argument, FunctionWriter } from "./function-writer";
import { formatComment, wrapList, wrapLiterals } from "./layout";
import { getSourceDecimals } from "./plan";

/** The C++ that declares a statement's text under `name`. */
export interface SqlText {
  readonly lines: readonly string[];
  readonly name: string;
  readonly inFlash: boolean;
  readonly bytes: number;
}

/** One printf conversion: the code that prepares the value, its specifier and its maximum width. */
interface Conversion {
  readonly lines: readonly string[];
  readonly specifier: string;
  readonly expression: string;
  readonly chars: number;
}

interface FloatFormat {
  readonly chars: number;
  /** Statements that return false for a finite value that `write` cannot take. */
  readonly guards: readonly string[];
  readonly write: string;
}

/** The most digits that dtostrf writes without showing the binary rounding of the type. */
const FIXED_POINT_DIGITS = { float: 6, double: 15 } as const;
/** For a number that the sketch writes with fixed decimals, and whose range is not known. */
const MAX_WHOLE_DIGITS = 15;

/** Formats the statement into a stack buffer. A statement without values stays a constant. */
export function generateBufferCode(parts: readonly (string | Argument)[], writer: FunctionWriter): SqlText {
  const { literalsInRam } = writer.target.board;
  const declareConstant = (name: string, text: string): string[] =>
    wrapLiterals(`static const char ${name}[]${literalsInRam ? " PROGMEM" : ""} = `, text, ";");
  const name = writer.locals.claim("sql");
  if (parts.every((part) => typeof part === "string")) {
    const sql = parts.join("");
    return { lines: declareConstant(name, sql), name, inFlash: literalsInRam, bytes: countUtf8Bytes(sql) + 1 };
  }
  const pieces = parts.map((part) =>
    typeof part === "string" ? part : { label: part.name, ...addQuotes(convertArgument(part, writer), part, writer) },
  );
  const values = pieces.filter((piece) => typeof piece !== "string");
  const fixedBytes = countUtf8Bytes(
    pieces.map((piece) => (typeof piece === "string" ? piece : piece.specifier.replace(/%\w+/, ""))).join(""),
  );
  const bytes = values.reduce((byteSum, value) => byteSum + value.chars, fixedBytes + 1);
  const byteSum = [`${fixedBytes} of SQL`, ...values.map((value) => `${value.chars} ${value.label}`), "1 NUL"].join(
    " + ",
  );
  const format = writer.locals.claim("format");
  const length = writer.locals.claim("length");
  const callStart = `int ${length} = snprintf${literalsInRam ? "_P" : ""}(`;
  writer.reserveSram(bytes);
  const lines = [
    ...declareConstant(
      format,
      pieces.map((piece) => (typeof piece === "string" ? escapePrintfFormat(piece) : piece.specifier)).join(""),
    ),
    ...values.flatMap((value) => value.lines),
    ...formatComment(`Bytes: ${byteSum} = ${bytes}`),
    `char ${name}[${bytes}];`,
    ...wrapList(callStart, [name, `sizeof ${name}`, format, ...values.map((value) => value.expression)], ");"),
    `if (${length} < 0 || ${length} >= (int)sizeof ${name}) return false;`,
  ];
  return { lines, name, inFlash: false, bytes };
}

function addQuotes(conversion: Conversion, { value, parameter }: Argument, writer: FunctionWriter): Conversion {
  if (value.kind !== "text" && !parameter.source?.isQuoted) return conversion;
  const introducer = parameter.type.family === "text" ? writer.textIntroducer : "";
  return { ...conversion, specifier: `${introducer}'${conversion.specifier}'` };
}

export function convertArgument(argument: Argument, writer: FunctionWriter): Conversion {
  const { name, value, parameter } = argument;
  if (value.kind === "bool") return { lines: [], specifier: "%d", expression: name, chars: 1 };
  if (value.kind === "integer") return { lines: [], specifier: value.format, expression: name, chars: value.chars };
  const text = writer.locals.claim(`${name}Text`);
  const convertViaText = (chars: number, initial: string, ...fill: string[]): Conversion => {
    writer.reserveSram(chars + 1);
    const lines = [`char ${text}[${chars + 1}]${initial};`, ...fill];
    return { lines, specifier: "%s", expression: text, chars };
  };
  if (value.kind === "int64") {
    return convertViaText(
      INT64_CHARS,
      "",
      `${writer.useHelper(value.signed ? INT64_HELPER : UINT64_HELPER)}(${text}, ${name});`,
    );
  }
  if (value.kind === "text") {
    const copy = `if (!${writer.useHelper(ESCAPE_HELPER)}(${text}, sizeof ${text}, ${name})) return false;`;
    return convertViaText(getTextCapacity(argument, writer), "", copy);
  }
  const { dtostrfHeader } = writer.target.board;
  if (dtostrfHeader) writer.addInclude(dtostrfHeader);
  const { chars, guards, write } = chooseFloatFormat(argument, value.type, text, writer);
  // NULL would be a string between quotes, and matches no row in a comparison.
  if (parameter.source?.isQuoted || parameter.isCompared)
    return convertViaText(chars, "", `if (!isfinite(${name})) return false;`, ...guards, write);
  return convertViaText(Math.max(chars, "NULL".length), ' = "NULL"', ...guards, `if (isfinite(${name})) ${write}`);
}

/** `text` names the array that gets the value. */
function chooseFloatFormat(
  { name, parameter }: Argument,
  type: "float" | "double",
  text: string,
  writer: FunctionWriter,
): FloatFormat {
  const { board } = writer.target;
  const createFixedPoint = (wholeDigits: number, decimals: number, reason: string): FloatFormat => ({
    // The sign, the integer digits plus one for a rounding carry, the point and the decimals.
    chars: 1 + wholeDigits + 1 + (decimals > 0 ? 1 + decimals : 0),
    guards: [`if (fabs(${name}) >= 1e${wholeDigits}) return false;  // ${reason}`],
    write: `dtostrf(${name}, 1, ${decimals}, ${text});`,
  });
  const decimals = getSourceDecimals(parameter);
  if (decimals !== undefined) return createFixedPoint(MAX_WHOLE_DIGITS, decimals, `Too long for ${text}.`);
  const { length = 10, scale } = parameter.type;
  if (scale !== undefined && length <= FIXED_POINT_DIGITS[type] && scale <= (board.dtostrfDecimals ?? scale))
    return createFixedPoint(length - scale, scale, "More than the column holds.");
  const helper = createFloatHelper(board, type);
  return {
    chars: helper.chars,
    guards: [],
    write: `${writer.useHelper(helper)}(${text}, ${name});`,
  };
}

function countEscapedBytes(text: string): number {
  return countUtf8Bytes(text.replace(/['\\]/g, "$&$&"));
}

/** The maximum size of a value after escaping. A character is either doubled or multi-byte, never both. */
function getMaxEscapedBytes({ family, type, members, maxBytes, maxChars }: ColumnType): number {
  if (family === "temporal") return maxChars;
  if (type === "set") return countEscapedBytes(members.join(","));
  if (type === "enum") return members.reduce((maxBytes, member) => Math.max(maxBytes, countEscapedBytes(member)), 0);
  return Math.max(maxBytes, 2 * maxChars);
}

function getTextCapacity({ name, parameter }: Argument, writer: FunctionWriter): number {
  const widestBytes = Math.max(getMaxEscapedBytes(parameter.type), countEscapedBytes(parameter.example ?? ""));
  const limit = Math.max(writer.textLimit, countEscapedBytes(parameter.example ?? parameter.type.members[0] ?? ""));
  if (widestBytes <= limit || parameter.type.family === "temporal") return widestBytes;
  writer.addNote(`${name} is limited to ${limit} bytes to fit the board and library; longer text is refused.`);
  return limit;
}
