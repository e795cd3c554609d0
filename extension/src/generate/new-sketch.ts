// Generates a complete logger or reader sketch for a table.

import type { SourceFile } from "../sketch/source";
import { getCodeDialect, getCodeStyles } from "./code-target";
import {
  generateConnectFunction,
  generateConnectionGlobals,
  generateIncludes,
  generateJoinNetworkFunction,
  generateLoopFunction,
  generateSetupFunction,
  needsDnsLookup,
  READINGS_COMMENT,
} from "./connection-code";
import { describeFlashOverflow, hasSmallFlash } from "./flash-estimate";
import { formatComment, wrapList } from "./layout";
import type { GenerationError } from "./plan";
import { planFromTable } from "./plan-from-table";
import { generateQueryFunction, type QueryFunction } from "./query-function";
import { generateQueueFunctions, generateQueueGlobals, planQueue, QUEUE_NAMES } from "./queue-sketch";
import { generateSampleReadings, ROW_NUMBER } from "./sample-readings";
import { getLoggerValues } from "./server-values";
import { PLACEHOLDER_HOST, type SketchOptions, validateSketchOptions } from "./sketch-options";
import { generateSupportFiles, SCHEMA_FILE, SECRETS_FILE } from "./support-files";

export interface NewSketch {
  /** The main .ino file is first. */
  readonly files: readonly SourceFile[];
  /** The limitations of the code for this table or board. */
  readonly notes: readonly string[];
  /** The user's remaining setup steps, in order. */
  readonly steps: readonly string[];
}

const INTERVAL = "const unsigned long INTERVAL_MS = 10000;";

/** The sketch's own names, which a column's variable must not hide. */
const OWN_NAMES = "boardAddress client conn joinNetwork mac password retryMs server stayConnected user".split(" ");

export function generateSketch(options: SketchOptions): NewSketch | GenerationError {
  const { board, library, table, verb } = options;
  const problem = validateSketchOptions(options);
  if (problem) return { problem };
  const queue = options.queue ? planQueue(options) : undefined;
  if (queue && "problem" in queue) return queue;
  const plan = queue?.plan ?? planFromTable(verb, table, options.columns, getLoggerValues);
  if ("problem" in plan) return plan;
  const [style = "buffer"] = getCodeStyles(library);
  const query = generateQueryFunction(
    plan,
    { board, library, dialect: getCodeDialect(library), style, speaksUtf8: true },
    {
      taken: new Set([...OWN_NAMES, ROW_NUMBER, ...(queue ? QUEUE_NAMES : [])]),
      reusable: new Set(),
      connection: "conn",
      findExistingHelper: () => undefined,
    },
  );
  if ("problem" in query) return query;
  const steps = listSetupSteps(options);
  const readings = generateSampleReadings({ ...options, table: queue?.readingTable ?? table }, query.arguments);
  const code = queue
    ? generateQueuedCode(options, queue.sql, query, readings.lines)
    : generateDirectCode(options, query, readings.lines);
  if ("problem" in code) return code;
  const text = formatMainFile(options, query, steps, code);
  const files = [{ path: `${options.name}.ino`, text }, ...generateSupportFiles(options)];
  return {
    files,
    notes: [...query.notes, ...readings.notes, describeFlashOverflow(options, plan) ?? []].flat(),
    steps,
  };
}

function listSetupSteps({ library, network, host, keyStatements }: SketchOptions): string[] {
  const isEsp = network.id === "esp8266" || network.id === "esp32";
  const steps = [
    `Run "Arduino MySQL: Create the Table and Account", or follow the steps in ${SCHEMA_FILE}.`,
    library.id === "bundled" &&
      keyStatements === undefined &&
      "With MySQL 8 or later, setup() needs the server's key. That command adds it; so does Test Connection, and arduino-mysql doctor prints it.",
    host === undefined && `Replace ${PLACEHOLDER_HOST} in the sketch with the server's address on your network.`,
    network.kind === "wifi" && `Put your Wi-Fi's name and password in ${SECRETS_FILE}.`,
    library.id === "bundled"
      ? `Install ${library.name} with "Arduino MySQL: Install Connector Library", or arduino-mysql install-connector.`
      : `Install ${library.name}.`,
    library.id === "1.0" && "Enable WITH_SELECT in its mysql.h.",
    library.id === "1.2" &&
      network.kind === "wifi" &&
      !isEsp &&
      "Install the Ethernet library too: the connector includes it.",
    library.id === "1.2" &&
      isEsp &&
      "Its 1.2.0 release crashes at login on ESP boards: use its latest source, or MySQL Direct.",
  ];
  return steps.filter((step) => typeof step === "string");
}

function formatMainFile(
  options: SketchOptions,
  query: QueryFunction,
  steps: readonly string[],
  code: readonly string[][],
): string {
  const { table, verb, network } = options;
  const includes = generateIncludes(options);
  const extraHeaders = [...query.headers, ...(needsDnsLookup(options) && network.kind === "ethernet" ? ["Dns.h"] : [])];
  const purpose = `${verb === "insert" ? "Stores a row in" : "Prints the rows of"} ${table.database}.${table.name}`;
  const sections = [
    [
      ...formatComment(`${purpose} every 10 seconds. Before the first upload:`),
      ...steps.flatMap((step, index) => formatComment(`${index + 1}. ${step}`)),
    ],
    ...(hasSmallFlash(options) && !options.keyStatements
      ? [
          [
            "// Out of flash? This saves 2 KB, but leaves out the login that MySQL 8 and 9 use.",
            "// #define MYSQL_DIRECT_NATIVE_ONLY",
          ],
        ]
      : []),
    [...new Set([...includes, ...extraHeaders.map((header) => `#include <${header}>`)]), `#include "${SECRETS_FILE}"`],
    ...code,
  ];
  return `${sections.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

function generateQueuedCode(
  options: SketchOptions,
  sql: string,
  query: QueryFunction,
  readings: readonly string[],
): string[][] | GenerationError {
  const globals = generateQueueGlobals(options, query.arguments);
  if ("problem" in globals) return globals;
  return [
    [INTERVAL],
    generateConnectionGlobals(options),
    globals,
    generateJoinNetworkFunction(options),
    ...generateQueueFunctions(options, sql, query.arguments, readings),
  ];
}

function generateDirectCode(options: SketchOptions, query: QueryFunction, readings: readonly string[]): string[][] {
  return [
    [INTERVAL, "const unsigned long FIRST_RETRY_MS = 1000;", "const unsigned long LONGEST_RETRY_MS = 60000;"],
    [...generateConnectionGlobals(options), "unsigned long retryMs = FIRST_RETRY_MS;"],
    generateJoinNetworkFunction(options),
    generateConnectFunction(options),
    [query.code],
    generateSetupFunction(options, []),
    generateLoopFunction(options, generateLoopBody(options, query, readings)),
  ];
}

function generateLoopBody(
  { verb, library }: SketchOptions,
  query: QueryFunction,
  readings: readonly string[],
): string[] {
  const names = query.arguments.map(({ name }) => name);
  // Library 1.0 cannot distinguish a stored row from a rejected one.
  const stored = library.id === "1.0" ? "Sent a row." : "Stored a row.";
  const [done, failed] = verb === "insert" ? [stored, "The row was not stored."] : ["Done.", "The rows were not read."];
  return [
    "if (!stayConnected()) {",
    '  Serial.println(F("Not connected to the database. Trying again soon."));',
    "  delay(retryMs);",
    "  retryMs = retryMs < LONGEST_RETRY_MS / 2 ? retryMs * 2 : LONGEST_RETRY_MS;",
    "  return;",
    "}",
    "retryMs = FIRST_RETRY_MS;",
    "",
    ...(readings.length > 0 ? [READINGS_COMMENT, ...readings] : []),
    ...wrapList(`if (${query.name}(`, names, ")) {"),
    `  Serial.println(F("${done}"));`,
    "} else {",
    `  Serial.println(F("${failed}"));`,
    "}",
  ];
}
