export interface NumberLiteral {
  readonly value: number;
  readonly isFloat: boolean;
  readonly isDecimal: boolean;
  /** Lower case: `u`, `ul`, `f`. */
  readonly suffix: string;
}

export function readNumber(text: string): NumberLiteral {
  if (/^(0|[1-9]\d*)$/.test(text)) return { value: Number(text), isFloat: false, isDecimal: true, suffix: "" };
  const clean = text.toLowerCase().replaceAll("'", "");
  const [, digits = "0", suffix = ""] = /^(0x[\da-f]+|0b[01]+|[\d.]+(?:e[+-]?\d+)?)(.*)$/.exec(clean) ?? [];
  const isOctal = /^0[0-7]+$/.test(digits);
  const isDecimal = !isOctal && !/^0[xb]/.test(digits);
  const value = isOctal ? Number.parseInt(digits, 8) : Number(digits) || 0;
  return { value, isFloat: isDecimal && /[.e]/.test(digits), isDecimal, suffix };
}

const ESCAPES: Readonly<Record<string, string>> = {
  n: "\n",
  r: "\r",
  t: "\t",
  a: "\x07",
  b: "\b",
  f: "\f",
  v: "\v",
  e: "\x1b",
};
const BYTE = /\\x([\da-fA-F]+)|\\([0-7]{1,3})/g;
const ESCAPE = /((?:\\x[\da-fA-F]+|\\[0-7]{1,3})+)|\\u([\da-fA-F]{4})|\\U([\da-fA-F]{8})|\\(\r\n|[\s\S])/g;

/** The text of a string or character literal, written with its quotes. */
export function readString(text: string): string {
  const raw = /^\w*R"([^(]*)\(/.exec(text);
  if (raw) return text.slice(raw[0].length, text.lastIndexOf(")")).replace(/\r\n?/g, "\n");
  const open = text.search(/["']/);
  const body = text.slice(open + 1, text.length > open + 1 && text.at(-1) === text[open] ? -1 : undefined);
  return body.replace(ESCAPE, (_escape, bytes?: string, short?: string, long?: string, single?: string) => {
    if (bytes) return decodeBytes(bytes);
    if (single) return /[\r\n]/.test(single) ? "" : (ESCAPES[single] ?? single);
    return String.fromCodePoint(Math.min(Number.parseInt(short ?? long ?? "0", 16), 0x10ffff));
  });
}

/** Where each character of a string literal's value begins in its source, and where the last ends. Undefined for other text. */
export function computeSourceOffsets(text: string): number[] | undefined {
  const opening = /^\w*R"[^(]*\(|^\w*"/.exec(text)?.[0];
  if (opening === undefined) return undefined;
  const isRaw = opening.endsWith("(");
  const body = text.slice(opening.length, isRaw ? text.lastIndexOf(")") : text.endsWith('"') ? -1 : undefined);
  const offsets: number[] = [];
  for (const { 0: written, index } of body.matchAll(
    isRaw ? /\r\n|[\s\S]/g : new RegExp(`${ESCAPE.source}|[\\s\\S]`, "g"),
  )) {
    const length = isRaw || written.length === 1 ? 1 : readString(`"${written}"`).length;
    for (let count = 0; count < length; count++) offsets.push(opening.length + index);
  }
  return [...offsets, opening.length + body.length];
}

/** A byte that is not valid UTF-8 becomes `?`, which preserves the length. */
function decodeBytes(escapes: string): string {
  const bytes = Array.from(escapes.matchAll(BYTE), ([, hex, octal]) =>
    Number.parseInt(hex ?? octal ?? "0", hex ? 16 : 8),
  );
  const text = Buffer.from(bytes).toString("utf8");
  return text.includes("\ufffd") ? bytes.map((byte) => (byte < 128 ? String.fromCharCode(byte) : "?")).join("") : text;
}
