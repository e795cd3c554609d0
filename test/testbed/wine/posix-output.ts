import type { Wine } from "./wine";

const toForwardSlashes = (path: string): string => path.replaceAll("\\", "/");

/**
 * Converts the paths in a command's `output` under Wine to POSIX form, so that one test serves both.
 * Of relative paths, only diagnostic locations change: a backslash in an `#include` must still fail a test.
 */
export function toPosixOutput(wine: Wine, output: string): string {
  const text = (value: string): string => wine.fromWindows(value).replace(/^[^\n:"]+(?=:\d+:)/gm, toForwardSlashes);
  try {
    const report = JSON.parse(output, (key, value) => {
      if (typeof value !== "string") return value;
      return key === "file" ? toForwardSlashes(text(value)) : text(value);
    });
    return `${JSON.stringify(report, undefined, 2)}\n`;
  } catch {
    return text(output);
  }
}
