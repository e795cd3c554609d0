import { isTab } from "../../../project/file-kinds";
import type { FunctionOutline, SketchModel } from "../../../sketch/model";
import { getSpanText, getStartPosition, type Span } from "../../../sketch/source";

type Outline = Pick<SketchModel, "sources" | "functions" | "variables">;

const COMMENT = /("(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')|\/\/.*|\/\*[\s\S]*?\*\//g;
const removeComments = (text: string): string => text.replace(COMMENT, (_, literal = " ") => literal);

/** The tabs as one C++ file, as Arduino's tools make it: with a prototype for each function that is used too early. */
export function joinTabs(model: Outline, toCompilerPath: (file: string) => string): string {
  const { main, files } = model.sources;
  const tabs = files
    .filter(({ path }) => isTab(path))
    .sort((a, b) => Number(b.path === main) - Number(a.path === main) || a.path.localeCompare(b.path, "en"));
  const order = ({ file, start }: Span): number => tabs.findIndex(({ path }) => path === file) * 2 ** 32 + start;
  const marker = (span: Span): string =>
    `\n#line ${getStartPosition(model.sources, span).line} ${JSON.stringify(toCompilerPath(span.file))}\n`;
  const users = listTopLevelReferences(model).sort((a, b) => order(a.span) - order(b.span));
  const insertions = model.functions.flatMap((outline) => {
    const prototype = getPrototype(model, outline);
    const user = users.find(({ words }) => words.has(outline.name));
    if (!prototype || !user || order(user.span) >= order(outline.topLevel)) return [];
    const indent = " ".repeat(getStartPosition(model.sources, user.span).column - 1);
    return { at: user.span, text: `${marker(outline.topLevel)}${prototype};${marker(user.span)}${indent}` };
  });
  const joined = tabs.map(({ path, text }) => {
    const here = insertions.filter(({ at }) => at.file === path).sort((a, b) => b.at.start - a.at.start);
    const filled = here.reduce((all, { at, text }) => all.slice(0, at.start) + text + all.slice(at.start), text);
    return `${marker({ file: path, start: 0, end: 0 })}${filled}\n`;
  });
  return `#include <Arduino.h>${joined.join("")}`;
}

function getPrototype({ sources }: Outline, { topLevel, nameSpan, body }: FunctionOutline): string | undefined {
  if (!isTab(topLevel.file) || body.file !== topLevel.file) return undefined;
  const head = removeComments(getSpanText(sources, { ...topLevel, end: body.start })).trim();
  const upToName = removeComments(getSpanText(sources, { ...topLevel, end: nameSpan.end }));
  // Arduino's tools generate no prototype for a member function, or for one with default arguments, either.
  const isPlain = !/[{}#=]/.test(head) && head.includes("(") && !/::\s*~?\w+$/.test(upToName);
  return isPlain && /\S\s*[\s*&]\w+$/.test(upToName) ? head : undefined;
}

/** The declarations at the top of the tabs, with the names that each uses. */
function listTopLevelReferences({
  sources,
  functions,
  variables,
}: Outline): { span: Span; words: ReadonlySet<string> }[] {
  const globals = variables.flatMap(({ scope, span }) => {
    const text = sources.files.find(({ path }) => path === span.file)?.text ?? "";
    const start = Math.max(text.lastIndexOf("\n", span.start), text.lastIndexOf(";", span.start)) + 1;
    const hasItsType = /^\s*[\w:<>][\w\s:<>,*&(]*$/.test(text.slice(start, span.start));
    return scope || !hasItsType ? [] : { file: span.file, start, end: text.indexOf(";", span.end) };
  });
  // A macro may hide a call, so a function uses the names in the macros too.
  const macros = sources.files.flatMap(({ text }) => text.match(/^[ \t]*#[ \t]*define(?:.*\\\r?\n)*.*/gm) ?? []);
  const wordsIn = (text: string): string[] => removeComments(text).match(/\w+/g) ?? [];
  const bodies = new Map(macros.map(wordsIn).map(([, name, ...body]) => [name, body]));
  return [...functions.map(({ topLevel }) => topLevel), ...globals]
    .filter(({ file }) => isTab(file))
    .map((span) => {
      const words = new Set(wordsIn(getSpanText(sources, span)));
      for (const word of words) for (const hidden of bodies.get(word) ?? []) words.add(hidden);
      return { span, words };
    });
}
