import type { LiteralPart, TemplatePart } from "../../string-template";
import { createTextPlaceholder } from "../cell";
import { createNumberPlaceholder, toText } from "../to-text";
import { createNumber, NO_TYPICAL_VALUES, type Value } from "../values";
import { writeText } from "./c-strings";
import { type LibraryCall, lookUpEntry } from "./library-call";

const FIELDS: Readonly<Record<string, readonly [label: string, min: number, max: number]>> = {
  Y: ["year", 1971, 2037],
  y: ["year", 0, 37],
  m: ["month", 1, 12],
  d: ["day", 1, 28],
  H: ["hour", 0, 23],
  I: ["hour", 1, 12],
  M: ["minute", 0, 59],
  S: ["second", 0, 59],
};
const SHORT_FORMS: Readonly<Record<string, string>> = {
  F: "%Y-%m-%d",
  T: "%H:%M:%S",
  X: "%H:%M:%S",
  R: "%H:%M",
  D: "%m/%d/%y",
  x: "%m/%d/%y",
};
const MAX_OTHER_FIELD_BYTES = 24;

export function evaluateStrftime(call: LibraryCall): Value | undefined {
  const { interpreter, name, args } = call;
  const [buffer, size, format] = args;
  if (name !== "strftime" || !buffer || !format) return undefined;
  const expand = (part: LiteralPart, pattern: string): TemplatePart[] =>
    (pattern.match(/%.?|[^%]+/gs) ?? []).flatMap((piece): TemplatePart[] => {
      const letter = piece.startsWith("%") && piece !== "%%" ? piece.slice(1) : undefined;
      if (letter === undefined) return [{ kind: "literal", text: piece.replace("%%", "%"), span: part.span }];
      const short = lookUpEntry(SHORT_FORMS, letter);
      if (short) return expand(part, short);
      const [label, min, max] = lookUpEntry(FIELDS, letter) ?? [];
      if (label === undefined || min === undefined)
        return [createTextPlaceholder(piece, part.span, MAX_OTHER_FIELD_BYTES)];
      const value = createNumber(interpreter.types.int, min, max, { typicalValues: NO_TYPICAL_VALUES });
      return [
        { ...createNumberPlaceholder(interpreter, value, format.at, call.call, { width: 2, padding: "0" }), label },
      ];
    });
  const formats = toText(interpreter, format.value, format.at);
  const texts = formats.map((text) =>
    text.flatMap((part) => (part.kind === "literal" ? expand(part, part.text) : [part])),
  );
  return writeText(call, buffer.value, texts, { size: size?.value });
}
