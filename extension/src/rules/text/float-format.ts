import type { Fix } from "../../base/diagnostic";
import type { FormatUse } from "../../sketch/flow/facts";
import { DEFAULT_DECIMALS, isFloatSpecifier } from "../../sketch/flow/library/format-string";
import type { SketchModel } from "../../sketch/model";
import type { TextEdit } from "../../sketch/source";
import { getCalleeName } from "../../sketch/syntax/walk";
import type { Rule } from "../rule";
import {
  addLines,
  createFix,
  createUniqueName,
  findSourceStatement,
  getSourceText,
  locateInLiteral,
  replaceSpan,
} from "../support/edits";
import { createIncludeEdits } from "../support/includes";

/** dtostrf has no size argument, so a number of unknown range needs space for its type's maximum digits and a sign. */
const MAX_INTEGER_PART_LENGTH = { float: 40, double: 310 };

const WITHOUT_FLOATS = {
  no: 'prints "?"',
  "with-dtostrf":
    "prints nothing unless something links dtostrf or String, which depends on the versions of the core and the libraries",
  "with-flag": "prints nothing unless the board's C runtime has float printf switched on",
} as const;

export const floatFormat: Rule = {
  id: "float-format",
  severity: "error",
  category: "text",
  description:
    "`%f` prints `?` on AVR. Warning on SAMD, STM32 and Teensy LC, unless float `printf` is linked. Fix: formats the number with `dtostrf`.",
  check({ model }) {
    const { board, facts } = model;
    const { printfFloat } = board;
    if (printfFloat === "yes" || (printfFloat !== "no" && linksFloatPrinting(model))) return [];
    const uses = [...facts.formats.values()].filter(({ specifier }) => isFloatSpecifier(specifier));
    return [...new Set(uses.map(({ call }) => call))].map((call) => {
      const callUses = uses.filter((use) => use.call === call);
      return {
        span: call.span,
        severity: printfFloat === "no" ? "error" : "warning",
        message: `On the ${board.name}, ${getCalleeName(call)} has no ${callUses[0]?.specifier.text}: it ${WITHOUT_FLOATS[printfFloat]}, so the number ${printfFloat === "with-dtostrf" ? "can be" : "is"} lost. Turn the number into text with dtostrf, and print that with %s.`,
        fixes: [createDtostrfFix(model, callUses, uses)],
      };
    });
  },
};

/** The object file of `String` refers to dtostrf, so any use of `String` links it too. */
export function linksFloatPrinting({ board, index, identifiers }: SketchModel): boolean {
  if (identifiers.has("asm") || identifiers.has("__asm__")) return true;
  return board.printfFloat === "with-dtostrf" && (index.getCalls("dtostrf").length > 0 || identifiers.has("String"));
}

function createDtostrfFix(
  model: SketchModel,
  callUses: readonly FormatUse[],
  all: readonly FormatUse[],
): Fix | undefined {
  const [first] = callUses;
  const isShared = all.some(
    (use) => !callUses.includes(use) && callUses.some(({ location }) => location?.literal === use.location?.literal),
  );
  const statement = first && findSourceStatement(model, first.call);
  if (
    isShared ||
    !statement ||
    !["expression", "declaration"].includes(statement.kind) ||
    new Set(callUses.map(({ argument }) => argument)).size < callUses.length
  )
    return undefined;
  const usedNames = new Set<string>();
  const lines: string[] = [];
  const edits = callUses.flatMap(({ specifier, location, argument, value }): (TextEdit | undefined)[] => {
    const at = location && locateInLiteral(model, location.literal, location.offset, specifier.text);
    if (!at || !argument || specifier.text.includes("*")) return [undefined];
    const decimals = specifier.precision === undefined ? DEFAULT_DECIMALS : Number(specifier.precision);
    const width = Number(specifier.width) || 1;
    const bounds = value?.kind === "number" && !value.isTypeRangeOnly ? [value.min, value.max] : [Infinity];
    const bytes = value?.kind === "number" && value.type.bytes <= 4 ? 4 : model.board.doubleBytes;
    const maxDigits = MAX_INTEGER_PART_LENGTH[bytes === 8 ? "double" : "float"];
    const integerPartLength = Math.max(
      ...bounds.map((bound) => (Math.abs(bound) < 1e21 ? bound.toFixed(0).length + 1 : maxDigits)),
    );
    const name = createUniqueName(model, `${argument.kind === "name" ? argument.name : "number"}Text`, usedNames);
    lines.push(
      `char ${name}[${Math.max(width, integerPartLength + 1 + decimals) + 1}];`,
      `dtostrf(${getSourceText(model, argument)}, ${specifier.flags.includes("-") ? -width : width}, ${decimals}, ${name});`,
    );
    return [replaceSpan(at, "%s"), replaceSpan(argument.span, name)];
  });
  const isExact = callUses.every(({ specifier }) => /f/i.test(specifier.conversion) && !/[0+]/.test(specifier.flags));
  return createFix(
    "Rewrite with dtostrf",
    isExact,
    createIncludeEdits(model, statement.span, model.board.dtostrfHeader),
    addLines(model, statement, lines),
    ...edits,
  );
}
