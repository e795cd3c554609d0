import assert from "node:assert/strict";
import * as vscode from "vscode";
import { contributes, name, publisher } from "../../../package.json";
import { createCursorSketch, OVERFLOW } from "../../testbed/sample-sketches";
import {
  findPosition,
  getWorkspaceUri,
  openFile,
  replaceText,
  updateSetting,
  waitForDiagnostic,
  waitForNoDiagnostic,
  writeFile,
} from "./editor";

const { executeCommand } = vscode.commands;

describe("diagnostics", () => {
  it("follow unsaved edits", async () => {
    const document = await openFile("typing/typing.ino", createCursorSketch(OVERFLOW));
    const { range } = await waitForDiagnostic(document.uri, "buffer-overflow");
    assert.equal(range.start.line, findPosition(document, "sprintf_P").line);
    await replaceText(document, "query[20]", "query[60]");
    await waitForNoDiagnostic(document.uri, "buffer-overflow");
    assert.ok(document.isDirty);
  });

  it("follow a header, on disk and unsaved", async () => {
    await writeFile("header/sizes.h", "#define SIZE 20\n");
    const document = await openFile(
      "header/header.ino",
      `#include "sizes.h"\n${createCursorSketch(OVERFLOW.replace("[20]", "[SIZE]"))}`,
    );
    await waitForDiagnostic(document.uri, "buffer-overflow");
    await writeFile("header/sizes.h", "#define SIZE 60\n");
    await waitForNoDiagnostic(document.uri, "buffer-overflow");
    await replaceText(await vscode.workspace.openTextDocument(getWorkspaceUri("header/sizes.h")), "60", "21");
    await waitForDiagnostic(document.uri, "buffer-overflow");
  });

  it("have the correct range in a closed tab in UTF-16 with CR line ends", async () => {
    const text = createCursorSketch(OVERFLOW);
    const clean = await waitForDiagnostic((await openFile("clean/clean.ino", text)).uri, "buffer-overflow");
    await writeFile("säved as/tab.pde", Buffer.from(`\ufeff${text.replaceAll("\n", "\r")}`, "utf16le"));
    await openFile("säved as/säved as.INO", "");
    const { range } = await waitForDiagnostic(getWorkspaceUri("säved as/tab.pde"), "buffer-overflow");
    const tab = await vscode.workspace.openTextDocument(getWorkspaceUri("säved as/tab.pde"));
    assert.deepEqual(range, clean.range);
    assert.match(tab.getText(range), /^(sprintf_P|query)/);
  });

  it("come with quick fixes that remove them", async () => {
    const document = await openFile("fix/fix.ino", createCursorSketch(OVERFLOW).replaceAll("\n", "\r\n"));
    const { range } = await waitForDiagnostic(document.uri, "buffer-overflow");
    const actions = await executeCommand<vscode.CodeAction[]>("vscode.executeCodeActionProvider", document.uri, range);
    await vscode.workspace.applyEdit(actions.find((action) => action.isPreferred).edit);
    await waitForNoDiagnostic(document.uri, "buffer-overflow");
    assert.doesNotMatch(document.getText(), /query\[20\]/);
  });

  it("take their severity from the settings", async () => {
    const { uri } = await openFile("quiet/quiet.ino", createCursorSketch(OVERFLOW));
    await updateSetting("rules", { "buffer-overflow": "info" });
    await waitForDiagnostic(uri, "buffer-overflow", vscode.DiagnosticSeverity.Information);
    await updateSetting("rules", { "buffer-overflow": "off" });
    await waitForNoDiagnostic(uri, "buffer-overflow");
    await updateSetting("rules", undefined);
  });

  it("report a missing header", async () => {
    const { uri } = await openFile(
      "missing/missing.ino",
      `#include "secrets.h"\n${createCursorSketch('cursor.execute("SELECT 1"')}`,
    );
    await waitForDiagnostic(uri, "incomplete-analysis");
    assert.ok(vscode.languages.getDiagnostics(uri).some(({ message }) => message.includes("secrets.h")));
  });

  it("are not reported for other C++", async () => {
    const blink = await openFile("blink/blink.ino", `void setup() {\n${OVERFLOW}\n}`);
    const desktop = await openFile("desktop/main.cpp", `#include <mysql.h>\nint main() {\n${OVERFLOW}\n}`);
    // One refresh covers every open file, so both files above have been processed once this one has.
    await waitForDiagnostic((await openFile("later/later.ino", createCursorSketch(OVERFLOW))).uri, "buffer-overflow");
    for (const { uri } of [blink, desktop]) {
      assert.deepEqual(vscode.languages.getDiagnostics(uri), []);
      assert.deepEqual(await executeCommand("vscode.executeCodeLensProvider", uri), []);
    }
  });
});

describe("the hover of a query", () => {
  async function getHoverText(document: vscode.TextDocument, text: string): Promise<string> {
    const hovers = await executeCommand<vscode.Hover[]>(
      "vscode.executeHoverProvider",
      document.uri,
      findPosition(document, text),
    );
    return hovers.flatMap((hover) => hover.contents.map((part) => (part as vscode.MarkdownString).value)).join("");
  }

  it("gives its SQL, its lengths and its buffer", async () => {
    const document = await openFile(
      "hover/hover.ino",
      createCursorSketch(OVERFLOW.replace("analogRead(0)", "Serial.parseInt() > 0 ? 1 : 100")),
    );
    for (const anchorText of ["execute(", "INSERT"]) {
      const text = (await getHoverText(document, anchorText)).replaceAll("\\", "");
      assert.match(text, /```sql\nINSERT INTO garden.log VALUES \(/);
      assert.match(text, /Length: 33 to \d\d bytes/);
      assert.match(text, /query\[20\], \d\d too small/);
    }
    assert.equal(await getHoverText(document, "Ethernet.begin"), "");
  });

  it("keeps backticks inside its code block", async () => {
    const document = await openFile("fence/fence.ino", createCursorSketch('cursor.execute("SELECT 1\\n```\\n# big");'));
    assert.match(await getHoverText(document, "execute("), /````sql\nSELECT 1\n```\n# big\n````/);
  });
});

describe("the manifest", () => {
  it("registers every command that it lists", async () => {
    await vscode.extensions.getExtension(`${publisher}.${name}`).activate();
    const registered = await vscode.commands.getCommands();
    assert.deepEqual(
      contributes.commands.filter(({ command }) => !registered.includes(command)),
      [],
    );
  });
});
