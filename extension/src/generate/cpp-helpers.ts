// The C++ helper functions that generated code may include.

import type { Board } from "../targets/boards";

/** A small C++ function that generated code calls. None calls another, so each can be renamed alone. */
export interface CppHelper {
  readonly name: string;
  readonly comment: string;
  readonly signature: (name: string) => string;
  /**
   * Includes the braces. A function with this body counts as the helper under any name, so changing a body duplicates
   * the helper in existing sketches.
   */
  readonly body: string;
}

export function formatHelper(helper: CppHelper, name: string): string {
  return `// ${helper.comment}\n${helper.signature(name)} ${helper.body}`;
}

// A doubled quote is valid in every SQL mode; a backslash before the quote is not.
export const ESCAPE_HELPER: CppHelper = {
  name: "sqlEscape",
  comment: "Copies text so that it can be put between single quotes in SQL. Returns false if it does not fit.",
  signature: (name) => `bool ${name}(char *escaped, size_t room, const char *text)`,
  body: String.raw`{
  size_t used = 0;
  for (; *text; text++) {
    bool doubled = *text == '\'' || *text == '\\';
    if (used + (doubled ? 2 : 1) >= room) return false;
    if (doubled) escaped[used++] = *text;
    escaped[used++] = *text;
  }
  escaped[used] = '\0';
  return true;
}`,
};

export const INT64_CHARS = 20;

function createInt64Helper(name: string, type: string, magnitude: string, sign: string): CppHelper {
  return {
    name,
    comment: `Writes a 64-bit number, which printf and Serial cannot do on every board. Needs ${INT64_CHARS + 1} bytes.`,
    signature: (helperName) => `void ${helperName}(char *text, ${type} number)`,
    body: `{
  unsigned long long rest = ${magnitude};${sign}
  for (unsigned long long left = rest; left > 9; left /= 10) text++;
  text[1] = '\\0';
  do *text-- = '0' + rest % 10; while (rest /= 10);
}`,
  };
}

export const INT64_HELPER = createInt64Helper(
  "sqlInt64",
  "long long",
  "number < 0 ? 0ULL - number : number",
  "\n  if (number < 0) *text++ = '-';",
);
export const UINT64_HELPER = createInt64Helper("sqlUint64", "unsigned long long", "number", "");

export const PARSE_INT64_HELPER: CppHelper = {
  name: "parseInt64",
  comment: "Reads a 64-bit number, signed or not, which the C library cannot do on every board.",
  signature: (name) => `unsigned long long ${name}(const char *text)`,
  body: `{
  bool negative = *text == '-';
  unsigned long long number = 0;
  for (text += negative; *text >= '0' && *text <= '9'; text++) number = number * 10 + (*text - '0');
  return negative ? 0 - number : number;
}`,
};

export interface FloatHelper extends CppHelper {
  /** The maximum output length, without the NUL. */
  readonly chars: number;
}

/** Writes the shortest text that reads back as the same value. */
export function createFloatHelper(board: Board, type: "float" | "double"): FloatHelper {
  // The longest texts are -0.00000000123456789, -1.23456789e-38 and -1.2345678901234567e-308.
  const chars = board.printfFloat === "no" ? 20 : type === "float" ? 15 : 24;
  const linkerHint =
    board.printfFloat === "with-flag" ? '\n  asm(".global _printf_float");  // Has the linker keep %g.' : "";
  return {
    name: type === "float" ? "sqlFloat" : "sqlDouble",
    comment: `Writes a finite ${type} for SQL without loss. Needs ${chars + 1} bytes.`,
    signature: (name) => `void ${name}(char *text, ${type} number)`,
    body: `{${linkerHint}
  ${type} size = fabs(number);
${board.printfFloat === "no" ? AVR_FLOAT_BRANCHES : formatPrintfBranches(type, chars + 1)}
}`,
    chars,
  };
}

function formatPrintfBranches(type: "float" | "double", bytes: number): string {
  const [minDigits, maxDigits] = type === "float" ? [6, 9] : [15, 17];
  return `  if (size < 2e9 && size == floor(size)) dtostrf(number, 1, 0, text);
  else {
    for (int digits = ${minDigits}; digits <= ${maxDigits}; digits++) {
      snprintf(text, ${bytes}, "%.*g", digits, number);
      if ((${type})atof(text) == number) break;
    }
  }`;
}

// avr-libc writes at most eight digits, and a float can need nine. The fraction is kept in units of 2^-60.
const AVR_FLOAT_BRANCHES = String.raw`  if (size >= 2e9 || (size > 0 && size < 1e-9)) dtostre(number, text, 7, 0);
  else if (size >= 1e7) ltoa(number, text, 10);
  else {
    if (number < 0) *text++ = '-';
    text += strlen(dtostrf(floor(size), 1, 0, text));
    int exponent;
    frexp(size, &exponent);
    // Adds decimals until the text is within half a float step of the number.
    const unsigned long long one = 1ULL << 60;
    unsigned long long rest = ldexp(size - floor(size), 60), tolerance = 1ULL << (exponent + 35);
    if (rest) *text++ = '.';
    while (rest) {
      rest *= 10;
      tolerance *= 10;
      char digit = '0' + (rest >> 60);
      rest &= one - 1;
      bool roundsUp = rest > one / 2;
      if ((roundsUp ? one - rest : rest) < tolerance) {
        digit += roundsUp;
        rest = 0;
      }
      *text++ = digit;
    }
    *text = '\0';
  }`;

/** Gives the nearest value to the decimal number that `String(number, decimals)` writes. */
export function createRoundHelper(board: Board): CppHelper {
  const [limit, round] = board.doubleBytes === 8 ? ["1e15", "llround"] : ["1e7", "lround"];
  return {
    name: "roundToScale",
    comment: "Rounds to a multiple of 1 / scale. A scale of 1e2 keeps two decimals.",
    signature: (name) => `double ${name}(double number, double scale)`,
    body: `{
  return fabs(number * scale) < ${limit} ? ${round}(number * scale) / scale : number;
}`,
  };
}
