import { expect, it } from "vitest";
import { analyzeSketch } from "../../testbed/sketches";
import { testRule } from "../rule-cases";

testRule("float-format", {
  valid: {
    "%f on an ESP32": {
      code: `
      char query[80];
      float volts = analogRead(A0) / 204.6;
      sprintf(query, "%f", volts);`,
      board: "esp32",
    },
    "%f on a SAMD board that links dtostrf": {
      code: `
      char query[80];
      float volts = analogRead(A0) / 204.6;
      dtostrf(volts, 1, 1, query);
      sprintf(query, "%f", volts);`,
      board: "mkr1000",
    },
    "%f on a SAMD board that uses String": {
      code: `
      char query[80];
      String unit = "V";
      sprintf(query, "%f", analogRead(A0) / 204.6);`,
      board: "mkr1000",
    },
    "%f on an Uno R4": {
      code: `
      char query[80];
      sprintf(query, "%f", analogRead(A0) / 204.6);`,
      board: "uno-r4-wifi",
    },
    "a doubled percent sign before an f": `
      char query[80];
      float volts = analogRead(A0) / 204.6;
      sprintf(query, "100%%full");`,
  },
  invalid: {
    "%f on an Uno": {
      code: `
      char query[80];
      float volts = analogRead(A0) / 204.6;
      sprintf(query, "SELECT %.2f, %f", volts, volts * 2);
   // ^ error: prints "?"`,
      fixed: [
        "dtostrf(volts, 1, 2, voltsText);",
        "dtostrf(volts * 2, 1, 6, numberText);",
        '"SELECT %s, %s", voltsText, numberText)',
      ],
    },
    "a format in flash, under a bare if": {
      code: `
      @global const char SQL[] PROGMEM = "SELECT %5.1f";
      char query[80];
      float volts = analogRead(A0) / 204.6;
      if (volts > 1) sprintf_P(query, SQL, volts);
                  // ^ error`,
      fixed: ['"SELECT %s"', "if (volts > 1) { char voltsText["],
    },
    "%f on a SAMD board, adding the include": {
      code: `
      char query[80];
      float volts = analogRead(A0) / 204.6;
      sprintf(query, "%f", volts);
   // ^ warning`,
      board: "mkr1000",
      fixed: ["#include <avr/dtostrf.h>"],
    },
    "a number of any size, with room for the greatest": {
      code: `
      char query[80];
      float level = Serial.readString().toFloat();
      snprintf(query, sizeof query, "%.2f", level);
   // ^ error`,
      fixed: ["char levelText[44];"],
    },
  },
});

it("brings the headers of dtostrf into a .cpp file that lacks them", async () => {
  const files = { "describe.cpp": '#include <stdio.h>\nvoid describe(char *out, float v) { sprintf(out, "%f", v); }' };
  const { diagnostics } = await analyzeSketch("char out[60]; describe(out, analogRead(0));", {
    files,
    board: "mkr1000",
  });
  expect(diagnostics.find(({ rule }) => rule === "float-format")?.fixes[0].edits[0]).toEqual({
    span: { file: "describe.cpp", start: 18, end: 18 },
    text: "\n#include <Arduino.h>\n#include <avr/dtostrf.h>",
  });
});

it("is the only diagnostic for an integer and %f", async () => {
  const { diagnostics } = await analyzeSketch('char out[60]; sprintf(out, "%f", analogRead(0));');
  expect(diagnostics.map(({ rule }) => rule).filter((rule) => rule.includes("format"))).toEqual(["float-format"]);
});
