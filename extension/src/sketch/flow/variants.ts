// Operations on the alternative templates of one string: concatenation, join and widening.

import {
  getMaxBytes,
  getMinBytes,
  getPlaceholders,
  type Placeholder,
  renderText,
  type StringTemplate,
  type TemplatePart,
} from "../string-template";

/** Above this count, the variants of a string are merged where they differ. */
const MAX_VARIANTS = 12;
/** Above this count, the second half of a template is replaced by one placeholder. */
const MAX_PARTS = 400;

export type Variants = readonly StringTemplate[];

export function concatVariants(left: Variants, right: Variants): Variants {
  const tails = right.length > 1 && left.length * right.length > MAX_VARIANTS ? [mergeTexts(right)] : right;
  return left.flatMap((head) =>
    tails.map((tail) => (head.length + tail.length > MAX_PARTS ? truncateParts(head.concat(tail)) : head.concat(tail))),
  );
}

function truncateParts(text: StringTemplate): StringTemplate {
  const rest = text.slice(MAX_PARTS / 2);
  const placeholders = getPlaceholders(rest);
  const placeholder = widenToPlaceholder([rest]);
  const trace = { ...placeholder.trace, isFragment: true, repeats: placeholders.some((each) => each.trace?.repeats) };
  const assumption = placeholders.find((each) => each.assumption)?.assumption;
  return [
    ...text.slice(0, MAX_PARTS / 2),
    { ...placeholder, label: "the rest", example: undefined, assumption, trace },
  ];
}

/** Whether `text` can change the structure of the SQL that contains it, and not only one value. */
function canChangeSqlStructure(text: StringTemplate): boolean {
  const literals = renderText(text, () => "");
  const hasUnpairedQuote = ["'", '"', "`"].some((quote) => literals.split(quote).length % 2 === 0);
  return hasUnpairedQuote || /[,();]/.test(literals) || getPlaceholders(text).some(({ trace }) => trace?.isFragment);
}

/**
 * Returns `ours` itself when it already covers `theirs`. With `widen`, a text that grew is assumed to grow without
 * limit.
 */
export function joinVariants(ours: Variants, theirs: Variants, widen = false): Variants {
  let result = ours;
  for (const text of theirs) result = withVariant(result, text, widen);
  return result.length > MAX_VARIANTS ? reduceVariants(result) : result;
}

function withVariant(variants: Variants, text: StringTemplate, widen: boolean): Variants {
  for (const [index, known] of variants.entries()) {
    const joined = known === text ? known : widenToCover(known, text, widen);
    if (joined) return joined === known ? variants : variants.with(index, joined);
  }
  const start = widen
    ? variants.find((known) => known.length < text.length && hasSamePrefix(text, known, known.length))
    : undefined;
  if (!start) return [...variants, text];
  const others = variants.filter((known) => !hasSamePrefix(known, start, start.length));
  return [...others, makeOpenEnded(start, text.slice(start.length))];
}

/** `known`, widened to cover a text of the same shape. Undefined when the shapes differ. */
function widenToCover(known: StringTemplate, text: StringTemplate, widen: boolean): StringTemplate | undefined {
  const last = known.at(-1);
  const isOpen = last?.kind === "placeholder" && last.trace?.repeats === true;
  const length = isOpen ? known.length - 1 : known.length;
  if ((!isOpen && text.length !== length) || !hasSamePrefix(text, known, length)) return undefined;
  const parts = known.map((part, index) => {
    if (part.kind === "literal") return part;
    return joinPlaceholders(
      part,
      index < length ? (text[index] as Placeholder) : createRepeatedPlaceholder(text.slice(length), part),
      widen,
    );
  });
  return parts.every((part, index) => part === known[index]) ? known : parts;
}

function hasSamePrefix(text: StringTemplate, start: StringTemplate, length: number): boolean {
  for (let index = 0; index < length; index++) if (!isSamePart(text[index], start[index])) return false;
  return true;
}

function isSamePart(a: TemplatePart | undefined, b: TemplatePart | undefined): boolean {
  if (a === b) return true;
  if (!a || !b || a.span.start !== b.span.start || a.span.file !== b.span.file) return false;
  return a.kind === "literal"
    ? b.kind === "literal" && a.text === b.text
    : b.kind === "placeholder" && a.type === b.type;
}

function joinPlaceholders(ours: Placeholder, theirs: Placeholder, widen: boolean): Placeholder {
  if (ours === theirs) return ours;
  const range = ours.range &&
    theirs.range && {
      min: Math.min(ours.range.min, theirs.range.min),
      max: Math.max(ours.range.max, theirs.range.max),
    };
  const isWider = theirs.maxBytes > ours.maxBytes;
  const taintSource = ours.trace?.taintSource ?? theirs.trace?.taintSource;
  const sensorRead = ours.trace?.sensorRead ?? theirs.trace?.sensorRead;
  const isFragment = ours.trace?.isFragment || theirs.trace?.isFragment;
  const choices = ours.range ? undefined : joinChoices([ours, theirs].flatMap(getKnownTexts));
  const isSame =
    !isWider &&
    choices?.length === ours.choices?.length &&
    theirs.minBytes >= ours.minBytes &&
    range?.min === ours.range?.min &&
    range?.max === ours.range?.max &&
    taintSource === ours.trace?.taintSource &&
    !isFragment === !ours.trace?.isFragment &&
    sensorRead === ours.trace?.sensorRead;
  if (isSame) return ours;
  const widest = isWider ? theirs : ours;
  const keepsGrowing = widen && isWider && !range;
  return {
    ...widest,
    range,
    choices,
    minBytes: Math.min(ours.minBytes, theirs.minBytes),
    maxBytes: keepsGrowing ? Infinity : widest.maxBytes,
    trace: {
      ...widest.trace,
      taintSource,
      sensorRead,
      isFragment,
      isTypeRangeOnly: keepsGrowing ? !taintSource : widest.trace?.isTypeRangeOnly,
    },
  };
}

function getKnownTexts({ choices, example }: Placeholder): readonly string[] {
  return choices ?? (example === undefined ? [] : [example]);
}

function joinChoices(texts: readonly string[]): string[] | undefined {
  const distinct = [...new Set(texts)].slice(0, MAX_VARIANTS);
  return distinct.length > 1 ? distinct : undefined;
}

/** The example and the choices of a placeholder that represents `texts`. */
export function collectExamples(texts: Variants): Pick<Placeholder, "example" | "choices"> {
  const shown = texts.flatMap((text) => {
    const [only] = text;
    if (only?.kind === "placeholder" && text.length === 1) return getKnownTexts(only);
    return getPlaceholders(text).every(({ example }) => example !== undefined)
      ? renderText(text, ({ example = "" }) => example)
      : [];
  });
  return { example: shown[0], choices: joinChoices(shown) };
}

function makeOpenEnded(start: StringTemplate, appended: StringTemplate): StringTemplate {
  const first = appended[0] ?? start.at(-1);
  return first ? [...start, createRepeatedPlaceholder(appended, first)] : start;
}

function createRepeatedPlaceholder(appended: StringTemplate, at: TemplatePart): Placeholder {
  const placeholders = getPlaceholders(appended);
  return {
    kind: "placeholder",
    type: placeholders.length === appended.length ? "text" : "unknown",
    label: "added in a loop",
    span: at.span,
    minBytes: 0,
    maxBytes: Infinity,
    trace: {
      isTypeRangeOnly: true,
      repeats: true,
      isFragment: canChangeSqlStructure(appended),
      taintSource: placeholders.find(({ trace }) => trace?.taintSource)?.trace?.taintSource,
    },
  };
}

/** Merges variants with the same first part, which are usually one statement. If too many remain, merges all. */
function reduceVariants(variants: Variants): Variants {
  const groups: StringTemplate[][] = [];
  for (const text of variants) {
    const group = groups.find(([first]) => isSamePart(first?.[0], text[0]));
    if (group) group.push(text);
    else groups.push([text]);
  }
  if (groups.length <= MAX_VARIANTS * 3) return groups.length === variants.length ? variants : groups.map(mergeTexts);
  const placeholder = mergeIntoPlaceholder(variants);
  return [[{ ...placeholder, minBytes: 0, trace: { ...placeholder.trace, repeats: true } }]];
}

/** One template that covers all `texts`: their common parts, with placeholders between. */
function mergeTexts(texts: Variants): StringTemplate {
  const [first = []] = texts;
  const shared = (parts: readonly (TemplatePart | undefined)[]): TemplatePart | undefined => {
    if (!parts.every((part) => part && isSamePart(part, parts[0]))) return undefined;
    return (parts as TemplatePart[]).reduce((a, b) =>
      a.kind === "placeholder" && b.kind === "placeholder" ? joinPlaceholders(a, b, false) : a,
    );
  };
  if (texts.every(({ length }) => length === first.length)) {
    return first.map(
      (_, index) =>
        shared(texts.map((text) => text[index])) ??
        mergeIntoPlaceholder(texts.map((text) => text.slice(index, index + 1))),
    );
  }
  const shortest = Math.min(...texts.map(({ length }) => length));
  const head: TemplatePart[] = [];
  const tail: TemplatePart[] = [];
  for (const side of [head, tail]) {
    while (head.length + tail.length < shortest) {
      const part = shared(texts.map((text) => text.at(side === head ? head.length : -1 - tail.length)));
      if (!part) break;
      side.push(part);
    }
  }
  return [
    ...head,
    mergeIntoPlaceholder(texts.map((text) => text.slice(head.length, text.length - tail.length))),
    ...tail.reverse(),
  ];
}

function mergeIntoPlaceholder(texts: Variants): Placeholder {
  const placeholder = widenToPlaceholder(texts);
  return { ...placeholder, trace: { ...placeholder.trace, isFragment: texts.some(canChangeSqlStructure) } };
}

/** One placeholder that covers all `texts`, of which at least one is not empty. */
export function widenToPlaceholder(texts: Variants): Placeholder {
  const parts = texts.flat();
  const placeholders = getPlaceholders(parts);
  const example = texts.find((text) => text.length > 0 && getPlaceholders(text).length === 0);
  return {
    kind: "placeholder",
    type: "unknown",
    label: placeholders[0]?.label ?? "one of several texts",
    span: (parts[0] as TemplatePart).span,
    minBytes: Math.min(...texts.map(getMinBytes)),
    maxBytes: Math.max(...texts.map(getMaxBytes)),
    example: example ? renderText(example) : placeholders.find((placeholder) => placeholder.example)?.example,
    choices: collectExamples(texts).choices,
    trace: {
      isTypeRangeOnly: placeholders.some(({ trace }) => trace?.isTypeRangeOnly),
      isFragment: placeholders.some(({ trace }) => trace?.isFragment),
      taintSource: placeholders.find(({ trace }) => trace?.taintSource)?.trace?.taintSource,
    },
  };
}

export function mapPlaceholders(variants: Variants, change: (placeholder: Placeholder) => Placeholder): Variants {
  return variants.map((text) => text.map((part) => (part.kind === "placeholder" ? change(part) : part)));
}

/** Removes the taint from text that the sketch has validated. */
export function markSanitized(variants: Variants): Variants {
  return mapPlaceholders(variants, (placeholder) =>
    placeholder.trace?.taintSource
      ? { ...placeholder, trace: { ...placeholder.trace, taintSource: undefined, isTypeRangeOnly: true } }
      : placeholder,
  );
}

/** An unknown substring of at most `limit` bytes. */
export function widenToSubstring(variants: Variants, limit: number): Variants {
  if (variants.every((text) => text.length === 0)) return variants;
  const placeholder = widenToPlaceholder(variants);
  const isCut = limit < placeholder.maxBytes;
  return [
    [
      {
        ...placeholder,
        type: "text",
        example: undefined,
        choices: undefined,
        minBytes: 0,
        maxBytes: Math.min(placeholder.maxBytes, limit),
        trace: { ...placeholder.trace, isTypeRangeOnly: placeholder.trace?.isTypeRangeOnly || !isCut },
      },
    ],
  ];
}
