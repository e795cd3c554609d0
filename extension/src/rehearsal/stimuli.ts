// The inputs to try until the sketch sends all its queries, and the serial lines with special characters.

import type { StringLiteral } from "../sketch/syntax/ast";
import { getCalleeName } from "../sketch/syntax/walk";
import type { Stimulus, UserInputs } from "./run-types";
import type { SketchUnderTest } from "./sketch-under-test";

/** For a sketch that reads the serial port, when the user has not said what it expects. */
const SYNTHETIC_LINES = [
  ["Alice", "Bob"],
  ["42", "17"],
  ["Alice,42", "Bob,17"],
  ["42,17", "17,42"],
];
const COMPARISONS = /^(strn?(case)?cmp|startsWith|equals(IgnoreCase)?)$/;
const MAX_WORDS = 4;
const WORD_MUTATIONS: readonly ((word: string) => string)[] = [
  (word) => `${word}ë`,
  (word) => `O'${word}`,
  (word) => `${word}"s`,
  (word) => `${word}\\`,
  (word) => word.padEnd(50, "w"),
];

/** The simplest stimulus is first. */
export function listStimuli(sketch: SketchUnderTest, { lines = [] }: UserInputs): Stimulus[] {
  const syntheticLines =
    lines.length === 0 && sketch.readsSerial ? [...SYNTHETIC_LINES, ...inferCommandLines(sketch)] : [];
  return [
    { togglesInputs: false, lines },
    ...syntheticLines.map((each) => ({ togglesInputs: false, lines: each })),
    ...(sketch.hasInputs
      ? [lines, ...syntheticLines.slice(0, 1)].map((each) => ({ togglesInputs: true, lines: each }))
      : []),
  ];
}

/** The words that the sketch compares a text with may be its commands. */
function inferCommandLines({ model: { index } }: SketchUnderTest): string[][] {
  const isCompared = (literal: StringLiteral): boolean => {
    const parent = index.getParent(literal);
    return parent?.kind === "call"
      ? COMPARISONS.test(getCalleeName(parent))
      : parent?.kind === "binary" && parent.operator === "==";
  };
  const words = new Set(index.strings.filter(isCompared).map(({ value }) => value));
  const commands = [...words]
    .filter((word) => /^[a-z]{1,12}[ :=,]?$/i.test(word) && word !== "NULL")
    .slice(0, MAX_WORDS);
  const lines = commands.flatMap((word) =>
    /\W$/.test(word) ? [`${word}Alice`, `${word}42`] : [`${word} Alice`, `${word} Alice 42`, word],
  );
  return lines.length > 0 ? [lines] : [];
}

/** One word is changed at a time, since another may be the command that the sketch looks for. */
export function createSpecialCharacterLines(sketch: SketchUnderTest, { lines }: Stimulus): string[] | undefined {
  if (!sketch.readsSerial) return undefined;
  const baseLines = lines.length > 0 ? lines : ["Alice"];
  const words = baseLines
    .flatMap((line) => Array.from(line.matchAll(/[\p{L}\d]+/gu), (word) => ({ line, word })))
    .slice(0, MAX_WORDS);
  return WORD_MUTATIONS.flatMap((change) =>
    words.map(
      ({ line, word }) => line.slice(0, word.index) + change(word[0]) + line.slice(word.index + word[0].length),
    ),
  );
}
