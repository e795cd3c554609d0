import type { JSX } from "preact";

const SYMBOLS = { pass: "✓", warn: "!", fail: "✕", skip: "–", wait: "" };

/** Shows a status as a symbol, so that it does not depend on color alone. */
export function StatusIcon({ status, label }: { status: keyof typeof SYMBOLS; label: string }): JSX.Element {
  return (
    <span class={`mark ${status}`} role="img" aria-label={label} title={label}>
      {SYMBOLS[status]}
    </span>
  );
}
