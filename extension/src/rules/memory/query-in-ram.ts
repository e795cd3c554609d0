import type { Budget } from "../../memory/budget";
import type { SketchModel } from "../../sketch/model";
import { getSourceFile, type TextEdit } from "../../sketch/source";
import { countUtf8Bytes, looksLikeSql, type StringTemplate } from "../../sketch/string-template";
import type { StringLiteral, Variable } from "../../sketch/syntax/ast";
import { getCalleeName } from "../../sketch/syntax/walk";
import type { Rule, RuleReport } from "../rule";
import { createFix, getSourceText, replaceSpan } from "../support/edits";
import { moveLiteralToFlash, planFlashAccess } from "../support/flash-access";

/** The linker shares shorter literals, such as `", "`, so moving them saves almost nothing. */
const MIN_LITERAL_BYTES = 8;

export const queryInRam: Rule = {
  id: "query-in-ram",
  severity: "info",
  category: "memory",
  description:
    "SQL literals occupy SRAM on AVR and ESP8266. Safe fix: `PROGMEM`, `F()` or `PSTR()`, unless a use needs the text in SRAM.",
  check({ model, budget }) {
    if (!model.board.literalsInRam) return [];
    const seen = new Set<StringLiteral>();
    return model.queries
      .flatMap(({ send }) => send.variants)
      .flatMap((text) => {
        const literals = findLiteralsInRam(model, text).filter((literal) => !seen.has(literal) && seen.add(literal));
        return literals[0] ? [reportLiterals(model, budget, literals[0], literals)] : [];
      });
  },
};

function findLiteralsInRam({ index, facts }: SketchModel, text: StringTemplate): StringLiteral[] {
  if (text[0]?.kind !== "literal") return [];
  const literals = text.flatMap((part) => (part.kind === "literal" && part.trace ? [part.trace.literal] : []));
  return [...new Set(literals)].filter((literal, itemIndex) => {
    const parent = index.getParent(literal);
    const variable = index.findInitializedVariable(literal);
    const callee = parent?.kind === "call" ? getCalleeName(parent) : undefined;
    const isInFlash =
      callee === "F" || callee === "PSTR" || (variable && facts.variables.get(variable)?.origin.inFlash);
    // After the first literal, text from a variable or a `%s` is a value, not SQL.
    const isSql = itemIndex === 0 || (!variable && (callee === undefined || /^(strn?cat|concat|String)$/.test(callee)));
    return (
      !isInFlash &&
      isSql &&
      (countUtf8Bytes(literal.value) >= MIN_LITERAL_BYTES || (itemIndex === 0 && looksLikeSql(text)))
    );
  });
}

function reportLiterals(
  model: SketchModel,
  budget: Budget,
  first: StringLiteral,
  literals: readonly StringLiteral[],
): RuleReport {
  const bytes = literals.reduce((sum, { value }) => sum + countUtf8Bytes(value) + 1, 0);
  const moves = literals
    .map((literal) => ({ literal, edits: moveToFlash(model, literal) }))
    .filter(({ edits }) => edits);
  const savesBytes = countFreedBytes(
    model,
    budget,
    moves.map(({ literal }) => literal),
  );
  const shortTitle = "Move to PROGMEM";
  const title = `${shortTitle}${savesBytes > 0 ? ` (saves ${savesBytes} bytes)` : ""}`;
  const fix = moves.length > 0 ? createFix(title, true, ...moves.map(({ edits }) => edits)) : undefined;
  return {
    span: first.span,
    message: `This SQL takes ${bytes} of the ${model.board.name}'s ${model.board.sramBytes} bytes of SRAM for as long as the sketch runs. Keep it in flash with PROGMEM.`,
    fixes: [fix && { ...fix, shortTitle, savesBytes }],
  };
}

/** A text leaves SRAM only if every copy moves, and one that the linker drops frees nothing. */
function countFreedBytes({ index }: SketchModel, { items, texts }: Budget, moved: readonly StringLiteral[]): number {
  const arrays = moved
    .map((literal) => index.findInitializedVariable(literal))
    .filter((each) => each?.type.kind === "array");
  return [
    ...items.filter(({ span }) => arrays.some((array) => array?.span === span)).map(({ bytes }) => bytes),
    ...texts
      .filter(({ literals }) => literals.every((literal) => moved.includes(literal)))
      .map(({ bytes, sharedBytes }) => bytes - sharedBytes),
  ].reduce((sum, bytes) => sum + bytes, 0);
}

function moveToFlash(model: SketchModel, literal: StringLiteral): TextEdit[] | undefined {
  const variable = model.index.findInitializedVariable(literal);
  if (variable && variable.type.kind !== "name") return moveVariable(model, variable, literal);
  // A literal inside a larger macro has no source range of its own to wrap.
  return /^(\w+|\w*"[\s\S]*["\w])$/.test(getSourceText(model, literal)) &&
    (literal.span.start === literal.spelled.start || isWholeMacro(model, literal))
    ? moveLiteralToFlash(model, literal)
    : undefined;
}

function isWholeMacro(model: SketchModel, literal: StringLiteral): boolean {
  const parent = model.index.getParent(literal);
  return parent !== undefined && parent.span.end - parent.span.start > literal.span.end - literal.span.start;
}

/** Rewrites the declaration and every use. Undefined if any use needs the text in SRAM. */
function moveVariable(model: SketchModel, variable: Variable, literal: StringLiteral): TextEdit[] | undefined {
  const { name, declaration, storage, isSoleDeclarator: alone } = variable;
  const isDeclaredTwice = model.program.globals.some((other) => other !== variable && other.name === name);
  if (
    !alone ||
    isDeclaredTwice ||
    !["global", "static", "local"].includes(storage) ||
    model.facts.modifiedVariables.has(variable) ||
    model.skippedNames.has(name)
  )
    return undefined;
  const head = { ...declaration, end: literal.span.start };
  const written = /^(static\s+)?(?:const\s+|constexpr\s+)?char\b[^=]*=(\s*)$/.exec(
    getSourceFile(model.sources, head).text.slice(head.start, head.end),
  );
  const readings = model.index.getUses(variable).map((use) => {
    if (model.index.getParent(use)?.kind === "sizeof")
      return variable.type.kind === "array" && !variable.type.length ? [] : undefined;
    return getSourceText(model, use) === name ? planFlashAccess(model, use)?.edits : undefined;
  });
  if (!written || !readings.every((edits) => edits !== undefined)) return undefined;
  const isStatic = written[1] !== undefined || storage !== "global";
  return [
    replaceSpan(head, `${isStatic ? "static " : ""}const char ${name}[] PROGMEM =${written[2]}`),
    ...readings.flat(),
  ];
}
