import type { JSX } from "preact";
import type { MemoryAction, MemoryView, SourceLink } from "../../extension/src/language-service/memory/view";
import type { ViewProps } from "../shared/mount";

export type Props = ViewProps<MemoryView, MemoryAction>;

export const STATUS_CLASSES = { fits: "pass", doubtful: "warn", fails: "fail" } as const;

export function formatBytes(count: number, unmeasured = false): string {
  const digits = count.toLocaleString("en-US", { useGrouping: Math.abs(count) >= 10_000 });
  return `${unmeasured ? "≈\u00a0" : ""}${digits.replace("-", "−")}\u00a0B`;
}

export function SpanLink({ link, send }: { link: SourceLink | undefined } & Pick<Props, "send">): JSX.Element | null {
  if (!link) return null;
  return (
    <button type="button" class="link location" onClick={() => send({ kind: "reveal", span: link.span })}>
      {link.label}
    </button>
  );
}
