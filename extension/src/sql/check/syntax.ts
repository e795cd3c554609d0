// Checks for syntax errors, and for syntax that the schema's server does not support.

import { ERRNO } from "../../protocol/errno";
import type { ParseError } from "../ast";
import { findReservingFlavor } from "../reserved-words";
import { FLAVOR_NAMES, isVersionAtLeast } from "../server-info";
import type { Statement } from "../statement";
import { getTokenRange, isKeyword, isSymbol, type SqlToken } from "../tokens";
import { listNodes } from "../walk";
import { type SqlDiagnostic, type SqlEdit, type SqlHole, type StatementContext, toRange } from "./context";
import { createBacktickFix } from "./fixes";
import { abbreviate, describeUnformattedSpecifier } from "./messages";
import { listQuoteRepairs, listRepairs, type Repair } from "./repairs";

const SYNTAX = { topic: "syntax", severity: "error", errno: ERRNO.syntax } as const;
const TYPOGRAPHIC_QUOTES = /[‘’“”´]/g;
/** Each repair that is tried parses the statement again. */
const MAX_TOKENS_TO_REPAIR = 2000;

/**
 * Checks the statement with `edits` applied. Returns the index of its parse error, or else its count of other errors.
 */
export type Recheck = (
  edits: readonly SqlEdit[],
) => { readonly errorTokenIndex: number } | { readonly errorCount: number };

/** The statement's syntax error. Undefined if it has none, or if a hole or unsupported syntax prevents a decision. */
export function checkSyntax(
  sql: string,
  statement: Statement,
  holes: readonly SqlHole[],
  recheck: Recheck,
): SqlDiagnostic | undefined {
  const { tokens, parseError } = statement;
  const quoteError = checkTypographicQuotes(tokens);
  if (quoteError) return quoteError;
  const unclosed = tokens.find((token) => token.unclosed);
  if (!parseError && !unclosed) return undefined;
  const errorEnd =
    unclosed || !parseError || parseError.tokenIndex === tokens.length || parseError.kind === "unsupported"
      ? Infinity
      : parseError.end;
  if (holes.some((hole) => hole.start < errorEnd && canChangeStructure(hole, tokens))) return undefined;
  const tryRepairs = (repairs: readonly Repair[]): SqlDiagnostic | undefined =>
    tokens.length > MAX_TOKENS_TO_REPAIR ? undefined : chooseRepair(repairs, parseError, recheck);
  const describeError = (token: SqlToken | undefined, cause: string, suggestion: string): SqlDiagnostic => ({
    ...{ ...SYNTAX, isStructural: true, cause, suggestion },
    ...getTokenRange(token ? [token] : tokens.slice(-1)),
  });
  if (unclosed) {
    const suggestion = "Add the missing quote. Inside a string, write a quote twice.";
    return (
      tryRepairs(listQuoteRepairs(tokens)) ??
      describeError(unclosed, `A ${unclosed.text.charAt(0)} in the query is never closed`, suggestion)
    );
  }
  if (!parseError) return undefined;
  const token = tokens[parseError.tokenIndex];
  const open =
    tokens.filter((each) => isSymbol(each, "(")).length - tokens.filter((each) => isSymbol(each, ")")).length;
  if (open !== 0 && !holes.some((hole) => canChangeStructure(hole, tokens))) {
    const cause = `The query has ${Math.abs(open)} more ${open > 0 ? "( than )" : ") than ("}`;
    const repaired = tryRepairs(listRepairs(sql, tokens, parseError));
    return { ...(repaired ?? describeError(token, cause, "")), cause, suggestion: "Balance the parentheses." };
  }
  if (parseError.kind === "unsupported") return undefined;
  const specifier = token?.text === "%" ? /^%[\d.]*l*[disuf]\b/.exec(sql.slice(token.start))?.[0] : undefined;
  if (specifier) {
    const { cause, suggestion } = describeUnformattedSpecifier(specifier);
    return describeError(token, cause, suggestion);
  }
  const expected = parseError.expected === undefined ? "" : `: expected ${parseError.expected}`;
  return (
    tryRepairs(listRepairs(sql, tokens, parseError)) ??
    (token
      ? describeError(
          token,
          `Syntax error at ${abbreviate(token.text)}${expected}`,
          "Check the SQL at and just before this position.",
        )
      : describeError(undefined, `The statement is incomplete${expected}`, "Add the rest of it."))
  );
}

function checkTypographicQuotes(tokens: readonly SqlToken[]): SqlDiagnostic | undefined {
  const edits = tokens
    .filter(({ kind }) => kind === "word")
    .flatMap(({ text, start }) =>
      Array.from(text.matchAll(TYPOGRAPHIC_QUOTES), ({ index, 0: quote }) => ({
        start: start + index,
        end: start + index + 1,
        text: "'",
        quote,
      })),
    );
  const [first] = edits;
  return (
    first && {
      ...{ ...SYNTAX, errno: undefined, ...toRange(first) },
      cause: `The query has the typographic quote ${first.quote}, as word processors and web pages write it, so the server refuses the statement`,
      suggestion: "Type a plain ' instead.",
      fix: { title: "Use plain quotes", edits },
    }
  );
}

/** Whether `hole` may contain quotes, parentheses or clauses. The adjacent tokens can restrict it to one value. */
export function canChangeStructure(hole: SqlHole, tokens: readonly SqlToken[]): boolean {
  if (hole.isFragment) return true;
  if (hole.kind === "integer" || hole.kind === "float" || (hole.kind === "text" && hole.reachableValues.length > 0))
    return false;
  const index = tokens.findLastIndex(({ start }) => start <= hole.start);
  const [before, token, after] = [tokens[index - 1], tokens[index], tokens[index + 1]];
  if (token?.kind === "string" || token?.kind === "name")
    return hole.kind === "sql" ? tokens.some(({ unclosed }) => unclosed) : token.unclosed && !/[,)]/.test(token.text);
  if (isSymbol(after, ".")) return false;
  const isValue = before?.kind === "symbol" && "(,=<>".includes(before.text);
  return !(
    isValue &&
    (isSymbol(after, ",") || isSymbol(after, ")") || isKeyword(after, "WHERE", "AND", "OR", "ORDER", "LIMIT"))
  );
}

function chooseRepair(
  repairs: readonly Repair[],
  parseError: ParseError | undefined,
  recheck: Recheck,
): SqlDiagnostic | undefined {
  let bestRepair: Repair | undefined;
  let minErrorCount = Infinity;
  for (const repair of repairs) {
    const outcome = recheck(repair.edits);
    const getsFurther =
      "errorTokenIndex" in outcome &&
      repair.isIndependent &&
      outcome.errorTokenIndex > (parseError?.tokenIndex ?? 0) + 1;
    const errorCount = "errorCount" in outcome ? outcome.errorCount : getsFurther ? Number.MAX_VALUE : Infinity;
    if (errorCount < minErrorCount) [bestRepair, minErrorCount] = [repair, errorCount];
    if (minErrorCount === 0) break;
  }
  if (!bestRepair) return undefined;
  const { cause, suggestion, title, edits } = bestRepair;
  return { ...SYNTAX, ...toRange(bestRepair), isStructural: true, cause, suggestion, fix: { title, edits } };
}

/** Reports SQL that parses, but that only one server flavor accepts, or neither. */
export function checkDialect({ statement, schema: { server }, isStreamed }: StatementContext): SqlDiagnostic[] {
  const reserved = statement.bareNames.flatMap((name): SqlDiagnostic[] => {
    const flavor = findReservingFlavor(name.text, server);
    if (!flavor) return [];
    const fix = createBacktickFix(name);
    const cause = `${name.text} is a reserved word in ${FLAVOR_NAMES[flavor]}`;
    const suggestion = `Write it in backticks: \`${name.text}\`.`;
    return [
      {
        ...SYNTAX,
        ...toRange(name),
        cause,
        suggestion,
        fix,
        ...(!server && { severity: "info", errno: undefined }),
      },
    ];
  });
  // Later MariaDB versions adopt MySQL syntax, so the features of versions from MariaDB 12 and MySQL 10 on are unknown.
  const isKnown = server && !isVersionAtLeast(server, server.flavor === "mariadb" ? "12" : "10");
  const otherDialect = statement.dialectFeatures
    .filter(({ flavor }) => isKnown && flavor !== server.flavor)
    .map(
      ({ description, flavor, ...range }): SqlDiagnostic => ({
        ...SYNTAX,
        ...range,
        cause: `Only ${FLAVOR_NAMES[flavor]} has ${description}, and the schema is from another server`,
        suggestion: "Write the statement without it.",
      }),
    );
  const placeholders = listNodes(statement.body)
    .filter(({ kind }) => kind === "placeholder" && !isStreamed)
    .map(
      (placeholder): SqlDiagnostic => ({
        ...SYNTAX,
        ...toRange(placeholder),
        cause: "This ? gets no value, because this call sends its text unchanged",
        suggestion: "Put the value in with snprintf, or use MySQL Direct's query(), which takes a value for each ?.",
      }),
    );
  return [...reserved, ...otherDialect, ...placeholders.slice(0, 1)];
}
