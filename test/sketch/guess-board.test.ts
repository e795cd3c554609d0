import { describe, expect, it } from "vitest";
import { loadAnalyzer } from "../../extension/src/project/analyzer";
import { getMemoryStatus } from "../../extension/src/rules/support/memory-status";
import { createUnlistedBoard } from "../../extension/src/targets/find-board";
import { analyzeSketch, createAnalysisInput, createSketchText, type SketchOptions } from "../testbed/sketches";

const analyzeWithoutBoard = (code: string, options: SketchOptions = {}) =>
  analyzeSketch(code, { board: "", ...options });

describe("an inferred board", () => {
  it.each([
    ["pinMode(13, OUTPUT); analogRead(7); analogRead(14);", "uno", undefined],
    ["pinMode(40, OUTPUT);", "mega", "pin 40"],
    ["@global int lamp = 40;\ndigitalWrite(lamp, HIGH);", "mega", "pin 40"],
    ["@global int lamp = 40;\nlamp = 4; digitalWrite(lamp, HIGH);", "uno", undefined],
    ["@global const byte relays[] = {7, 24};\npinMode(relays[millis() % 2], OUTPUT);", "mega", "pin 24"],
    ["@global DHT probe(31, 22);\n", "mega", "pin 31"],
    ["@global DHT probe(3, 22);\n", "uno", undefined],
    ["@global PCF8575 port;\nport.digitalWrite(30, HIGH); pinMode(255, INPUT);", "uno", undefined],
    ["analogRead(9);", "mega", "pin 9"],
    ["analogRead(A9);", "mega", "A9"],
    ["analogRead(34);", "esp32", "pin 34"],
    ["Serial2.begin(9600);", "mega", "Serial2"],
    ["@global SoftwareSerial Serial2(2, 3);\nSerial2.begin(9600);", "uno", undefined],
    ["#ifdef ESP32\nESP.restart();\n#endif", "uno", undefined],
    ["ESP.restart();", "esp32", "ESP.restart()"],
    ["ESP.restart(); digitalRead(D5);", "nodemcu", "ESP.restart()"],
    ["ESP.getChipId();", "nodemcu", "ESP.getChipId()"],
    ["Serial2.begin(9600); ledcWrite(0, 1);", "esp32", "ledcWrite()"],
    ["@global void ledcWrite(int, int) {}\nledcWrite(0, 1);", "uno", undefined],
    ["pinMode(PC13, OUTPUT);", "bluepill", "PC13"],
    ["@global #include <QNEthernet.h>\n", "teensy41", "includes"],
  ])("is guessed from %j", async (code, id, evidence) => {
    const { model } = await analyzeWithoutBoard(code);
    expect([model.board.id, model.boardEvidence]).toEqual([id, evidence]);
  });

  it("keeps its guess when only the SRAM is given", async () => {
    const { model } = await analyzeWithoutBoard("ESP.restart();", { sramBytes: 100_000 });
    expect(model.board).toMatchObject({ id: "esp32", sramBytes: 100_000 });
  });
});

describe("a diagnostic on an assumed board", () => {
  const BIG = "@global byte samples[3000];\nSerial.write(samples, sizeof samples);";
  const FLOAT = 'char text[40]; sprintf(text, "%.1f", 1.5); Serial.print(text);';
  const WIDTH = 'char text[40]; sprintf(text, "%d %d", millis(), 1); Serial.print(text);';
  const OVERFLOW = 'char text[4]; strcpy(text, "too long"); Serial.print(text);';
  const findDiagnostic = async (rule: string, code: string, options?: SketchOptions) =>
    (await analyzeWithoutBoard(code, options)).diagnostics.find((diagnostic) => diagnostic.rule === rule);

  it.each([
    ["low-memory", BIG],
    ["float-format", FLOAT],
    ["format-mismatch", WIDTH],
    ["buffer-overflow", `#ifdef __AVR__\n${OVERFLOW}\n#endif`],
  ])("is a warning that offers the choice, where another board has no %s", async (rule, code) => {
    expect(await findDiagnostic(rule, code, { board: "uno" })).toMatchObject({ severity: "error" });
    const diagnostic = await findDiagnostic(rule, code);
    expect(diagnostic).toMatchObject({
      severity: "warning",
      message: expect.stringContaining("The Uno is only assumed"),
    });
    expect(diagnostic?.fixes[0].action).toBe("select-board");
  });

  it.each([
    ["every board has it", "buffer-overflow", OVERFLOW, {}],
    ["the code is for AVR alone", "float-format", `MCUSR = 0; ${FLOAT}`, {}],
    ["the SRAM was given", "low-memory", BIG, { sramBytes: 2048 }],
    ["the user made the rule an error", "float-format", FLOAT, { severities: { "float-format": "error" } }],
  ] as const)("stays an error when %s", async (_, rule, code, options) => {
    expect((await findDiagnostic(rule, code, options))?.severity).toBe("error");
  });

  it("makes the verdict doubtful, not a failure", async () => {
    const { model, budget, diagnostics } = await analyzeWithoutBoard(BIG);
    expect(getMemoryStatus(model, budget, diagnostics).status).toBe("doubtful");
  });

  it("treats only the SRAM as uncertain when the board family is known", async () => {
    const input = {
      ...createAnalysisInput(createSketchText(`${BIG} ${FLOAT}`)),
      board: createUnlistedBoard("acme:avr:relay"),
    };
    const { diagnostics } = (await loadAnalyzer())(input);
    expect(Object.fromEntries(diagnostics.map(({ rule, severity }) => [rule, severity]))).toMatchObject({
      "low-memory": "warning",
      "float-format": "error",
    });
  });
});
