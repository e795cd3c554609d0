import { usesUtf8 } from "../sketch/charset";
import type { SketchModel, VariableOutline } from "../sketch/model";
import { containsSpan, getSpanText, type Span } from "../sketch/source";
import { getClassRole } from "../targets/classes";
import { type CodeStyle, type CodeTarget, getCodeDialect } from "./code-target";
import { findEnclosingBlock } from "./placement";
import type { InsertionScope } from "./query-function";

/** The scope of standalone code, which is not inserted into a sketch. */
export const EMPTY_SCOPE: InsertionScope = {
  taken: new Set(),
  reusable: new Set(),
  connection: "conn",
  findExistingHelper: () => undefined,
};

export function getCodeTarget(model: SketchModel, style: CodeStyle): CodeTarget {
  const { board, library, dialect = getCodeDialect(library) } = model;
  return { board, library, dialect, style, speaksUtf8: usesUtf8(model) };
}

/** Arduino joins the tabs into one file: the main one, then the others by name. Headers come before them all. */
function isDeclaredBefore(model: SketchModel, span: Span, at: Span, visitedFiles = new Set<string>()): boolean {
  if (span.file === at.file) return span.end <= at.start;
  const isTab = (file: string): boolean => /\.(ino|pde)$/i.test(file);
  if (isTab(span.file))
    return (
      isTab(at.file) && at.file !== model.sources.main && (span.file === model.sources.main || span.file < at.file)
    );
  // Headers may include each other.
  if (visitedFiles.has(span.file)) return false;
  visitedFiles.add(span.file);
  return model.includes.some(
    (include) =>
      span.file.split("/").at(-1) === include.header && isDeclaredBefore(model, include.span, at, visitedFiles),
  );
}

/** The variables that code at `at` can use, the innermost first. */
export function listVisibleVariables(model: SketchModel, at: Span): VariableOutline[] {
  return model.variables
    .filter(
      ({ scope, span }) =>
        (!scope || containsSpan(findEnclosingBlock(model, span)?.span ?? scope, at)) &&
        isDeclaredBefore(model, span, at),
    )
    .toSorted((a, b) => (b.scope?.start ?? -1) - (a.scope?.start ?? -1));
}

function findConnectionVariable(model: SketchModel, at: Span): VariableOutline | undefined {
  const candidates = listVisibleVariables(model, at).filter(
    ({ typeName }) => getClassRole(typeName.replace(/\s*[*&]$/, "")) === "connection",
  );
  const logsIn = ({ name }: VariableOutline): boolean => model.connects.some(({ receiver }) => receiver === name);
  return candidates.find(({ scope }) => scope) ?? candidates.find(logsIn) ?? candidates[0];
}

/** The expression to pass to a function that takes the connection by reference. */
export function getConnectionArgument(model: SketchModel, at: Span): string {
  const connection = findConnectionVariable(model, at);
  if (!connection) return model.connects[0]?.receiver ?? "conn";
  return connection.typeName.endsWith("*") ? `*${connection.name}` : connection.name;
}

/** The scope of a function that is defined at `definitionAt` and called at `at`. */
export function getInsertionScope(model: SketchModel, definitionAt: Span, at: Span): InsertionScope {
  const connection = findConnectionVariable(model, at);
  const isUsable =
    connection && !connection.typeName.endsWith("*") && listVisibleVariables(model, definitionAt).includes(connection);
  const removeWhitespace = (code: string): string => code.replace(/\s+/g, "");
  return {
    taken: model.identifiers,
    reusable: new Set(model.variables.map(({ name }) => name)),
    connection: isUsable ? connection.name : undefined,
    findExistingHelper: (helper) =>
      model.functions.find(
        ({ body, topLevel }) =>
          isDeclaredBefore(model, body, definitionAt) &&
          removeWhitespace(getSpanText(model.sources, topLevel)).endsWith(
            removeWhitespace(helper.signature("").replace(/^[^(]*/, "") + helper.body),
          ),
      )?.name,
  };
}
