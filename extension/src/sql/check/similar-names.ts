import { distance } from "fastest-levenshtein";

/** The Levenshtein distance, except that two swapped letters count as one edit. */
function getEditDistance(a: string, b: string): number {
  const edits = distance(a, b);
  return edits === 2 && [...a].sort().join("") === [...b].sort().join("") ? 1 : edits;
}

/** The entry of `choices` of which `name` is most likely a misspelling. */
export function findClosestName(name: string, choices: readonly string[]): string | undefined {
  const lowerName = name.toLowerCase();
  let best: string | undefined;
  let allowed = lowerName.length > 5 ? 2 : Number(lowerName.length > 2);
  for (const choice of choices) {
    if (Math.abs(choice.length - lowerName.length) > allowed) continue;
    const found = getEditDistance(lowerName, choice.toLowerCase());
    if (found > allowed) continue;
    best = choice;
    allowed = found - 1;
  }
  return best;
}

/** Like `findClosestName`, but also matches a longer or shorter form: `temp` for `temperature`. */
export function findSimilarName(name: string, choices: readonly string[]): string | undefined {
  const lowerName = name.toLowerCase();
  const overlaps = (choice: string): boolean =>
    Math.min(choice.length, lowerName.length) > 2 &&
    (choice.toLowerCase().includes(lowerName) || lowerName.includes(choice.toLowerCase()));
  return findClosestName(name, choices) ?? choices.find(overlaps);
}
