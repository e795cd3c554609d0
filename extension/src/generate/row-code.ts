// Generates the C++ that reads and prints the rows of a result.

import { countUtf8Bytes } from "../sketch/string-template";
import { quoteIdentifier } from "../sql/tokens";
import { returnsNullPointers } from "../targets/libraries";
import { INT64_CHARS, INT64_HELPER, PARSE_INT64_HELPER, UINT64_HELPER } from "./cpp-helpers";
import { toCppString } from "./cpp-literal";
import { type CppType, formatDeclaration, getCppType } from "./cpp-types";
import type { FunctionWriter } from "./function-writer";
import { toCamelCase } from "./names";
import { UNKNOWN_TYPE } from "./parameter-types";
import type { Field } from "./plan";

interface Variable {
  readonly field: Field;
  readonly name: string;
  readonly value: CppType;
  /** A float needs no flag: NULL becomes NaN. */
  readonly nullFlag: string | undefined;
}

/** Bytes that a cursor keeps for each column besides its name: a struct, and any database and table names. */
const EXPRESSION_OVERHEAD = 20;
const COLUMN_OVERHEAD = 34;

/** The stock libraries return the text NULL anyway, but a real NULL can make them misread the row and crash. */
function hidesNull(field: Field, writer: FunctionWriter): boolean {
  return "role" in field && field.nullable && writer.target.library.id !== "bundled";
}

/**
 * Without an alias, a cursor stores the whole expression as the name. Aliases do not fit a 1.0 statement's length
 * limit.
 */
function usesAliases({ target }: FunctionWriter): boolean {
  return target.library.id !== "1.0";
}

function isTruncated({ type }: Field, writer: FunctionWriter): boolean {
  return type.family === "text" && type.maxBytes > writer.textLimit;
}

function getValueBytes(field: Field, writer: FunctionWriter): number {
  return isTruncated(field, writer)
    ? writer.textLimit
    : field.type.family === "bit"
      ? INT64_CHARS
      : field.type.maxBytes;
}

/** The SELECT list item for `field`, wrapped so that the board can read any of its values. */
export function formatSelectedField(field: Field, writer: FunctionWriter): string {
  const name = quoteIdentifier(field.name);
  let sql = name;
  if (field.type.family === "bit") sql = `${sql} + 0`;
  // The server sends a FLOAT with 6 digits, and a DOUBLE with all of them.
  if (field.type.type === "float" && writer.target.style === "streamed") sql = `${sql} + 0e0`;
  if (isTruncated(field, writer)) {
    // Only CHAR and VARCHAR have a known size in both characters and bytes.
    const perCharacter = field.type.type.endsWith("char") ? field.type.maxBytes / field.type.maxChars : 4;
    const characters = Math.floor(writer.textLimit / perCharacter);
    writer.addNote(`Only the first ${characters} characters of ${field.name} are read, to fit the board and library.`);
    sql = `LEFT(${sql}, ${characters})`;
  }
  if (hidesNull(field, writer)) sql = `IFNULL(${sql}, 'NULL')`;
  return sql === name || !usesAliases(writer) ? sql : `${sql} AS ${name}`;
}

/** The body of the loop over rows. `row` names a cursor's row; without it, values come straight from the connection. */
export function generateRowCode(fields: readonly Field[], writer: FunctionWriter, row?: string): string[] {
  const variables = fields.map((field): Variable => {
    const name = writer.locals.claim(toCamelCase(field.name));
    const value = getCppType(field.type, writer.target.board);
    const nullFlag = field.nullable && value.kind !== "float" ? writer.locals.claim(`${name}IsNull`) : undefined;
    if (isTruncated(field, writer) && !("role" in field)) {
      const suggestion = `select LEFT(${quoteIdentifier(field.name)}, ${Math.floor(writer.textLimit / 4)}) if it can be longer`;
      writer.addNote(`The buffer holds ${writer.textLimit} bytes of ${field.name}: ${suggestion}.`);
    }
    return { field, name, value, nullFlag };
  });
  return [
    ...variables.flatMap((variable, index) =>
      row === undefined
        ? generateStreamedRead(variable, writer)
        : generateCursorRead(variable, formatRowValue(row, index, variable.field, writer), writer),
    ),
    "// Use the row here. This prints it.",
    ...variables.flatMap((variable, index) => generatePrint(variable, index === 0 ? "" : ", ", writer)),
    "Serial.println();",
  ];
}

/** The forks give a null pointer for SQL NULL, and for an empty text. */
function formatRowValue(row: string, index: number, field: Field, writer: FunctionWriter): string {
  const value = `${row}->values[${index}]`;
  if (!returnsNullPointers(writer.target)) return value;
  if (field.nullable && !hidesNull(field, writer)) return `(${value} ? ${value} : "NULL")`;
  return field.type.family === "text" ? `(${value} ? ${value} : "")` : value;
}

function generateStreamedRead({ field, name, value, nullFlag }: Variable, writer: FunctionWriter): string[] {
  const bytes = getValueBytes(field, writer) + 1;
  writer.reserveSram(value.kind === "text" ? bytes : 8);
  // The user's own SQL has no LEFT() that limits a text to the size of its array.
  const mayOverflow = !("role" in field) && (field.type === UNKNOWN_TYPE || isTruncated(field, writer));
  const initial = value.kind === "float" ? "NAN" : value.kind === "bool" ? "false" : "0";
  return [
    ...(nullFlag ? [`bool ${nullFlag} = ${writer.connection}.is_null();`] : []),
    value.kind === "text" ? `char ${name}[${bytes}];` : `${formatDeclaration(value, name)} = ${initial};`,
    ...(mayOverflow
      ? [`if (${writer.connection}.value_length() >= sizeof ${name}) return false;  // It would be truncated.`]
      : []),
    `${writer.connection}.read(${name});`,
  ];
}

function generateCursorRead(
  { field, name, value, nullFlag }: Variable,
  text: string,
  writer: FunctionWriter,
): string[] {
  // The row is held twice: as the packet, and as a copy of each value.
  writer.reserveSram(2 * (getValueBytes(field, writer) + 2));
  writer.reserveSram(
    (hidesNull(field, writer) && usesAliases(writer) ? EXPRESSION_OVERHEAD : COLUMN_OVERHEAD) +
      countUtf8Bytes(field.name),
  );
  const isNull = writer.target.board.literalsInRam
    ? `strcmp_P(${text}, PSTR("NULL")) == 0`
    : `strcmp(${text}, "NULL") == 0`;
  const formatConversion = (): string => {
    if (value.kind === "text") return text;
    if (value.kind === "bool") return `atoi(${text}) != 0`;
    if (value.kind === "int64") return `${writer.useHelper(PARSE_INT64_HELPER)}(${text})`;
    if (value.kind === "float") return field.nullable ? `${isNull} ? NAN : atof(${text})` : `atof(${text})`;
    return value.signed ? `atol(${text})` : `strtoul(${text}, NULL, 10)`;
  };
  return [
    ...(nullFlag ? [`bool ${nullFlag} = ${isNull};`] : []),
    `${formatDeclaration(value, name)} = ${formatConversion()};`,
  ];
}

function generatePrint(
  { field, name, value, nullFlag }: Variable,
  separator: string,
  writer: FunctionWriter,
): string[] {
  const lines = [`Serial.print(F(${toCppString(`${separator}${name}=`)}));`];
  let printed = value.kind === "float" ? `${name}, ${Math.min(field.type.scale ?? 4, 8)}` : name;
  if (value.kind === "int64") {
    printed = writer.locals.claim(`${name}Text`);
    writer.reserveSram(INT64_CHARS + 1);
    const helper = writer.useHelper(value.signed ? INT64_HELPER : UINT64_HELPER);
    lines.push(`char ${printed}[${INT64_CHARS + 1}];`, `${helper}(${printed}, ${name});`);
  }
  const printValue = `Serial.print(${printed});`;
  return [...lines, ...(nullFlag ? [`if (${nullFlag}) Serial.print(F("NULL"));`, `else ${printValue}`] : [printValue])];
}
