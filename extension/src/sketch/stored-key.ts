import { getSpanText, type SketchSources, type Span } from "./source";
import type { Call } from "./syntax/ast";

/** The array that a sketch gives to `set_server_key()`. */
export interface StoredKey {
  /** The span of the array's initializer, or of the call when that is not found. */
  readonly span: Span;
  /** Undefined unless the initializer is a list of integer literals. */
  readonly bytes: readonly number[] | undefined;
}

export function readStoredKey(sources: SketchSources, call: Call): StoredKey {
  const [argument] = call.args;
  const list = argument?.kind === "name" ? argument.variable?.initializer : undefined;
  const items = list && /^\{([\s\w,]*?),?\s*\}$/.exec(getSpanText(sources, list.span))?.[1]?.split(",");
  if (!list || !items?.every((item) => /^(0x[\da-f]+|0|[1-9]\d*)$/i.test(item.trim()))) {
    return { span: call.span, bytes: undefined };
  }
  return { span: list.span, bytes: items.map(Number) };
}
