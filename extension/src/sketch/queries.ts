// Converts the interpreter's sends to the model's `Query`s.

import { type Cell, createTextPlaceholder } from "./flow/cell";
import type { Facts, Login, SendCall } from "./flow/facts";
import { isString } from "./flow/memory-access";
import { inlineConstants } from "./flow/to-text";
import type { ConnectCall, Query, StaticValue } from "./model";
import {
  getMaxBytes,
  getMinBytes,
  getPlaceholders,
  renderText,
  type StringTemplate,
  type TemplatePart,
} from "./string-template";

/** The variants that a call sends, except that of a buffer that has not been filled yet. */
export function getSentTemplates({ variants }: SendCall): StringTemplate[] {
  const filled = variants.filter((text) => text[0]?.kind === "literal");
  const texts = (filled.length > 0 ? filled : variants).map(inlineConstants);
  // Sort a variant that lacks a value, such as that of an error path, last, since the first is displayed.
  const lacksValue = (text: StringTemplate): boolean =>
    texts.some(
      (other) =>
        other.length > text.length &&
        text.every((part) => other.some(({ span }) => span === part.span)) &&
        getPlaceholders(other).length > getPlaceholders(text).length,
    );
  return texts.length > 1 ? texts.toSorted((a, b) => Number(lacksValue(a)) - Number(lacksValue(b))) : texts;
}

export function buildQueries(facts: Facts, connects: ReadonlyMap<Login, ConnectCall>): Query[] {
  const usedElsewhere = findDatabaseFromAnyUse(facts);
  return [...facts.sends.values()].map((send) => buildQuery(facts, send, connects, usedElsewhere));
}

function buildQuery(
  facts: Facts,
  send: SendCall,
  connects: ReadonlyMap<Login, ConnectCall>,
  usedElsewhere: StaticValue<string> | undefined,
): Query {
  const sources = [...send.sources];
  const texts = getSentTemplates(send).every(({ length }) => length === 0)
    ? [createUnknownTemplate(send)]
    : getSentTemplates(send);
  const logins = [...connects.keys()];
  const login = logins.find(({ connection }) => connection === send.connection) ?? logins[0];
  const connect = login && connects.get(login);
  const buffer = sources.find(
    ({ origin, capacity }) =>
      capacity !== undefined &&
      origin.variable &&
      facts.modifiedVariables.has(origin.parent?.root.origin.variable ?? origin.variable),
  );
  return {
    span: send.site.span,
    variants: [...new Map(texts.map((text) => [renderText(text), withoutTraces(text)])).values()],
    minBytes: Math.min(...texts.map(getMinBytes)),
    maxBytes: Math.max(...texts.map(getMaxBytes)),
    storage: send.isStreamed ? "streamed" : buffer ? "buffer" : classifyStorage(sources[0]),
    buffer: buffer && { name: buffer.origin.name, bytes: buffer.capacity ?? 0, span: buffer.origin.span },
    uncertainty: describeUncertainty(facts, sources, texts),
    database: send.usedDatabase ?? connect?.database ?? usedElsewhere,
    connect,
    send,
  };
}

/** No write to the buffer was found. A missed write is far more likely than an empty statement. */
function createUnknownTemplate({ sources: [source], call }: SendCall): StringTemplate {
  const placeholder = createTextPlaceholder(
    source?.origin.name ?? "the statement",
    call.span,
    (source?.capacity ?? Infinity) - 1,
  );
  return [{ ...placeholder, type: "unknown" }];
}

function describeUncertainty(
  { buffersWrittenAtUnknownOffset }: Facts,
  sources: readonly Cell[],
  texts: readonly StringTemplate[],
): string | undefined {
  const uncertainBuffer = sources.find((cell) => buffersWrittenAtUnknownOffset.has(cell));
  if (uncertainBuffer)
    return `the sketch writes into ${uncertainBuffer.origin.name} at an offset that is known only at run time`;
  const placeholders = texts.flatMap(getPlaceholders);
  if (placeholders.some(({ trace }) => trace?.repeats)) return "a loop builds it";
  return placeholders.some(({ trace }) => trace?.isFragment)
    ? "it has too many parts or variants to analyze"
    : undefined;
}

function classifyStorage(source: Cell | undefined): Query["storage"] {
  if (!source || source.origin.storage === "foreign") return "unknown";
  if (isString(source)) return "string";
  if (source.origin.inFlash) return "flash";
  return source.capacity === undefined || source.origin.storage === "heap" ? "buffer" : "literal";
}

/** A `USE` that is not on every path to a query, or whose name is unknown, may still select its database. */
function findDatabaseFromAnyUse({ sends }: Facts): StaticValue<string> | undefined {
  const use = [...sends.values()].flatMap(getSentTemplates).find((text) => /^\s*USE\b/i.test(renderText(text)));
  if (!use?.[0]) return undefined;
  const name = /^\s*USE\s+`?([\w$]+)`?\s*;?\s*$/i.exec(renderText(use))?.[1];
  return name
    ? { known: true, value: name, span: use[0].span }
    : { known: false, reason: "the sketch chooses it while it runs" };
}

function withoutTraces(text: StringTemplate): StringTemplate {
  return text.map(({ trace: _trace, ...part }) => part as TemplatePart);
}
