import type { SourceFile } from "../sketch/source";
import { formatCreateUser, formatGrants } from "../sql/account";
import { CLIENT_HINT, formatClientCommand } from "../sql/client-command";
import { hasForeignKey, quoteQualifiedName } from "../sql/schema/schema";
import { quoteIdentifier } from "../sql/tokens";
import { toCppString } from "./cpp-literal";
import { type Login, type SketchOptions, suggestSketchName } from "./sketch-options";

export const SECRETS_FILE = "arduino_secrets.h";
export const SCHEMA_FILE = "schema.sql";
export const IGNORE_FILE = ".gitignore";

const PASSWORD_MACRO = "SECRET_DB_PASSWORD";

/** MySQL allows 32 characters in a user's name. */
const USER_STEM_LENGTH = 27;

/** Generates every file of a new sketch except the .ino file. */
export function generateSupportFiles(options: SketchOptions): SourceFile[] {
  const generatedLogin = generateLogin(options);
  const login = {
    user: options.login?.user ?? generatedLogin.user,
    password: options.login?.password ?? generatedLogin.password,
  };
  const createFile = (path: string, lines: readonly string[]): SourceFile => ({ path, text: `${lines.join("\n")}\n` });
  return [
    createFile(SECRETS_FILE, formatSecretsFile(options, login)),
    createFile(SCHEMA_FILE, [...formatTableSql(options), ...formatAccountInstructions(options, login)]),
    ...options.board.fqbns.slice(0, 1).map((fqbn) => createFile("sketch.yaml", [`default_fqbn: ${fqbn}`])),
    createFile(IGNORE_FILE, ["# Contains the passwords.", SECRETS_FILE]),
  ];
}

/** The user name is random too, because an existing account of the same name would keep its password. */
function generateLogin({ verb, table, random }: SketchOptions): Login {
  const bytes = Buffer.from(random);
  return {
    user: `${suggestSketchName(verb, table.name).slice(0, USER_STEM_LENGTH)}_${bytes.toString("hex", 5, 7)}`,
    // The fixed suffix meets the server's password policy, which requires every character class.
    password: `${bytes.toString("base64url", 7, 19)}-Ax7`,
  };
}

function formatSecretsFile({ network }: SketchOptions, { user, password }: Login): string[] {
  const wifi = ['#define SECRET_WIFI_NAME "your network"', '#define SECRET_WIFI_PASSWORD "its password"'];
  return [
    "// Keep this file to yourself. Git ignores it.",
    `#define SECRET_DB_USER ${toCppString(user)}`,
    `#define ${PASSWORD_MACRO} ${toCppString(password)}`,
    ...(network.kind === "wifi" ? wifi : []),
  ];
}

function formatTableSql({ table }: SketchOptions): string[] {
  return [
    "-- This file contains no password, so it can be committed.",
    '-- In the editor, run "Arduino MySQL: Create the Table and Account". Without it, follow the numbered steps.',
    "-- 1. Create the table. In a terminal in this directory, run:",
    `--   ${formatClientCommand(SCHEMA_FILE)}`,
    ...CLIENT_HINT.split(/(?<=\.) /).map((sentence) => `-- ${sentence}`),
    "SET NAMES utf8mb4;",
    `CREATE DATABASE IF NOT EXISTS ${quoteIdentifier(table.database)} CHARACTER SET utf8mb4;`,
    `USE ${quoteIdentifier(table.database)};`,
    ...(hasForeignKey(table)
      ? ["SET foreign_key_checks = 0;  -- The tables that it refers to are not in this file."]
      : []),
    `CREATE TABLE IF NOT EXISTS ${quoteQualifiedName(table)} ${table.definition};`,
  ];
}

/**
 * The account's statements are commented out, and are a syntax error until PASSWORD_MACRO is replaced. TRADITIONAL
 * mode then keeps MariaDB's GRANT from creating the account without a password.
 */
function formatAccountInstructions({ table, verb, library }: SketchOptions, { user, password }: Login): string[] {
  if (password === "") return [];
  const account = { user, host: "%" };
  const requiresNativeLogin = !library.authPlugins.includes("caching_sha2_password");
  const statements = [
    "SET sql_mode = 'TRADITIONAL';",
    `${formatCreateUser(account, PASSWORD_MACRO, requiresNativeLogin)};`,
    ...formatGrants(account, [{ action: verb.toUpperCase(), on: "table", database: table.database, name: table.name }]),
  ];
  const lines = [
    `2. Create the sketch's account, which may only ${verb.toUpperCase()} on this table. Start the client with`,
    '"mysql -u root -p", and enter these statements without the leading dashes. Replace',
    `${PASSWORD_MACRO} with its value in ${SECRETS_FILE}, including the quotes.`,
    ...statements.map((statement) => `  ${statement}`),
    "To admit only the board, replace % with the board's address in both statements.",
    ...(requiresNativeLogin ? [`${library.name} knows only mysql_native_password, which MySQL 9 no longer has.`] : []),
  ];
  // A name may contain a line break, which would end the comment.
  return ["", lines.join("\n").replace(/^/gm, "-- ")];
}
