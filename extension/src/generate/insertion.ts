// Turns a query plan into edits of an existing sketch, or into standalone code.

import type { SketchModel, VariableOutline } from "../sketch/model";
import { getSourceFile, type Span, type TextEdit } from "../sketch/source";
import { type CodeStyle, type CodeTarget, formatSendCall } from "./code-target";
import { formatSampleLiteral } from "./cpp-types";
import type { Argument } from "./function-writer";
import {
  EMPTY_SCOPE,
  getCodeTarget,
  getConnectionArgument,
  getInsertionScope,
  listVisibleVariables,
} from "./insertion-scope";
import { formatComment, wrapList, wrapLiterals } from "./layout";
import { NameScope, toCamelCase, toSnakeCase } from "./names";
import {
  createDefinitionEdit,
  createStatementEdit,
  findLineEnd,
  getCodePosition,
  getPlacement,
  getPlacementNear,
  isLibraryHeader,
} from "./placement";
import { formatPlanSql, type GenerationError, getPlanParameters, type QueryPlan } from "./plan";
import { generateQueryFunction, type QueryFunction } from "./query-function";
import type { SelectedSql } from "./selected-sql";

/** `progmem` generates only the statement, as a constant. */
export type CodeForm = CodeStyle | "progmem";

export interface InsertionRequest {
  readonly plan: QueryPlan;
  readonly form: CodeForm;
  /** The cursor, or the selection to replace. */
  readonly at: Span;
  /** A string or a comment at `at` stays, and the definition goes near it. Bare SQL must be masked in the model. */
  readonly origin?: SelectedSql["origin"];
}

export interface Insertion {
  /** Non-overlapping edits, all in the file of `at`. */
  readonly edits: readonly TextEdit[];
  /** The name of the new function or constant. */
  readonly name: string;
  readonly notes: readonly string[];
}

/** Inserts the definition at file scope and, if the cursor is inside a function, a call at the cursor. */
export function insertQueryCode(
  model: SketchModel,
  { plan, form, at, origin = "bare" }: InsertionRequest,
): Insertion | GenerationError {
  const keepsText = origin !== "bare";
  const replacesText = !keepsText && at.start < at.end;
  if (replacesText && getCodePosition(model, at) === "expression") {
    return {
      problem:
        "The selected SQL is inside a C++ expression, where a function call cannot replace it. Put it in quotes, or on a line of its own.",
    };
  }
  const { definitionAt, enclosing } = (keepsText ? getPlacementNear : getPlacement)(model, at);
  const replacesSelection = !keepsText && !enclosing && definitionAt === at.start;
  const definitionSpan = replacesSelection ? at : { ...at, start: definitionAt, end: definitionAt };
  const removals = replacesText && !replacesSelection && !enclosing ? [{ span: at, text: "" }] : [];
  const sketchTarget = getCodeTarget(model, form === "progmem" ? "buffer" : form);
  // A statement that the sketch already has keeps the character set that it is sent in.
  const target = origin === "string" ? { ...sketchTarget, speaksUtf8: true } : sketchTarget;
  if (form === "progmem") {
    const { name, lines } = generateProgmemConstant(plan, target, model.identifiers);
    const edit = enclosing
      ? createStatementEdit(model, at, enclosing, lines)
      : createDefinitionEdit(model, definitionSpan, lines.join("\n"));
    return { edits: [...removals, edit], name, notes: plan.notes };
  }
  const scope = getInsertionScope(model, definitionSpan, enclosing ? at : definitionSpan);
  const query = generateQueryFunction(plan, target, scope);
  if ("problem" in query) return query;
  const connection = scope.connection ? [] : [getConnectionArgument(model, at)];
  const call = generateCall(query, connection, listVisibleVariables(model, at));
  const headers = model.dialect || form !== "streamed" ? query.headers : ["MySQL_Direct.h", ...query.headers];
  const edits = [
    ...createIncludeEdits(model, definitionSpan, headers),
    ...removals,
    createDefinitionEdit(model, definitionSpan, keepsText ? addUsageComment(query, call) : query.code),
    ...(enclosing ? [createStatementEdit(model, at, enclosing, call)] : []),
  ];
  return { edits, name: query.name, notes: query.notes };
}

function generateProgmemConstant(
  plan: QueryPlan,
  target: CodeTarget,
  taken: Iterable<string>,
): { name: string; lines: string[] } {
  const name = new NameScope(taken).claim(toSnakeCase(`${plan.verb} ${plan.subject} sql`).toUpperCase());
  const usage =
    getPlanParameters(plan).length > 0
      ? `Only MySQL Direct can fill in each ?: conn.query_P(${name}, ...)`
      : `Send it with ${formatSendCall(target.dialect, target.dialect === "1.0" ? "conn" : "cursor", name, true)}.`;
  return {
    name,
    lines: [
      ...formatComment(usage),
      ...wrapLiterals(`static const char ${name}[] PROGMEM = `, formatPlanSql(plan), ";"),
    ],
  };
}

/** Each argument is the value from the user's SQL, else a visible variable with the column's name, else a sample. */
function generateCall(
  query: QueryFunction,
  connection: readonly string[],
  visible: readonly VariableOutline[],
): string[] {
  const formatArgument = ({ name, parameter, value }: Argument): string => {
    if (parameter.source?.expression) return parameter.source.expression;
    const variable = visible.find((candidate) => toCamelCase(candidate.name) === toCamelCase(parameter.name));
    const expression =
      variable && !parameter.source && parameter.example === undefined && toArgument(variable, value.kind === "text");
    return expression || `/* ${name} */ ${formatSampleLiteral(parameter.type, value, parameter.example)}`;
  };
  return [
    ...wrapList(`if (!${query.name}(`, [...connection, ...query.arguments.map(formatArgument)], ")) {"),
    `  Serial.println(F("${query.name} failed."));`,
    "}",
  ];
}

function toArgument({ name, typeName }: VariableOutline, expectsText: boolean): string | undefined {
  if (expectsText)
    return typeName === "String" ? `${name}.c_str()` : /^char\s*(\*|\[\d*\])$/.test(typeName) ? name : undefined;
  return /\b(bool(ean)?|byte|word|short|int|long|unsigned|float|double|u?int\d+_t)$/.test(typeName) ? name : undefined;
}

/** New includes follow the library's include, whose preceding `#define` options they may need too. */
function createIncludeEdits(model: SketchModel, definitionSpan: Span, headers: readonly string[]): TextEdit[] {
  const missing = headers.filter(
    (header) => !model.includes.some((include) => include.header === header.split("/").at(-1)),
  );
  if (missing.length === 0) return [];
  const lines = missing.map((header) => `#include <${header}>`).join("\n");
  const library = model.includes.findLast(
    ({ header, span }) =>
      isLibraryHeader(header) && span.file === definitionSpan.file && span.start < definitionSpan.start,
  );
  const offset = library ? findLineEnd(getSourceFile(model.sources, definitionSpan).text, library.span.start) : 0;
  return [{ span: { ...definitionSpan, start: offset, end: offset }, text: library ? `\n${lines}` : `${lines}\n` }];
}

/** Code to copy into a sketch whose connection is called `conn`. */
export function generateStandaloneCode(
  plan: QueryPlan,
  form: CodeForm,
  base: Pick<CodeTarget, "board" | "library" | "dialect">,
): Pick<QueryFunction, "code" | "notes"> | GenerationError {
  const target: CodeTarget = {
    ...base,
    style: form === "progmem" ? "buffer" : form,
    speaksUtf8: base.library.id === "bundled",
  };
  if (form === "progmem") return { code: generateProgmemConstant(plan, target, []).lines.join("\n"), notes: [] };
  const query = generateQueryFunction(plan, target, EMPTY_SCOPE);
  if ("problem" in query) return query;
  const includes = query.headers.map((header) => `#include <${header}>\n`).join("");
  return {
    code: `${includes}${includes && "\n"}${addUsageComment(query, generateCall(query, [], []))}`,
    notes: query.notes,
  };
}

function addUsageComment({ code, arguments: values }: QueryFunction, call: readonly string[]): string {
  const hasText = values.some(({ value }) => value.kind === "text");
  const heading = `// Call it like this${hasText ? ", with text that is not escaped" : ""}:`;
  return [code, "", heading, ...call.map((line) => `// ${line}`)].join("\n");
}
