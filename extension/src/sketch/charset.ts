import type { SketchModel } from "./model";
import { renderText } from "./string-template";

const SETS_UTF8 = /^\s*SET\s+(NAMES|CHARACTER\s+SET)\W+utf8/i;
const usesUtf8ByModel = new WeakMap<SketchModel, boolean>();

/** Whether the compiled code names the bundled library's latin1 character set. */
export function usesLatin1({ index }: SketchModel): boolean {
  return index.freeNames.has("MYSQL_LATIN1");
}

/**
 * Whether the connection's character set is UTF-8. Otherwise it is latin1, the stock libraries' default, with one byte
 * per character.
 */
export function usesUtf8(model: SketchModel): boolean {
  const isUtf8 =
    usesUtf8ByModel.get(model) ??
    ((model.library.id === "bundled" && !usesLatin1(model)) ||
      model.queries.some(({ variants }) => variants.some((text) => SETS_UTF8.test(renderText(text)))));
  usesUtf8ByModel.set(model, isUtf8);
  return isUtf8;
}
