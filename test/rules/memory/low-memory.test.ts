import { expect, it } from "vitest";
import { analyzeSketch } from "../../testbed/sketches";
import { testRule } from "../rule-cases";

/** The diagnostic is at the connect call, which the preamble would hide. */
function buildSketch(globals: string, body: string, mark = "") {
  return `#include <Ethernet.h>
#include <MySQL_Connection.h>
#include <MySQL_Cursor.h>
byte mac[6];
EthernetClient client;
MySQL_Connection conn(&client);
${globals}
void setup() {
  Ethernet.begin(mac);
   conn.connect(IPAddress(192, 0, 2, 10), 3306, "logger", "s3cret");
${mark && `// ^ ${mark}`}
}
void loop() { ${body} }`;
}

const withArray = (bytes: number, mark = "") => ({
  code: buildSketch(`byte samples[${bytes}];`, "Serial.write(samples, sizeof samples);", mark),
  preamble: "none" as const,
});
const withFrame = (mark = "") => ({
  code: buildSketch("", "char page[5000]; Serial.readBytes(page, 5000);", mark),
  preamble: "none" as const,
});
const WIDE_TABLE = { path: "d.sql", text: "CREATE TABLE d.t (a VARCHAR(240), b VARCHAR(240), c VARCHAR(240));" };
const READ_ALL = 'MySQL_Cursor c(&conn); c.execute("SELECT * FROM d.t"); c.get_columns(); while (c.get_next_row()) {}';

testRule("low-memory", {
  valid: {
    "a small sketch": withArray(20),
    "a large array on a Mega": { ...withArray(1500), board: "mega" },
    "a large array that nothing uses": { code: buildSketch("byte samples[1500];", ""), preamble: "none" },
    "a large table in flash": {
      code: buildSketch("const byte font[1500] PROGMEM = {1};", "Serial.write(pgm_read_byte(font + millis()));"),
      preamble: "none",
    },
    "no room for RSA, where the sketch leaves it out": {
      code: `#define MYSQL_DIRECT_NATIVE_ONLY\n${withArray(600).code}`,
      preamble: "none",
      library: "bundled",
    },
    "a row that row-too-large reports": { code: READ_ALL, schemaFiles: [WIDE_TABLE] },
    "a String that is emptied": `
      @global String line;
      line += analogRead(0);
      if (line.length() > 40) line = "";`,
    "a block that is freed": "char *text = (char *)malloc(40); Serial.print(text); free(text);",
    "a block that is allocated once": `
      @global char *text;
      if (!text) text = new char[40];`,
    "a large frame on an ESP32": { ...withFrame(), board: "esp32" },
  },
  invalid: {
    "globals that cannot fit": withArray(1500, "error: while it logs in"),
    "too little margin": withArray(480, "warning: too few to be sure"),
    "too little for the guide's rule": { ...withArray(20, "warning: needs 800 free"), compiledStatic: 1249 },
    "a larger figure from the compiler": { ...withArray(20, "error: 1900 for globals"), compiledStatic: 1900 },
    "no room for the RSA login": {
      code: withArray(600, "warning: error 2008").code.replace("setup() {", "$& conn.allow_public_key_retrieval();"),
      preamble: "none",
      library: "bundled",
    },
    "a frame over the ESP8266's stack": { ...withFrame("warning: gives setup() and loop() 4096"), board: "nodemcu" },
    "texts that fit only when they are short": {
      code: buildSketch(
        "char note[400];",
        "Serial.readBytes(note, 399); String a = note; String b = a + a; Serial.print(b);",
        "warning: With its longest texts",
      ),
      preamble: "none",
    },
    "printed text, which is the largest saving": {
      code: buildSketch("", `Serial.println("${"Water the beds. ".repeat(45)}"); Serial.print("ok");`, "error"),
      preamble: "none",
      fixed: ['Serial.println(F("Water', 'Serial.print(F("ok"))'],
    },
    "a buffer that is far too large": {
      code: buildSketch(
        "char sql[900];",
        'sprintf_P(sql, PSTR("DELETE FROM d.t WHERE a = %d"), analogRead(0)); MySQL_Cursor(&conn).execute(sql);',
        "error",
      ),
      preamble: "none",
      fixed: ["char sql[31];"],
    },
    "a String that only grows": `
      void setup() {}
      String journal;
          // ^ warning: more heap on every pass
      void loop() { journal += analogRead(0); }`,
    "a block that is lost on every pass": `
      void setup() {}
      void loop() { char *text = new char[40]; Serial.print(text); }
                              // ^ warning: more heap on every pass`,
  },
});

it.each([
  ["history += millis();", true],
  ["history = history + millis();", true],
  ['history += millis(); if (digitalRead(2)) history = "";', false],
])("detects whether a global String only grows: %s", async (code, isGrowing) => {
  const { diagnostics } = await analyzeSketch(`String history;\nvoid loop() { ${code} Serial.println(history); }`);
  const messages = diagnostics.filter(({ rule }) => rule === "low-memory").map(({ message }) => message);
  expect(messages).toEqual(isGrowing ? [expect.stringContaining("The String history takes more heap")] : []);
});
