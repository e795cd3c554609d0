import type { AnalysisInput } from "../../extension/src/analysis/analysis";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { findBoard } from "../../extension/src/targets/find-board";

const LOGIN = `IPAddress server(192, 0, 2, 10);
char user[] = "logger";
char password[] = "s3cret";
byte mac[] = {2, 0, 0, 0, 0, 1};
`;

/** The declarations that precede a test's code, for each kind of sketch. `login()` starts the network and connects. */
export const PREAMBLES = {
  "1.2": `#include <Ethernet.h>
#include <MySQL_Connection.h>
#include <MySQL_Cursor.h>
${LOGIN}EthernetClient client;
MySQL_Connection conn((Client *)&client);
bool login() { Ethernet.begin(mac); return conn.connect(server, 3306, user, password); }
`,
  "1.0": `#include <Ethernet.h>
#include <sha1.h>
#include <mysql.h>
${LOGIN}Connector conn;
bool login() { Ethernet.begin(mac); return conn.mysql_connect(server, 3306, user, password); }
`,
  wifi: `#include <WiFi.h>
#include <MySQL_Connection.h>
#include <MySQL_Cursor.h>
${LOGIN}WiFiClient client;
MySQL_Connection conn((Client *)&client);
void join() { WiFi.begin("shed", "made-up"); while (WiFi.status() != WL_CONNECTED) delay(100); }
bool login() { join(); return conn.connect(server, 3306, user, password); }
`,
  none: "",
};

export interface SketchOptions extends Omit<AnalysisInput, "sources" | "board"> {
  board?: string;
  preamble?: keyof typeof PREAMBLES;
  /** Further tabs and headers. */
  files?: Record<string, string>;
}

/** Code that defines no `loop()` becomes the body of one that has connected; `@global` lines go above it. */
export function createSketchText(code: string, { preamble = "1.2" }: SketchOptions = {}) {
  if (preamble === "none") return code;
  if (/void loop\(/.test(code)) return PREAMBLES[preamble] + code;
  const globals = [...code.matchAll(/^\s*@global (.*\n)/gm)].map((match) => match[1]).join("");
  const test = preamble === "1.0" ? "is_connected" : "connected";
  const body = code.replace(/^\s*@global .*\n/gm, "");
  return `${PREAMBLES[preamble]}${globals}void setup() { Serial.begin(115200); }
void loop() {
  if (!conn.${test}() && !login()) return;
${body}
}
`;
}

export function createAnalysisInput(
  text: string,
  { board = "uno", preamble: _preamble, files = {}, ...rest }: SketchOptions = {},
): AnalysisInput {
  const all = Object.entries({ "sketch.ino": text, ...files }).map(([path, content]) => ({ path, text: content }));
  return { sources: { main: "sketch.ino", files: all }, board: findBoard(board), ...rest };
}

export async function analyzeSketch(code: string, options: SketchOptions = {}) {
  return (await loadAnalyzer())(createAnalysisInput(createSketchText(code, options), options));
}
