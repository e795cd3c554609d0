import type { Fix } from "../../base/diagnostic";
import { ESCAPE_HELPER, formatHelper } from "../../generate/cpp-helpers";
import { isSanitizer } from "../../sketch/flow/library/input-validation";
import { isString } from "../../sketch/flow/memory-access";
import type { SketchModel } from "../../sketch/model";
import type { TextEdit } from "../../sketch/source";
import { isQuoted } from "../../sketch/sql/rendered";
import { getSentSql, type SentSql } from "../../sketch/sql/sent";
import { getPlaceholders, type Placeholder } from "../../sketch/string-template";
import type { Expression } from "../../sketch/syntax/ast";
import { getCalleeName, hasMatchingNode } from "../../sketch/syntax/walk";
import type { Rule } from "../rule";
import {
  addLines,
  createFix,
  createUniqueName,
  findSourceStatement,
  getSourceText,
  insertAt,
  replaceSpan,
} from "../support/edits";

export const unescapedText: Rule = {
  id: "unescaped-text",
  severity: "warning",
  category: "text",
  description:
    "External input reaches SQL unescaped, which allows SQL injection. Any test of its characters counts as validation, correct or not. Fix: sends an escaped copy. The bundled `query()` escapes its values itself.",
  needsWholeSketch: true,
  check: ({ model }) =>
    getSentSql(model).flatMap((sent) =>
      getPlaceholders(sent.text).flatMap((placeholder) => {
        const { taintSource, use } = placeholder.trace ?? {};
        if (!taintSource || isValidated(model, sent, use)) return [];
        const quoted = isQuoted(sent, placeholder);
        const name = use ? getSourceText(model, use) : "Text";
        const suggestion = quoted
          ? "Escape it first."
          : "Convert it to a number first, or escape it and put it in quotes.";
        return [
          {
            span: use?.span ?? sent.send.site.span,
            message: `${name} comes from ${taintSource} and goes into the query unescaped. A quote in it breaks the statement, and allows SQL injection. ${suggestion}`,
            fixes: [quoted && use ? createEscapeFix(model, placeholder, use) : undefined],
          },
        ];
      }),
    ),
};

/** Whether a function on the call stack of the query, or one that uses the text's variable, tests characters. */
function isValidated({ index }: SketchModel, { send }: SentSql, use: Expression | undefined): boolean {
  const isScreenedAt = (node: Expression): boolean => {
    const owner = index.findEnclosingFunction(node);
    return owner !== undefined && isSanitizer(owner);
  };
  return (
    send.stack.some(isSanitizer) ||
    hasMatchingNode(
      use,
      (node) => node.kind === "name" && node.variable !== undefined && index.getUses(node.variable).some(isScreenedAt),
    )
  );
}

/** Inserts an escaped copy before the statement, and leaves the variable unchanged. */
function createEscapeFix(model: SketchModel, placeholder: Placeholder, use: Expression): Fix | undefined {
  const isCString = use.kind === "call" && getCalleeName(use) === "c_str";
  const named = isCString && use.callee.kind === "member" ? use.callee.object : use;
  const cell = named.kind === "name" && named.variable ? model.facts.variables.get(named.variable) : undefined;
  const statement = findSourceStatement(model, use);
  if (!statement || !["expression", "declaration"].includes(statement.kind)) return undefined;
  // A web request's getters are idempotent, so the call can be hoisted unless a condition guards it.
  const isIdempotent =
    named.kind === "call" &&
    /^(arg|value)$/.test(getCalleeName(named)) &&
    !model.facts.callees.has(named) &&
    !hasMatchingNode(statement, ({ kind }) => kind === "conditional");
  if (!cell && !isIdempotent) return undefined;
  const name = cell?.origin.name ?? getSourceText(model, named);
  const copy = createUniqueName(model, `${cell ? name : "text"}Escaped`);
  const swap = replaceSpan(named.span, copy);
  if (!cell || isString(cell) || isCString) {
    const lines = [
      `String ${copy} = ${name};`,
      String.raw`${copy}.replace("\\", "\\\\");`,
      `${copy}.replace("'", "''");`,
    ];
    return createFix(`Escape ${name}`, !isInCase(model, use), addLines(model, statement, lines), swap);
  }
  const helper = ensureEscapeHelper(model, use);
  if (!helper || !Number.isFinite(placeholder.maxBytes)) return undefined;
  const lines = [
    `char ${copy}[${2 * placeholder.maxBytes + 1}];`,
    `${helper.name}(${copy}, sizeof(${copy}), ${name});`,
  ];
  return createFix(`Escape ${name}`, true, helper.edits, addLines(model, statement, lines), swap);
}

/** A `case` without braces cannot declare a String. */
function isInCase(model: SketchModel, use: Expression): boolean {
  const statement = findSourceStatement(model, use);
  const block = statement && model.index.getParent(statement);
  return block !== undefined && model.index.getParent(block)?.kind === "switch";
}

function ensureEscapeHelper(model: SketchModel, use: Expression): { name: string; edits: TextEdit[] } | undefined {
  const owner = model.index.findEnclosingFunction(use);
  const stripWhitespace = (code: string): string => code.replace(/\s+/g, "");
  const existing = model.functions.find(
    ({ body }) =>
      body.file === use.span.file &&
      stripWhitespace(getSourceText(model, { span: body })) === stripWhitespace(ESCAPE_HELPER.body),
  );
  if (existing) return { name: existing.name, edits: [] };
  const first = model.functions.find(({ topLevel }) => topLevel.file === owner?.span.file)?.topLevel;
  const name = createUniqueName(model, ESCAPE_HELPER.name);
  return (
    first && {
      name,
      edits: [insertAt(first, findLeadingCommentStart(model, first), `${formatHelper(ESCAPE_HELPER, name)}\n\n`)],
    }
  );
}

/** Returns the start offset of the comments directly above the span. */
function findLeadingCommentStart(model: SketchModel, { file, start }: TextEdit["span"]): number {
  let top = start;
  for (const comment of model.comments.toReversed()) {
    if (
      comment.file === file &&
      comment.end <= top &&
      /^(\r\n|\r|\n)$/.test(getSourceText(model, { span: { file, start: comment.end, end: top } })) &&
      /^$|[\r\n]/.test(
        getSourceText(model, { span: { file, start: Math.max(comment.start - 1, 0), end: comment.start } }),
      )
    )
      top = comment.start;
  }
  return top;
}
