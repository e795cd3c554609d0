import { posix } from "node:path";
import type { SketchModel } from "../sketch/model";
import { getSpanText, type TextEdit } from "../sketch/source";
import { LIBRARY_DIRECTORY_NAME } from "./destination";
import type { InstallPlan } from "./plan";

/** Arduino does not search a sketch's src/, so a library there must be included by its relative path. */
export function computeIncludeEdits(
  { destination, files, hasSha1Library }: InstallPlan,
  model: SketchModel,
): TextEdit[] {
  if (destination.kind !== "sketch") return [];
  // The bundled sha1.h is empty. It only lets a sketch for the 1.0 connector compile where no other exists.
  const needsSha1Stub = model.dialect === "1.0" && !hasSha1Library;
  return model.includes.flatMap(({ header, found, span }) => {
    if (found === "in-sketch" || !files.has(header) || (header === "sha1.h" && !needsSha1Stub)) return [];
    const path = posix.relative(`/${posix.dirname(span.file)}`, `/src/${LIBRARY_DIRECTORY_NAME}/${header}`);
    const original = getSpanText(model.sources, span);
    const text = original.replace(/[<"][^>"]*[>"]/, `"${path}"`);
    return text === original ? [] : [{ span, text }];
  });
}
