import fc from "fast-check";
import type { Analysis, AnalysisInput } from "../../extension/src/analysis/analysis";
import { tokenizeFile } from "../../extension/src/sketch/preprocess/lexer";
import { isReservedEverywhere } from "../../extension/src/sql/reserved-words";

const ALPHABET = [..."abcdefghijklmnopqrstuvwxyz"];
/** The core calls these functions by name. */
const ENTRY_POINTS = /^(setup1?|loop1?|main|yield|serialEvent|operator|BLYNK_\w+)$/;
/** The substitution could turn a shorter name into a keyword. */
const MIN_NAME_LENGTH = 3;

/**
 * Renames the sketch's own variables, fields and functions, and the columns of its schema, by a seeded substitution of
 * letters. Every name keeps its length, so each finding must keep its span.
 */
export function renameIdentifiers(input: AnalysisInput, { model, schema }: Analysis, seed: number): AnalysisInput {
  const [letters] = fc.sample(fc.shuffledSubarray(ALPHABET, { minLength: ALPHABET.length }), { seed, numRuns: 1 });
  const substituteLetter = (letter: string) => {
    const replacement = letters[ALPHABET.indexOf(letter.toLowerCase())];
    return letter < "a" ? replacement.toUpperCase() : replacement;
  };
  const rename = (name: string, names: ReadonlySet<string>) =>
    names.has(name) && name.length >= MIN_NAME_LENGTH ? name.replace(/[a-z]/gi, substituteLetter) : name;
  const identifiers = listOwnIdentifiers(model);
  const tableNames = schema.tables.flatMap(({ name, database }) => [name, database]);
  const columns = new Set(
    schema.tables
      .flatMap((table) => table.columns.map(({ name }) => name))
      .filter((name) => name !== name.toUpperCase() && !isReservedEverywhere(name.toUpperCase()))
      .filter((name) => !tableNames.includes(name))
      // A column that is also written in upper case may be a keyword there.
      .filter((name) => !input.sources.files.some(({ text }) => text.includes(name.toUpperCase()))),
  );
  const renameColumns = (text: string) => text.replace(/(?<![\\%])\b\w+/g, (word) => rename(word, columns));
  const files = input.sources.files.map((file) => {
    const { tokens, comments } = tokenizeFile(file);
    let { text } = file;
    for (const token of [...tokens, ...comments]) {
      const written = text.slice(token.start, token.end);
      const renamed = "kind" in token && token.kind === "word" ? rename(written, identifiers) : renameColumns(written);
      if (renamed !== written) text = text.slice(0, token.start) + renamed + text.slice(token.end);
    }
    return { ...file, text };
  });
  const schemaFiles = input.schemaFiles?.map((file) => ({ ...file, text: renameColumns(file.text) }));
  return { ...input, sources: { ...input.sources, files }, schemaFiles };
}

/** Without the names that a library defines too, such as a variable `query` beside `conn.query()`. */
function listOwnIdentifiers({ program, index }: Analysis["model"]): Set<string> {
  const fields = [...program.classes.values()].flatMap((each) => each.fields);
  const members = [...fields, ...program.functions.filter(({ className }) => className)].map(({ name }) => name);
  const variables = [...program.globals, ...program.functions.flatMap((each) => [...each.locals, ...each.parameters])];
  const isLibraryName = (name: string) =>
    (index.usesMember(name) && !members.includes(name)) ||
    (index.getFunctions(name).length === 0 &&
      (index.freeNames.has(name) ||
        index.getCalls(name).some(({ callee }) => !("variable" in callee && callee.variable))));
  const names = [...variables, ...fields, ...program.functions.filter(({ className }) => !className)].map(
    ({ name }) => name,
  );
  return new Set(names.filter((name) => !ENTRY_POINTS.test(name) && !isLibraryName(name)));
}
