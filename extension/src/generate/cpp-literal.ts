const ESCAPES: Readonly<Record<string, string>> = { '"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/**
 * Converts `text` to a quoted C++ literal of its UTF-8 bytes, independent of the file's encoding. Octal escapes end
 * after three digits, so unlike hexadecimal ones they cannot consume the next character.
 */
export function toCppString(text: string): string {
  const escaped = text.replace(/["\\]|(?<=\?)\?|(?<=\*)\/|[^ -~]/gu, (character) => {
    if (character === "?") return "\\?";
    return ESCAPES[character] ?? Array.from(Buffer.from(character), toOctalEscape).join("");
  });
  return `"${escaped}"`;
}

function toOctalEscape(byte: number): string {
  return `\\${byte.toString(8).padStart(3, "0")}`;
}

/** Escapes `text` so that a printf format prints it unchanged. */
export function escapePrintfFormat(text: string): string {
  return text.replaceAll("%", "%%");
}

/** Converts `text` to a one-line `//` comment body that cannot continue on the next line or end a block comment. */
export function toCommentText(text: string): string {
  return text
    .replace(/[\p{C}\p{Z}]+/gu, " ")
    .replace(/(?<=[*?])(?=\/)|(?<=\/)(?=\*)|(?<=\?)(?=\?)/g, " ")
    .trim()
    .replace(/\\$/, "\\.");
}
