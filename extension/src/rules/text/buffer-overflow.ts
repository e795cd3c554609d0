import type { Fix } from "../../base/diagnostic";
import { isAppendOnly } from "../../sketch/append-only";
import type { BufferWrite } from "../../sketch/flow/facts";
import type { SketchModel } from "../../sketch/model";
import { getSourceFile, type TextEdit } from "../../sketch/source";
import { getMaxBytes, getPlaceholders } from "../../sketch/string-template";
import type { Call, Expression } from "../../sketch/syntax/ast";
import { getCalleeName } from "../../sketch/syntax/walk";
import type { Rule, RuleContext, RuleReport } from "../rule";
import { createFix, insertAt, renameCall, replaceSpan } from "../support/edits";
import { checkSizedByLength } from "../support/sized-by-length";

export const bufferOverflow: Rule = {
  id: "buffer-overflow",
  severity: "warning",
  category: "text",
  description:
    "`sprintf`, `strcpy`, `strcat`, `dtostrf`, `itoa` or `toCharArray` can overflow an array or truncate a query. Error if it must. Lengths are UTF-8 bytes, including the NUL terminator. Fixes: resize the array (safe while it fits), or use `snprintf`.",
  check(context) {
    const writes = [...context.model.facts.writes.values()];
    const queryBuffers = new Set(context.model.queries.flatMap(({ send }) => [...send.sources]));
    const reports = writes
      .map((write) => ({ write, report: checkWrite(context, write, queryBuffers.has(write.buffer)) }))
      .filter(({ report }) => report);
    // After the first overflow of a buffer, every later `strcat` overflows it too.
    const first = reports.filter(
      ({ write, report }, itemIndex) =>
        !write.appends ||
        !reports
          .slice(0, itemIndex)
          .some((other) => other.write.buffer === write.buffer && other.report?.severity === report?.severity),
    );
    return [
      ...first.flatMap(({ report }) => report ?? []),
      ...context.model.index.getCalls("toCharArray").flatMap((call) => checkSizedByLength(context.model, call) ?? []),
    ];
  },
};

function checkWrite(context: RuleContext, write: BufferWrite, isQuery: boolean): RuleReport | undefined {
  const { model } = context;
  const { call, buffer, limit, minBytes, widest } = write;
  const capacity = buffer.capacity ?? Infinity;

  const isGrowing = write.appends && write.grows && isAppendOnly(model, buffer);
  // A number of unknown range counts at full width only in a query; elsewhere it is usually an hour or a minute.
  const maxLength = isGrowing ? Infinity : isQuery ? write.maxBytes : write.likelyBytes;
  const isTruncated = limit !== undefined && limit <= capacity;
  const usableBytes = isTruncated ? limit : capacity;
  if (maxLength < usableBytes) return undefined;
  const isCertain = minBytes >= usableBytes;
  const isChecked = model.index.getParent(call)?.kind !== "expression" && getCalleeName(call).startsWith("snprintf");
  if (isTruncated && (!isQuery || (isChecked && !isCertain))) return undefined;

  const { name } = buffer.origin;
  const size =
    minBytes === maxLength
      ? `${minBytes + 1} bytes`
      : isCertain
        ? `at least ${minBytes + 1} bytes`
        : `up to ${maxLength + 1} bytes`;
  const unlimited = isCertain
    ? undefined
    : getPlaceholders(widest).find(
        (placeholder) => placeholder.maxBytes === Infinity && placeholder.trace?.taintSource,
      );
  const subject = isTruncated && limit < capacity ? `${getCalleeName(call)} is told that ${name}` : name;
  let cause = `The text needs ${size} including the NUL terminator, but ${subject} holds ${usableBytes}.`;
  if (isGrowing) cause = `Text is added to ${name} on every pass and never removed, and it holds ${usableBytes} bytes.`;
  else if (unlimited)
    cause = `Nothing limits the length of ${unlimited.label}, and ${name} holds ${usableBytes} bytes.`;
  const effect = isTruncated
    ? `${getCalleeName(call)} ${isCertain ? "cuts" : "can cut"} the query short, and the server gets broken SQL.`
    : `The rest ${isCertain ? "overwrites" : "would overwrite"} other memory, which can corrupt variables or crash the board.`;
  const requiredBytes = isGrowing ? undefined : computeRequiredBytes(model, write);
  let suggestion = isTruncated ? "Check the length first." : "Use snprintf, and check what it returns.";
  if (isGrowing) suggestion = `Empty it first: ${name}[0] = 0;`;
  else if (requiredBytes) suggestion = `Give it ${requiredBytes} bytes.`;
  const assumptions = isCertain ? [] : getPlaceholders(widest).flatMap(({ assumption }) => assumption ?? []);
  return {
    span: call.span,
    severity: isCertain ? "error" : "warning",
    message: [cause, effect, suggestion, ...assumptions.slice(0, 1)].join(" "),
    fixes: [
      requiredBytes ? createResizeFix(context, write, requiredBytes) : undefined,
      createSnprintfFix(model, write),
    ],
  };
}

/** Returns the size that fits every write to the buffer, or undefined if this write is unbounded. */
function computeRequiredBytes({ facts }: SketchModel, { buffer, widest }: BufferWrite): number | undefined {
  if (getMaxBytes(widest) === Infinity) return undefined;
  const sizes = [...facts.writes.values()]
    .filter((write) => write.buffer === buffer)
    .map((write) => getMaxBytes(write.widest));
  return Math.max(...sizes.filter(Number.isFinite)) + 1;
}

function createResizeFix(
  { model, budget }: RuleContext,
  { call, buffer, limit }: BufferWrite,
  requiredBytes: number,
): Fix | undefined {
  const { variable, name } = buffer.origin;
  const capacity = buffer.capacity ?? 0;
  if (variable?.type.kind !== "array") return undefined;
  const edits: (TextEdit | undefined)[] = [];
  if (requiredBytes > capacity) {
    const { span, type } = variable;
    const brackets = /^\s*\[/.exec(getSourceFile(model.sources, span).text.slice(span.end, span.end + 20));
    if (type.length) edits.push(replaceSpan(type.length.span, String(requiredBytes)));
    else edits.push(brackets ? insertAt(span, span.end + brackets[0].length, String(requiredBytes)) : undefined);
  }
  const size = getSizeArgument(call);
  if (limit !== undefined && size && size.kind !== "sizeof") {
    const [target] = call.args;
    edits.push(
      target?.kind === "name" && target.variable === variable ? replaceSpan(size.span, `sizeof(${name})`) : undefined,
    );
  }
  const title = requiredBytes > capacity ? `Resize ${name} to ${requiredBytes} bytes` : `Use all of ${name}`;
  return edits.length > 0 ? createFix(title, requiredBytes - capacity <= budget.withoutRsa.free, ...edits) : undefined;
}

function getSizeArgument(call: Call): Expression | undefined {
  return call.args[getCalleeName(call).startsWith("str") ? 2 : 1];
}

function createSnprintfFix(model: SketchModel, { call, buffer }: BufferWrite): Fix | undefined {
  const [target] = call.args;
  const name = getCalleeName(call);
  if (!name.startsWith("sprintf") || target?.kind !== "name" || target.variable !== buffer.origin.variable)
    return undefined;
  const bounded = name.replace("sprintf", "snprintf");
  return createFix(
    `Use ${bounded}, which cuts the text instead`,
    false,
    renameCall(model, call, bounded),
    insertAt(target.span, target.span.end, `, sizeof(${target.name})`),
  );
}
