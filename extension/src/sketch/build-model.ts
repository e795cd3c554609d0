// Builds the sketch model in three steps: preprocess, parse and lower, interpret.

import { type Board, UNO } from "../targets/boards";
import { getLargestCandidate, withSram } from "../targets/find-board";
import { type Dialect, type InstalledConnector, LIBRARIES, type LibraryId } from "../targets/libraries";
import { buildConnectCall } from "./connects";
import { detectDialect, detectLibrary, selectVisibleConnectors } from "./detect-library";
import { withFlagReasons } from "./flag-reasons";
import type { Facts } from "./flow/facts";
import { interpretSketch } from "./flow/run";
import { formatType } from "./flow/types";
import { type BoardGuess, guessBoard } from "./guess-board";
import { createLimitProblem } from "./limits";
import type { AnalysisProblem, ConnectCall, Include, SketchModel, VariableOutline } from "./model";
import { type Preprocessed, preprocess } from "./preprocess/preprocess";
import { buildQueries } from "./queries";
import type { BuildFlags, SketchSources, Span } from "./source";
import { lowerProgram } from "./syntax/lower-program";
import { ProgramIndex } from "./syntax/program-index";

const OMITTED_FILES_MESSAGE =
  "it has too many files or folders, so some were not read. Move libraries out of the sketch's folder";

export interface ModelInput {
  readonly sources: SketchSources;
  /** Whether `sources` lacks files of the sketch, because reading stopped at a limit. */
  readonly hasOmittedFiles?: boolean;
  readonly flags?: BuildFlags;
  /** Undefined when the project selects no board. It is then inferred from the source, with the Uno as the default. */
  readonly board?: Board;
  /** Overrides the SRAM of an inferred board. */
  readonly sramBytes?: number;
  /** Undefined to detect the library from the includes and from `installed`. */
  readonly library?: LibraryId;
  readonly installed?: readonly InstalledConnector[];
  /** Connectors that the project's build will download. */
  readonly declaredDependencies?: readonly LibraryId[];
}

interface ParsedSketch {
  readonly preprocessed: Preprocessed;
  readonly dialect: Dialect | undefined;
  readonly tokenCount: number;
  readonly lowered: ReturnType<typeof lowerProgram>;
  readonly index: ProgramIndex;
}

function parseForBoard(board: Board, { sources, flags }: ModelInput): ParsedSketch {
  const preprocessed = preprocess(sources, board, flags);
  const dialect = detectDialect(preprocessed);
  // Skip parsing a program that uses no MySQL library, unless it has setup(): a query may be about to be inserted.
  const tokens = dialect || preprocessed.identifiers.has("setup") ? preprocessed.tokens : [];
  const lowered = lowerProgram(tokens);
  return { preprocessed, dialect, tokenCount: tokens.length, lowered, index: new ProgramIndex(lowered.program) };
}

function parseWithBoardDetection(input: ModelInput): ParsedSketch & BoardGuess {
  const { board: selectedBoard, sramBytes } = input;
  if (selectedBoard)
    return {
      ...parseForBoard(selectedBoard, input),
      board: selectedBoard,
      evidence: undefined,
      largestCandidate: getLargestCandidate(selectedBoard),
    };
  const asUno = parseForBoard(UNO, input);
  const { board, evidence, largestCandidate } = guessBoard(
    asUno.preprocessed,
    asUno.dialect,
    asUno.lowered.program,
    asUno.index,
  );
  const applySram = (each: Board): Board => (sramBytes ? withSram(each, sramBytes) : each);
  const parsed = board === UNO ? asUno : parseForBoard(board, input);
  return {
    ...parsed,
    board: applySram(board),
    evidence,
    largestCandidate: largestCandidate && applySram(largestCandidate),
  };
}

/** Never throws on bad source text. `loadParser` must have finished. */
export function buildModel(input: ModelInput): SketchModel {
  const { sources, flags, library: libraryId, installed = [], declaredDependencies = [] } = input;
  const { preprocessed, dialect, tokenCount, lowered, index, board, evidence, largestCandidate } =
    parseWithBoardDetection(input);
  const { includes, comments, identifiers, skippedNames, librarySwitches } = preprocessed;
  const available = [
    ...selectVisibleConnectors(installed, includes).map((copy) => copy.library),
    ...declaredDependencies,
  ];
  const library = libraryId ? LIBRARIES[libraryId] : detectLibrary(preprocessed, dialect, available);
  const { program } = lowered;
  const { facts, problems } = interpretSketch({ sources, program, index, board, library, dialect }, tokenCount);
  const connects = new Map(
    [...facts.logins.values()].map((login) => [
      login,
      withFlagReasons(buildConnectCall(sources, index, facts, login), flags),
    ]),
  );
  const inSourceOrder = (a: { span: Span }, b: { span: Span }): number =>
    Number(b.span.file === sources.main) - Number(a.span.file === sources.main) ||
    a.span.file.localeCompare(b.span.file, "en") ||
    a.span.start - b.span.start;
  return {
    sources,
    board,
    boardEvidence: evidence,
    largestCandidateBoard: largestCandidate,
    library,
    dialect,
    librarySwitches,
    includes,
    problems: [
      ...(input.hasOmittedFiles
        ? [createLimitProblem(OMITTED_FILES_MESSAGE, { file: sources.main, start: 0, end: 0 })]
        : []),
      ...preprocessed.problems,
      ...lowered.problems,
      ...problems,
      ...findMissingHeaders(includes, [...connects.values()]),
    ],
    connects: [...connects.values()].sort(inSourceOrder),
    network: facts.network,
    queries: buildQueries(facts, connects).sort(inSourceOrder),
    functions: program.functions
      .filter(({ name }) => name)
      .map(({ name, nameSpan, body, topLevel }) => ({ name, nameSpan, body: body.span, topLevel })),
    strings: index.strings.map(({ value, spelled }) => ({ kind: "literal", text: value, span: spelled })),
    variables: buildVariableOutlines(facts),
    identifiers,
    commentedSql: extractCommentedSql(comments),
    comments,
    skippedNames,
    neverInlined: preprocessed.neverInlined,
    program,
    index,
    facts,
  };
}

function buildVariableOutlines({ variables }: Facts): VariableOutline[] {
  return [...variables]
    .filter(([{ storage, name }]) => name && storage !== "field" && storage !== "enumerator")
    .map(([{ name, span, owner }, { type }]) => ({ name, typeName: formatType(type), span, scope: owner?.body.span }));
}

/**
 * A quoted include that is not found usually belongs to a library. It is reported if its name suggests credentials, or
 * if a login uses an undefined name.
 */
function findMissingHeaders(includes: readonly Include[], connects: readonly ConnectCall[]): AnalysisProblem[] {
  const absent = includes.filter(({ found }) => found === "elsewhere");
  const hasMissingName = connects.some(({ host, port, user, password }) =>
    [host, port, user, password].some((setting) => !setting.known && setting.missingName !== undefined),
  );
  const credentialHeaders = absent.filter(({ header }) =>
    /secret|credential|passw|config|setting|private|login|^(env|keys?|defines?)\./i.test(header),
  );
  const missing =
    credentialHeaders.length > 0 || !hasMissingName
      ? credentialHeaders
      : absent.filter(({ header }) => !/mysql|sha1|^(SPI|Wire|Arduino|Ethernet|WiFi)/i.test(header));
  return missing.map(({ header, span }) => ({
    kind: "missing-header",
    span,
    message: `${header} is not in the sketch's folder, so what it defines is unknown. Add the file, unless it belongs to a library.`,
  }));
}

/** Runs of `//` lines count as one comment. Prose before the SQL is dropped. */
function extractCommentedSql(comments: SketchModel["comments"]): string[] {
  const blocks: string[] = [];
  comments.forEach(({ file, start, text }, commentIndex) => {
    const previous = comments[commentIndex - 1];
    const continues = previous?.file === file && start - previous.end <= 12;
    blocks.push(`${continues ? blocks.pop() : ""}\n${text.replace(/^[ \t]*\*+/gm, "")}`);
  });
  return blocks.flatMap((block) =>
    /\bCREATE\s+TABLE\b/i.test(block)
      ? block
          .split(/(?=\bCREATE\s+(?:TABLE|DATABASE)\b|\bUSE\s+\S+;)/i)
          .slice(1)
          .map((part) => part.split(/;[ \t]*$/m, 1)[0])
          .join(";\n")
      : [],
  );
}
