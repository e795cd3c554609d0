// Estimates the SRAM of string literals and array initializers.

import { isCharArray, type Type } from "../sketch/flow/types";
import type { SketchModel } from "../sketch/model";
import { countUtf8Bytes, looksLikeSql } from "../sketch/string-template";
import type { Expression, StringLiteral } from "../sketch/syntax/ast";
import type { BudgetItem } from "./budget";
import type { LiveCode } from "./live-code";

/** A string in SRAM. The linker merges equal strings, and stores a suffix inside the longer string. */
export interface StoredText {
  readonly bytes: number;
  /** Every literal with exactly this text. */
  readonly literals: readonly [StringLiteral, ...StringLiteral[]];
  /** The size of the longest suffix that shares this storage, and would stay in SRAM if this text moved to flash. */
  readonly sharedBytes: number;
}

/** The compiler initializes a smaller local array with instructions instead of a copy. */
const MIN_COPIED_BYTES = 5;
const MAX_LABEL_LENGTH = 40;

export function listStoredTexts(model: SketchModel, live: LiveCode): StoredText[] {
  if (!model.board.literalsInRam) return [];
  const arrayInitializers = new Set<Expression>();
  for (const variable of live.variables) {
    if (variable.storage === "global" || variable.storage === "static")
      findArrayTexts(model, live.getType(variable), variable.initializer, arrayInitializers);
  }
  const literalsByReversedText = new Map<string, [StringLiteral, ...StringLiteral[]]>();
  for (const literal of live.literals) {
    if (arrayInitializers.has(literal)) continue;
    const reversedText = literal.value.split("").reverse().join("");
    if (!literalsByReversedText.get(reversedText)?.push(literal)) literalsByReversedText.set(reversedText, [literal]);
  }
  // With reversed keys, a text sorts directly before a text that ends with it.
  const sorted = [...literalsByReversedText].sort(([a], [b]) => (a < b ? -1 : 1));
  return sorted.flatMap(([reversedText, literals], itemIndex) => {
    if (sorted[itemIndex + 1]?.[0].startsWith(reversedText)) return [];
    const shorter = sorted[itemIndex - 1]?.[0];
    const sharedBytes = shorter !== undefined && reversedText.startsWith(shorter) ? countUtf8Bytes(shorter) + 1 : 0;
    return [{ bytes: countUtf8Bytes(literals[0].value) + 1, literals, sharedBytes }];
  });
}

/** Collects the literals that initialize a char array, since they have no storage of their own. */
function findArrayTexts(
  model: SketchModel,
  type: Type | undefined,
  initializer: Expression | undefined,
  found: Set<Expression>,
): void {
  if (!type || !initializer) return;
  if (initializer.kind === "string" && type.kind === "array") found.add(initializer);
  if (initializer.kind !== "list") return;
  const isAggregate = type.kind === "class" && model.index.getFunctions(type.name).length === 0;
  const fields = isAggregate ? model.program.classes.get(type.name)?.fields : undefined;
  initializer.items.forEach((item, itemIndex) => {
    const field = fields?.[itemIndex];
    const inner = type.kind === "array" ? type.of : field && model.facts.variables.get(field)?.type;
    findArrayTexts(model, isCharArray(type) ? type : inner, item, found);
  });
}

export function listLiteralItems(model: SketchModel, live: LiveCode, texts: readonly StoredText[]): BudgetItem[] {
  const printed = new Set([...model.facts.printedLiterals.values()].flatMap((literals) => [...literals]));
  const items = texts.map(({ bytes, literals: [literal] }): BudgetItem => {
    const label = formatLiteralLabel(model, literal, printed.has(literal));
    return { owner: "literals", label, bytes, span: literal.span };
  });
  return [...items, ...listInitializerItems(model, live)];
}

/** Any literal may be a password, so only the start of a statement or a printed sentence is shown. */
function formatLiteralLabel({ connects }: SketchModel, { value, span }: StringLiteral, isPrinted: boolean): string {
  const isSql = looksLikeSql([{ kind: "literal", text: value, span }]);
  const hasPassword = connects.some(
    ({ password }) => password.known && password.value !== "" && value.includes(password.value),
  );
  if (hasPassword || !(isSql || (isPrinted && /\w \w/.test(value)))) return "A literal";
  const shown = (isSql ? (value.split(/['"]/, 1)[0] ?? "") : value).slice(0, MAX_LABEL_LENGTH);
  return `"${shown.replace(/\s+/g, " ")}${shown.length < value.length ? "…" : ""}"`;
}

/** A local array with an initializer list is copied from a second array, which stays in SRAM. */
function listInitializerItems({ board, facts }: SketchModel, live: LiveCode): BudgetItem[] {
  if (!board.literalsInRam) return [];
  return [...live.variables].flatMap((variable): BudgetItem[] => {
    const { storage, type, initializer, name, span } = variable;
    if (storage !== "local" || type.kind !== "array" || initializer?.kind !== "list") return [];
    const bytes = facts.sizes.get(variable) ?? 0;
    const isCopied =
      initializer.items.length > 1 && initializer.items.every(({ kind }) => kind !== "call" && kind !== "name");
    return isCopied && bytes >= MIN_COPIED_BYTES
      ? [{ owner: "literals", label: `Starting values of ${name}`, bytes, span }]
      : [];
  });
}
