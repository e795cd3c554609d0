// Reads and writes a schema file's header comments. Save Schema writes them all; dump tools write the server version.

import type { ServerInfo } from "../server-info";
import { quoteIdentifier, tokenizeSql } from "../tokens";
import type { QualifiedName } from "./schema";
import { TokenReader } from "./token-reader";

/** The name lists of the header, with the label of each list's lines. */
const LISTS = {
  completeDatabases: "Every table is named here of",
  otherTables: "Other tables and views",
  /** The entries of `otherTables` whose columns cannot be saved. */
  inaccessibleTables: "Columns could not be saved for",
  functions: "Functions",
  triggeredTables: "Tables with a trigger",
  hiddenTriggerTables: "Triggers could not be seen for",
} as const;

type List = keyof typeof LISTS;

/** The metadata in a schema file's header. */
export interface SchemaHeader extends Readonly<Record<List, readonly QualifiedName[]>> {
  readonly server: ServerInfo | undefined;
}

export const SAVED_FORMAT = 1;
const SAVED_MARKER = "-- Saved by Arduino MySQL, schema format";
/** A byte-order mark may come first, decoded or not. */
const SAVED_MARKER_PATTERN = new RegExp(`^[^-]{0,3}\\s*${SAVED_MARKER} (\\d+)`);
const NAMES_PER_LINE = 4;

/** phpMyAdmin and HeidiSQL translate the label. The line with the tool's own version must not match. */
const VERSION =
  /^(?:--|#) (?:server.?vers\S*|vers\S* d\S* serv[^\s:]*|wersja serwera|versi server|sunucu sürümü|версия сервера)\s*:?\s*(?:5\.5\.5-)?(\d+\.\d+\.\d+)(.*)/iu;
/** A dump that was redirected to a file may begin with the tool's own messages. */
const FIRST_STATEMENT = /(?:^|[\r\n])(?![ \t\uFEFF]*(?:--|#|\/\*|SET\b|\S*dump\S*:|Enter password:|[\r\n]))/;

/** The format version. Undefined unless Save Schema wrote the file. */
export function getSavedFormat(script: string): number | undefined {
  const format = SAVED_MARKER_PATTERN.exec(script.slice(0, 200))?.[1];
  return format === undefined ? undefined : Number(format);
}

export function readSchemaHeader(script: string): SchemaHeader {
  const headerLines = script.slice(0, FIRST_STATEMENT.exec(script)?.index).split(/[\r\n]+/);
  const getLabeledValues = (label: string): string[] =>
    headerLines.flatMap((line) => (line.startsWith(`-- ${label}:`) ? line.slice(`-- ${label}:`.length).trim() : []));
  const readList = (list: List): QualifiedName[] => getLabeledValues(LISTS[list]).flatMap(readNames);
  const [, version, build = ""] = headerLines.map((line) => VERSION.exec(line.trim())).find(Boolean) ?? [];
  const [mode] = getLabeledValues("sql_mode");
  const [lowerCaseTableNames] = getLabeledValues("lower_case_table_names");
  return {
    server:
      version === undefined
        ? undefined
        : {
            flavor: /mariadb/i.test(build) || /^1[0-3]\./.test(version) ? "mariadb" : "mysql",
            version,
            sqlMode: mode
              ?.toUpperCase()
              .split(/\s*,\s*/)
              .filter(Boolean),
            isCaseSensitive: lowerCaseTableNames === undefined ? undefined : lowerCaseTableNames === "0",
          },
    completeDatabases: readList("completeDatabases"),
    otherTables: readList("otherTables"),
    inaccessibleTables: readList("inaccessibleTables"),
    functions: readList("functions"),
    triggeredTables: readList("triggeredTables"),
    hiddenTriggerTables: readList("hiddenTriggerTables"),
  };
}

function readNames(list: string): QualifiedName[] {
  const reader = new TokenReader(tokenizeSql(list));
  const readList: QualifiedName[] = [];
  for (
    let name = reader.readQualifiedName(undefined);
    name;
    name = reader.accept(",") ? reader.readQualifiedName(undefined) : undefined
  )
    readList.push(name);
  return readList;
}

/** The raw values of the server's variables. */
export interface ServerVariables {
  readonly version: string;
  readonly sqlMode: string;
  readonly lowerCaseTableNames: string;
}

export function formatSchemaHeader(server: ServerVariables, lists: Omit<SchemaHeader, "server">): string {
  const toPrintable = (value: string): string => value.replace(/[^ -~]/g, " ");
  const getLabeledValues = [
    `${SAVED_MARKER} ${SAVED_FORMAT}`,
    "-- The sketch's SQL is checked against this file. After a change on the server, run Save Schema again.",
    "--",
    `-- Server version: ${toPrintable(server.version)}`,
    `-- sql_mode: ${toPrintable(server.sqlMode)}`,
    `-- lower_case_table_names: ${toPrintable(server.lowerCaseTableNames)}`,
  ];
  for (const list of Object.keys(LISTS) as List[]) {
    const readList = lists[list].map(({ database, name }) =>
      [database ?? [], name].flat().map(quoteOnOneLine).join("."),
    );
    for (let index = 0; index < readList.length; index += NAMES_PER_LINE)
      getLabeledValues.push(`-- ${LISTS[list]}: ${readList.slice(index, index + NAMES_PER_LINE).join(", ")}`);
  }
  return getLabeledValues.join("\n");
}

/** A line break would end the comment, and only a string can escape it. */
function quoteOnOneLine(name: string): string {
  if (!/[\r\n]/.test(name)) return quoteIdentifier(name);
  return `'${name.replace(/['\\]/g, "\\$&").replaceAll("\r", "\\r").replaceAll("\n", "\\n")}'`;
}
