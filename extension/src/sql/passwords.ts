// Finds the tokens of a statement that may be passwords.

import type { SqlRange } from "./ast";
import { isReservedEverywhere } from "./reserved-words";
import { COMPARISONS, findDestinations } from "./resolve/destinations";
import { getFunctionName } from "./resolve/expression-types";
import { findProcedure, findTable, type Schema } from "./schema/schema";
import { parseStatements, type Statement } from "./statement";
import type { Tokens } from "./token-list";
import { getIdentifier, isKeyword, isSymbol, type SqlToken } from "./tokens";
import { getFirstSelect, isFunctionCall, listNodes, type TreeNode } from "./walk";

const PASSWORD_WORD =
  /^(\w*(password|passwd|passwort|passphrase|passcode|pwd)|(user|db|wifi)?(pass|pw)|psw|pswd|psk|secret|senha|contrase[nñ]a|kennwort|wachtwoord|mdp|has[lł]o|sandi|[sş]ifre)$/;
/** Suffixes after which a name still denotes a password: `password_hash`, but not `password_changed`. */
const FORM_WORD = /^(hash(ed)?|md|sha|enc(rypted)?|plain|text|user|usuario|old|new|key)$/;
const COMPARING = new Set([...COMPARISONS, ..."LIKE IN REGEXP BETWEEN := STRCMP".split(" ")]);

export function isPasswordName(name: string | undefined): boolean {
  if (name?.toLowerCase() === "authentication_string") return true;
  const words =
    name
      ?.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
      .toLowerCase()
      .match(/\p{L}+/gu) ?? [];
  return PASSWORD_WORD.test(words.findLast((word) => !FORM_WORD.test(word)) ?? "");
}

export function isPasswordIdentifier(token: SqlToken): boolean {
  return isPasswordName(token.kind === "variable" ? token.text : getIdentifier(token));
}

/** The tokens, in order, that are an account's password, or are stored in or compared with a password column. */
export function findPasswordTokens(sql: string, schema: Schema): SqlToken[] {
  const found = parseStatements(sql).flatMap((statement) => {
    const { tokens } = statement;
    const targetNames = listTargetNames(statement, schema);
    const accountPasswords = findAccountPasswords(tokens);
    if (accountPasswords.length === 0 && !tokens.some(isPasswordIdentifier) && !targetNames.some(isPasswordName))
      return [];
    const getTokensIn = ({ start, end }: SqlRange): Tokens =>
      tokens.filter((token) => start <= token.start && token.start < end);
    const ranges = [
      ...findComparedPasswords(statement, getTokensIn),
      ...findStoredPasswords(statement, targetNames, schema),
    ];
    const passwords = [
      ...accountPasswords,
      ...ranges.map(getTokensIn).flatMap(findValueTokens),
      ...(accountPasswords.length > 0 ? [] : findUnparsedValues(statement)),
    ];
    // A quote inside the password inverts the quoting of all that follows.
    const first = Math.min(...passwords.map(({ start }) => start));
    return tokens.at(-1)?.unclosed ? tokens.filter(({ start }) => start >= first) : passwords;
  });
  return [...new Set(found)].sort((a, b) => a.start - b.start);
}

/** The password is not always the next string: `SET PASSWORD FOR 'a' = 'b'`, `BY 'a' REPLACE 'b'`. */
function findAccountPasswords(tokens: Tokens): SqlToken[] {
  const from = tokens.findIndex(
    (token, index) =>
      isKeyword(token, "IDENTIFIED") || (isKeyword(token, "PASSWORD") && isKeyword(tokens[index + 1], "FOR")),
  );
  const isValue = (token: SqlToken, index: number): boolean =>
    token.kind === "string" || (isKeyword(tokens[index - 1], "BY", "AS") && !isKeyword(token, "RANDOM", "PASSWORD"));
  return from < 0 ? [] : tokens.filter((token, index) => index > from && isValue(token, index));
}

/** The columns or parameters that receive the values of an INSERT or a CALL, in order. */
function listTargetNames({ body, tables: [target], procedure }: Statement, schema: Schema): string[] {
  if (body.kind === "insert" && body.columns) return body.columns.map(({ name }) => name.text);
  const table = body.kind === "insert" && target ? findTable(schema, target) : undefined;
  return (procedure ? findProcedure(schema, procedure)?.parameters : table?.columns)?.map(({ name }) => name) ?? [];
}

/** Each comparison with a password, inside any function, and each value with a password's alias or variable name. */
function findComparedPasswords({ body }: Statement, getTokensIn: (range: SqlRange) => Tokens): SqlRange[] {
  return listNodes(body).flatMap((node): SqlRange[] => {
    if (node.kind === "set")
      return node.settings.flatMap(({ name, value }) => (value && isPasswordName(name) ? value : []));
    if (node.kind === "select")
      return node.items.flatMap(({ alias, value }) => (isPasswordName(alias?.text) ? value : []));
    if (isFunctionCall(node) && /^(OLD_)?PASSWORD$/.test(getFunctionName(node))) return [node];
    const operator = node.kind === "operation" ? node.operator : isFunctionCall(node) ? getFunctionName(node) : "";
    const isPassword = (each: TreeNode): boolean =>
      (each.kind === "column" || each.kind === "variable") && getTokensIn(each).some(isPasswordIdentifier);
    const sides = (COMPARING.has(operator) || operator === "CASE") && "args" in node ? node.args : [];
    const holdsPassword = (side: TreeNode): boolean =>
      listNodes(side, (each) => each.kind !== "operation" || !COMPARING.has(each.operator)).some(isPassword);
    return sides.some(holdsPassword) ? [node] : [];
  });
}

/** The values that go to a password column or parameter. */
function findStoredPasswords(statement: Statement, targetNames: readonly string[], schema: Schema): SqlRange[] {
  const { body } = statement;
  const selected = body.kind === "insert" && body.query && getFirstSelect(body.query)?.items.map(({ value }) => value);
  const rows = selected
    ? [selected]
    : body.kind === "insert"
      ? body.rows.map(({ values }) => values)
      : body.kind === "call"
        ? [body.args]
        : [];
  // If the counts differ, any value may be the password.
  const shifted = targetNames.some(isPasswordName)
    ? rows.filter(({ length }) => length !== targetNames.length).flat()
    : [];
  const stored = findDestinations(statement, schema).filter(
    ({ use, name }) => (use === "stored" || use === "passed") && isPasswordName(name),
  );
  return [...shifted, ...stored.map(({ value }) => value)];
}

/** Invalid and truncated statements are displayed too. After the parse error, any value may be the password. */
function findUnparsedValues({ tokens, parseError, kind }: Statement): SqlToken[] {
  if (!parseError) return [];
  // A word after a string, or a second word, is first parsed as an alias.
  const from = kind === "ddl" ? 0 : Math.max(1, parseError.tokenIndex - 1);
  return tokens.filter((token, index) => {
    const isCompared = ["=", "<", ">"].some((symbol) => isSymbol(tokens[index + 1], symbol));
    const isValue =
      token.kind === "string" ||
      (kind !== "ddl" && !isCompared && !isPasswordIdentifier(token) && isUnquotedValue(tokens, index));
    return index >= from && isValue;
  });
}

/** A number, or a word that may be text whose quotes were forgotten. */
function isUnquotedValue(tokens: Tokens, index: number): boolean {
  const token = tokens[index];
  const isName =
    [".", "(", "}"].some((symbol) => isSymbol(tokens[index + 1], symbol)) || isSymbol(tokens[index - 1], ".");
  return (
    token?.kind === "number" || (token?.kind === "word" && !isName && !isReservedEverywhere(token.text.toUpperCase()))
  );
}

/** The strings among `tokens`. Without any, the password is a number, or text whose quotes were forgotten. */
function findValueTokens(tokens: Tokens): SqlToken[] {
  const strings = tokens.filter(({ kind }) => kind === "string");
  const [first, last] = [strings[0], strings.at(-1)];
  const column = tokens.length > 1 ? tokens.find(isPasswordIdentifier) : undefined;
  const isBetween = ({ start }: SqlToken): boolean => !first || !last || (start > first.start && start < last.start);
  return tokens.filter(
    (token, index) =>
      token.kind === "string" || (token !== column && isBetween(token) && isUnquotedValue(tokens, index)),
  );
}
