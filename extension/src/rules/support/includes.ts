import type { SketchModel } from "../../sketch/model";
import { getSourceFile, type Span, type TextEdit } from "../../sketch/source";
import { insertAt } from "./edits";

/**
 * Adds the includes that new code at `at` needs: `header`, and Arduino.h outside .ino files, which get it implicitly.
 */
export function createIncludeEdits({ includes, sources }: SketchModel, at: Span, header?: string): TextEdit[] {
  const isTab = /\.(ino|pde)$/i.test(at.file);
  const precedingIncludes = includes.filter(({ span }) =>
    span.file === at.file ? span.start < at.start : isTab && span.file === sources.main,
  );
  const lines = [...(isTab ? [] : ["Arduino.h"]), ...(header ? [header] : [])]
    .filter((path) => !precedingIncludes.some((include) => include.header === path.split("/").at(-1)))
    .map((path) => `#include <${path}>`)
    .join("\n");
  if (!lines) return [];
  const first = precedingIncludes.find(({ span }) => span.file === at.file)?.span;
  const isUnconditional = first && !/#\s*if/.test(getSourceFile(sources, at).text.slice(0, first.start));
  return [isUnconditional ? insertAt(at, first.end, `\n${lines}`) : insertAt(at, 0, `${lines}\n`)];
}
