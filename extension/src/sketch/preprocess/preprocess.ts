import { posix } from "node:path";
import type { Board } from "../../targets/boards";
import { createLimitProblem, LIMITS, LimitReachedError } from "../limits";
import type { AnalysisProblem, Include } from "../model";
import type { BuildFlags, SketchSources, SourceFile, Span } from "../source";
import { stripAttributes } from "./attributes";
import { isConditionTrue } from "./condition";
import { findHeader, listCompiledFiles, selectOwnFiles } from "./files";
import { type Comment, mergeSpans, type Token, tokenizeFile } from "./lexer";
import { MacroTable } from "./macros";

export interface Preprocessed {
  readonly tokens: Token[];
  readonly comments: Comment[];
  readonly includes: Include[];
  /** Headers that are named only in branches of `#if` that this board skips. */
  readonly skippedHeaders: string[];
  /** Names in those branches: an edit to the active code may break them. */
  readonly skippedNames: Set<string>;
  readonly identifiers: Set<string>;
  readonly librarySwitches: Set<string>;
  readonly neverInlined: ReadonlySet<string>;
  readonly problems: AnalysisProblem[];
}

interface Branch {
  active: boolean;
  /** Whether no later `#elif` or `#else` may become active. */
  settled: boolean;
}

/** Macros of the Arduino cores that the C++ grammar cannot parse unexpanded. */
const CORE_MACROS = `#define ARDUINO 10819
#define __cplusplus 201103
#define PGM_P const char *
#define va_list void *
#define ISR(vector, ...) void ISR_##vector()
${["IRAM_ATTR", "ICACHE_RAM_ATTR", "ICACHE_FLASH_ATTR", "ARDUINO_ISR_ATTR", "DRAM_ATTR", "EEMEM"].map((name) => `#define ${name}`).join("\n")}
#define RTC_DATA_ATTR volatile
#define RTC_NOINIT_ATTR volatile
`;

/**
 * Joins the sketch into one token stream. All files share one macro table and each header is read once, which is
 * equivalent for headers with include guards.
 */
export function preprocess(sources: SketchSources, board: Board, flags?: BuildFlags): Preprocessed {
  const files = selectOwnFiles(sources);
  const preprocessor = new Preprocessor(files, flags?.includeDirectories ?? []);
  preprocessor.read({ path: "", text: buildPredefinedMacros(board) });
  if (flags) preprocessor.readFlags(flags);
  for (const file of listCompiledFiles(files, sources.main)) preprocessor.read(file);
  const { result } = preprocessor;
  return result.identifiers.has("__attribute__") ? { ...result, ...stripAttributes(result.tokens) } : result;
}

function buildPredefinedMacros(board: Board): string {
  const long = board.intBytes === 2 ? "l" : "";
  const lengths = Object.entries({ 8: "", 16: "", 32: long, 64: "ll" });
  const formats = lengths.flatMap(([bits, length]) => [..."diuxX"].map((c) => `PRI${c}${bits} "${length}${c}"`));
  return (
    CORE_MACROS +
    [...board.macros.map((name) => (name.includes("=") ? name.replace("=", " ") : `${name} 1`)), ...formats]
      .map((line) => `#define ${line}\n`)
      .join("")
  );
}

class Preprocessor {
  readonly result: Preprocessed = {
    tokens: [],
    comments: [],
    includes: [],
    skippedHeaders: [],
    skippedNames: new Set(),
    identifiers: new Set(),
    librarySwitches: new Set(),
    neverInlined: new Set(),
    problems: [],
  };
  private readonly macros = new MacroTable();
  private readonly seen = new Set<SourceFile>();
  private readonly open: SourceFile[] = [];

  private hasConnector = false;

  constructor(
    private readonly files: readonly SourceFile[],
    private readonly includeDirectories: readonly string[],
  ) {}

  readFlags({ defines, undefines, forcedIncludes }: BuildFlags): void {
    for (const { name, value, isKnown } of defines) {
      // A macro that expands to its own name is defined, but has an unknown value.
      const { tokens } = tokenizeFile({ path: "", text: `${name} ${isKnown ? value : name}` });
      this.macros.define(tokens);
      if (tokens[0] && !undefines.includes(tokens[0].text)) this.result.identifiers.add(tokens[0].text);
    }
    for (const name of undefines) this.macros.undefine(name);
    for (const path of forcedIncludes) {
      const file = findHeader(this.files, "", path, this.includeDirectories);
      if (file) this.read(file);
    }
  }

  read(file: SourceFile): void {
    if (this.seen.has(file)) return;
    this.seen.add(file);
    this.open.push(file);
    const { tokens, comments } = tokenizeFile(file);
    for (const comment of comments) this.result.comments.push(comment);
    if (file.path) for (const token of tokens) if (token.kind === "word") this.result.identifiers.add(token.text);
    const branches: Branch[] = [];
    for (let start = 0, end = 1; start < tokens.length; start = end++) {
      const isDirective = tokens[start]?.text === "#";
      while (end < tokens.length && !(tokens[end]?.startsLine && (isDirective || tokens[end]?.text === "#"))) end++;
      const run = tokens.slice(start, end);
      const active = branches.at(-1)?.active ?? true;
      if (!active) for (const token of run) if (token.kind === "word") this.result.skippedNames.add(token.text);
      try {
        if (isDirective) this.handleDirective(run, branches, active);
        else if (active) this.macros.expand(run, this.result.tokens);
      } catch (error) {
        if (!(error instanceof LimitReachedError)) throw error;
        this.reportLimit(`${error.message}. Simplify them`, run[0] as Token);
      }
    }
    this.open.pop();
  }

  private handleDirective([hash, keyword, ...rest]: readonly Token[], branches: Branch[], active: boolean): void {
    const name = rest[0]?.text ?? "";
    const holds = (): boolean =>
      keyword?.text.endsWith("def")
        ? this.macros.has(name) === (keyword.text === "ifdef")
        : isConditionTrue(
            rest,
            this.macros,
            (header) => findHeader(this.files, keyword?.file ?? "", header, this.includeDirectories) !== undefined,
          );
    switch (keyword?.text) {
      case "if":
      case "ifdef":
      case "ifndef":
        branches.push({ active: false, settled: !active });
        enterBranch(branches.at(-1), holds);
        break;
      case "elif":
        enterBranch(branches.at(-1), holds);
        break;
      case "else":
        enterBranch(branches.at(-1), () => true);
        break;
      case "endif":
        branches.pop();
        break;
      case "define":
        if (active) this.macros.define(rest);
        break;
      case "undef":
        if (active) this.macros.undefine(name);
        break;
      case "include":
        this.handleInclude(rest, mergeSpans(hash ?? keyword, rest.at(-1) ?? keyword), active);
    }
  }

  private handleInclude(line: readonly Token[], span: Span, active: boolean): void {
    const spelled = (line[0]?.kind === "word" ? this.macros.expand(line) : line).map(({ text }) => text).join("");
    const path = /^["<]([^">]*)/.exec(spelled)?.[1] ?? "";
    const header = posix.basename(path.replaceAll("\\", "/"));
    if (!active) {
      this.result.skippedHeaders.push(header);
      return;
    }
    const file = findHeader(this.files, span.file, path, this.includeDirectories);
    if (/mysql/i.test(header) && !file) this.recordLibrarySwitches();
    this.result.includes.push({
      header,
      path: posix.join(posix.dirname(span.file), path.replaceAll("\\", "/")),
      span,
      found: file ? "in-sketch" : spelled.startsWith("<") ? "library" : "elsewhere",
    });
    if (!file) return;
    if (this.open.includes(file) && !this.open.slice(this.open.indexOf(file)).some(isGuarded)) {
      this.reportLimit(`${header} ends up including itself. Put "#pragma once" on its first line`, span);
    } else if (this.open.length > LIMITS.includeDepth) {
      this.reportLimit(
        `headers include each other more than ${LIMITS.includeDepth} deep. Include them from the sketch`,
        span,
      );
    } else this.read(file);
  }

  private recordLibrarySwitches(): void {
    if (this.hasConnector) return;
    this.hasConnector = true;
    for (const name of this.macros.names()) if (name.startsWith("MYSQL_DIRECT_")) this.result.librarySwitches.add(name);
  }

  private reportLimit(cause: string, at: Span): void {
    const problem = createLimitProblem(cause, mergeSpans(at, at));
    const { problems } = this.result;
    if (!problems.some(({ message }) => message === problem.message)) problems.push(problem);
  }
}

function enterBranch(branch: Branch | undefined, holds: () => boolean): void {
  if (!branch) return;
  branch.active = !branch.settled && holds();
  branch.settled ||= branch.active;
}

function isGuarded(file: SourceFile): boolean {
  const { tokens } = tokenizeFile(file);
  return tokens.some(({ text }, index) => tokens[index - 1]?.text === "#" && ["pragma", "ifndef", "if"].includes(text));
}
