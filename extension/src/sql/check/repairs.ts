// Proposes small edits for a statement that does not parse. The edit that works gives the cause and the quick fix.

import type { ParseError } from "../ast";
import { isReservedEverywhere } from "../reserved-words";
import { getTokenEnd, getTokenRange, isKeyword, isSymbol, type SqlToken } from "../tokens";
import type { SqlDiagnostic, SqlFix } from "./context";
import { createBacktickFix, createInsertEdit, createQuoteEdits, createQuoteFix } from "./fixes";
import { abbreviate, QUOTE_SUGGESTION } from "./messages";
import { findClosestName } from "./similar-names";

export interface Repair extends SqlFix, Pick<SqlDiagnostic, "start" | "end" | "cause" | "suggestion"> {
  /** Whether the repair is valid even if the statement has another parse error later. */
  readonly isIndependent?: boolean;
}

const KEYWORDS =
  "SELECT INSERT UPDATE DELETE REPLACE CALL INTO VALUES FROM WHERE SET ORDER GROUP LIMIT JOIN AND OR BY DESC ASC LIKE BETWEEN INTERVAL DUPLICATE HAVING DISTINCT IGNORE USE WITH".split(
    " ",
  );
const UNITS = "SECOND MINUTE HOUR DAY WEEK MONTH YEAR".split(" ");
const INSERTABLE_KEYWORDS = ["VALUES", "SET", "FROM", "BY", "WHERE", "AND", "INTERVAL", "KEY", "UPDATE", "INTO"];
/** The parser may accept a wrong word as a name or alias, and fail up to this many tokens later. */
const MAX_LOOKBEHIND = 3;

export function listRepairs(sql: string, tokens: readonly SqlToken[], parseError: ParseError): Repair[] {
  const indexes = Array.from({ length: MAX_LOOKBEHIND + 1 }, (_, distance) => parseError.tokenIndex - distance).filter(
    (index) => index >= 0,
  );
  const strategies = [
    repairKeyword,
    quoteReservedName,
    removeStrayToken,
    replaceWithAnd,
    insertComma,
    quoteIrregularName,
    quoteBareText,
    insertToken,
  ];
  return strategies.flatMap((strategy) =>
    indexes.flatMap((index) => strategy(tokens, index, sql, index === parseError.tokenIndex)),
  );
}

type RepairStrategy = (tokens: readonly SqlToken[], index: number, sql: string, isErrorToken: boolean) => Repair[];

function replaceToken(token: SqlToken, text: string): Pick<Repair, "start" | "end" | "edits"> {
  return { ...getTokenRange([token]), edits: [{ ...getTokenRange([token]), text }] };
}

/** Splits a keyword from a word that it is joined to, or corrects a misspelled keyword. */
const repairKeyword: RepairStrategy = (tokens, index) => {
  const token = tokens[index];
  if (token?.kind !== "word" || isReservedEverywhere(token.text.toUpperCase())) return [];
  const { text } = token;
  const upper = text.toUpperCase();
  const correction = findClosestName(text, [...KEYWORDS, ...UNITS]);
  const typoRepairs =
    correction && correction !== upper
      ? [
          {
            ...replaceToken(token, correction),
            title: `Change it to ${correction}`,
            cause: `${text} is not an SQL keyword`,
            suggestion: `Write ${correction}.`,
          },
        ]
      : [];
  const splitOffsets = KEYWORDS.flatMap((word) =>
    upper === word
      ? []
      : [
          ...(upper.endsWith(word) ? [text.length - word.length] : []),
          ...(upper.startsWith(word) ? [word.length] : []),
        ],
  );
  const spaceRepairs = splitOffsets.map((offset) => ({
    ...getTokenRange([token]),
    edits: [createInsertEdit(token.start + offset, " ")],
    title: "Add the space",
    cause: `A space is missing in ${text}`,
    suggestion: "Add it: C++ joins strings without a space.",
  }));
  // `HOURS` and `WHEREE` are more likely typos than two joined words.
  return /^[a-z]+$/i.test(text) ? [...typoRepairs, ...spaceRepairs] : [...spaceRepairs, ...typoRepairs];
};

const quoteReservedName: RepairStrategy = (tokens, index) => {
  const token = tokens[index];
  if (token?.kind !== "word" || !isReservedEverywhere(token.text.toUpperCase())) return [];
  const next = tokens[index + 1];
  const isClause = KEYWORDS.includes(token.text.toUpperCase());
  const isIndependent = next?.kind === "symbol" && ",)=".includes(next.text);
  if (isClause && !next && !isKeyword(tokens[index - 1], "FROM", "BY", "INTO")) return [];
  if (isClause && !isIndependent && next?.kind === "word" && !isReservedEverywhere(next.text.toUpperCase())) return [];
  return [
    {
      ...getTokenRange([token]),
      ...createBacktickFix(getTokenRange([token])),
      cause: `${token.text} is a reserved word, and cannot be used as an unquoted name`,
      suggestion: `Write it in backticks: \`${token.text}\`.`,
      isIndependent,
    },
  ];
};

const removeStrayToken: RepairStrategy = (tokens, index, sql, isErrorToken) => {
  const token = tokens[index];
  const previous = tokens[index - 1];
  if (!token) return [];
  if (token.text === "(" && previous?.kind === "word" && isErrorToken) {
    const gap = { start: getTokenEnd(previous), end: token.start };
    const cause = `${previous.text} is a function only if the ( follows without a space`;
    if (gap.end > gap.start)
      return [
        {
          ...getTokenRange([previous]),
          edits: [{ ...gap, text: "" }],
          title: "Remove the space",
          cause,
          suggestion: "Remove the space.",
        },
      ];
  }
  if (token.kind === "string" && /^.[\w$ ]+.$/.test(token.text) && isErrorToken) {
    const isNumber = /^\d+$/.test(token.text.slice(1, -1));
    const range = getTokenRange([token]);
    const description = isNumber
      ? {
          title: "Remove the quotes",
          cause: "A number is expected here, not a string",
          suggestion: "Remove the quotes.",
        }
      : {
          title: "Put it in backticks",
          cause: `In these quotes ${token.text} is a string, but a name is expected here`,
          suggestion: "Write a name without quotes, or in backticks.",
        };
    return [{ ...range, ...description, edits: createQuoteEdits(range, isNumber ? "" : "`"), isIndependent: true }];
  }
  const isRemovable = token.kind === "symbol" || isKeyword(token, ...KEYWORDS, "TABLE");
  if (!isRemovable) return [];
  const tokenName = token.text === "," ? "comma" : token.text;
  const isLast =
    token.text === "," &&
    (!tokens[index + 1] || isSymbol(tokens[index + 1], ")") || isKeyword(tokens[index + 1], ...KEYWORDS));
  const isAdjacent = /\w/.test(sql[token.start - 1] ?? "") && /\w/.test(sql[getTokenEnd(token)] ?? "");
  // Without its hyphen, `my-db` would be another name.
  if (isAdjacent && token.text !== ",") return [];
  const cause = isLast ? "A comma follows the last item of a list" : `The ${tokenName} does not belong here`;
  return [
    {
      ...replaceToken(token, isAdjacent ? " " : ""),
      title: `Remove the ${tokenName}`,
      cause,
      suggestion: "Remove it.",
    },
  ];
};

const replaceWithAnd: RepairStrategy = (tokens, index) => {
  const token = tokens[index];
  const followsWhere = tokens.slice(0, index).some((each) => isKeyword(each, "WHERE"));
  if (!token || !followsWhere || (token.text !== "," && !isKeyword(token, "WHERE"))) return [];
  const cause = `Conditions are joined with AND or OR, not with ${token.text === "," ? "a comma" : "a second WHERE"}`;
  return [{ ...replaceToken(token, " AND "), title: "Change it to AND", cause, suggestion: "Write AND." }];
};

const insertComma: RepairStrategy = (tokens, index) => {
  const [previous, token] = [tokens[index - 1], tokens[index]];
  if (!previous || !token || (previous.kind === "symbol" && previous.text !== ")")) return [];
  const edits = [createInsertEdit(getTokenEnd(previous), ",")];
  const cause = `A comma is missing before ${abbreviate(token.text)}`;
  return [{ ...getTokenRange([token]), edits, title: "Add the comma", cause, suggestion: "Add it." }];
};

/** The tokens of the list item at `index`. `ends` has the symbols that delimit an item. */
function findItemTokens(tokens: readonly SqlToken[], index: number, ends: string): readonly SqlToken[] {
  const isEnd = (token: SqlToken | undefined): boolean =>
    !token ||
    token.kind === "string" ||
    token.kind === "name" ||
    (token.kind === "symbol" ? ends.includes(token.text) : isKeyword(token, ...KEYWORDS));
  let [from, to] = [index, index];
  while (!isEnd(tokens[from - 1])) from--;
  while (!isEnd(tokens[to])) to++;
  return to > index ? tokens.slice(from, to) : [];
}

const quoteIrregularName: RepairStrategy = (tokens, index, sql, isErrorToken) => {
  const run = isErrorToken ? findItemTokens(tokens, index, "(),.=<>") : [];
  if (run.length < 2) return [];
  const range = getTokenRange(run);
  const name = sql.slice(range.start, range.end);
  const cause = `A name with a space or a special character, such as ${abbreviate(name)}, must be quoted`;
  return [{ ...range, ...createBacktickFix(range), cause, suggestion: "Put it in backticks." }];
};

const quoteBareText: RepairStrategy = (tokens, index, sql, isErrorToken) => {
  const run = isErrorToken ? findItemTokens(tokens, index, "(),=<>") : [];
  if (run.length === 0) return [];
  const range = getTokenRange(run);
  const cause = `${abbreviate(sql.slice(range.start, range.end))} is text but has no quotes around it`;
  return [{ ...range, ...createQuoteFix(range), cause, suggestion: QUOTE_SUGGESTION }];
};

const insertToken: RepairStrategy = (tokens, index) => {
  const [previous, token] = [tokens[index - 1], tokens[index]];
  if (!previous) return [];
  const start = token?.start ?? getTokenEnd(previous);
  return [")", "(", "=", ...INSERTABLE_KEYWORDS].map((text) => ({
    ...getTokenRange([token ?? previous]),
    edits: [createInsertEdit(start, /\w/.test(text) ? `${getTokenEnd(previous) === start ? " " : ""}${text} ` : text)],
    title: `Add the ${text}`,
    cause: `${text} is missing ${token ? `before ${abbreviate(token.text)}` : "at the end"}`,
    suggestion: "Add it.",
  }));
};

/** Repairs for an unclosed quote. The mistake may be at any string of the statement. */
export function listQuoteRepairs(tokens: readonly SqlToken[]): Repair[] {
  return tokens.flatMap((token, index): Repair[] => {
    if (token.kind !== "string" && token.kind !== "name") return [];
    const quote = token.text.charAt(0);
    const end = getTokenEnd(token);
    const next = tokens[index + 1];
    const isApostrophe = !token.unclosed && next?.kind === "word" && next.start === end && /\w.$/.test(token.text);
    const doubled = {
      start: end - 1,
      end,
      edits: [createInsertEdit(end, quote)],
      title: "Write the quote twice",
      cause: `This ${quote} ends the string too early`,
      suggestion: "Inside a string, write a quote twice.",
    };
    const cause = `A ${quote} in the query is never closed`;
    const offset = token.text.slice(1).search(/\s*[,)]|\s+(WHERE|AND|OR|FROM|SET|VALUES|ORDER|LIMIT)\b|;?$/i) + 1;
    const closed = {
      start: token.start,
      end: token.start + 1,
      edits: [createInsertEdit(token.start + offset, quote)],
      title: "Add the closing quote",
      cause,
      suggestion: "Add the missing quote.",
    };
    const previous = tokens[index - 1];
    const isAdjacent = previous && previous.kind !== "symbol" && getTokenEnd(previous) === token.start;
    const opened = isAdjacent
      ? [
          {
            ...closed,
            edits: [createInsertEdit(previous.start, quote)],
            title: "Add the opening quote",
            cause: `This ${quote} closes a string that was never opened`,
          },
        ]
      : [];
    return [...(isApostrophe ? [doubled] : []), ...opened, closed];
  });
}
