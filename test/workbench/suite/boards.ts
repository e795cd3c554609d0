import * as vscode from "vscode";
import { createCursorSketch, FLOAT_FORMAT } from "../../testbed/sample-sketches";
import {
  getWorkspaceUri,
  openFile,
  replaceText,
  updateSetting,
  waitForDiagnostic,
  waitForNoDiagnostic,
  writeFile,
} from "./editor";

function setIdeState(key: string, value: unknown): Thenable<unknown> {
  return vscode.commands.executeCommand("arduinoAPI.updateState", { key, value });
}

describe("the board", () => {
  it("comes from the setting, else the Arduino IDE, else sketch.yaml", async () => {
    const { uri } = await openFile("order/order.ino", createCursorSketch(FLOAT_FORMAT));
    await waitForDiagnostic(uri, "float-format");
    await writeFile("order/sketch.yaml", "default_fqbn: esp32:esp32:esp32\n");
    await waitForNoDiagnostic(uri, "float-format");
    await setIdeState("sketchPath", getWorkspaceUri("order").fsPath);
    await setIdeState("fqbn", "arduino:avr:mega:cpu=atmega2560");
    await waitForDiagnostic(uri, "float-format");
    await updateSetting("board", "esp32dev");
    await waitForNoDiagnostic(uri, "float-format");
    await updateSetting("board", undefined);
  });

  it("has the static size that the Arduino IDE compiled, until the next edit", async () => {
    const document = await openFile("verify/verify.ino", createCursorSketch(FLOAT_FORMAT));
    await setIdeState("sketchPath", getWorkspaceUri("verify").fsPath);
    await setIdeState("fqbn", "arduino:avr:mega");
    await waitForDiagnostic(document.uri, "float-format");
    await waitForNoDiagnostic(document.uri, "low-memory");
    await setIdeState("compileSummary", { executableSectionsSize: [{ name: "data", size: 8100, maxSize: 8192 }] });
    await waitForDiagnostic(document.uri, "low-memory", vscode.DiagnosticSeverity.Error);
    await replaceText(document, "[120]", "[121]");
    await waitForNoDiagnostic(document.uri, "low-memory");
  });
});
