import { rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  computeFingerprint,
  describeChanges,
  listChanges,
  readDiskState,
} from "../../extension/src/editor/changes/fingerprint";
import { mapLine, mapSpan } from "../../extension/src/editor/changes/map-location";
import { locateSketch } from "../../extension/src/project/locate-sketch";
import { loadProject } from "../../extension/src/project/project";
import { createTempDirectory, type Files, writeFiles } from "../testbed/files";

describe("the fingerprint", () => {
  const SKETCH = '#include <DHT.h>\n#include "pins.h"\nvoid setup() {}\n';
  const createDump = (value: number) => `CREATE TABLE t (id INT);\nINSERT INTO t VALUES (${value});\n`;

  function createSketchbook(): string {
    const root = createTempDirectory({
      "app/app.ino": SKETCH,
      "app/pins.h": "int led = 1;\n",
      "app/schema.sql": createDump(1),
      "libraries/DHT/src/DHT.h": "",
      "libraries/DHT/src/utility/crc.cpp": "",
      "libraries/Servo/Servo.h": "",
    });
    utimesSync(join(root, "app/schema.sql"), 1, 1);
    return root;
  }

  async function readState(root: string) {
    const project = await loadProject(await locateSketch(join(root, "app")), { sketchbook: root });
    const disk = await readDiskState(project, ["DHT.h"]);
    return { project, disk, fingerprint: computeFingerprint({ project, input: project.input }, disk) };
  }

  it.each<[string, Files, string[]]>([
    ["a header", { "app/pins.h": "int led = 2;\n" }, ["sketch"]],
    ["a new tab", { "app/more.ino": "" }, ["sketch"]],
    ["only a row of the dump", { "app/schema.sql": createDump(2) }, ["schema"]],
    ["a new schema file", { "app/views.sql": "" }, ["schema"]],
    ["sketch.yaml", { "app/sketch.yaml": "default_fqbn: arduino:avr:mega\n" }, ["board"]],
    ["a file of an included library", { "libraries/DHT/src/utility/crc.cpp": "int crc;" }, ["library"]],
    ["a new library", { "libraries/OneWire/OneWire.h": "" }, ["library"]],
    ["a library that is not included", { "libraries/Servo/Servo.h": "int angle;" }, []],
    ["a library's example", { "libraries/DHT/examples/a/a.ino": "" }, []],
    ["other line ends and a BOM", { "app/app.ino": `\ufeff${SKETCH.replaceAll("\n", "\r\n")}` }, []],
    ["an unrelated file", { "app/notes.md": "" }, []],
  ])("after writing %s", async (_, files, expectedChanges) => {
    const root = createSketchbook();
    const before = await readState(root);
    writeFiles(root, files);
    expect(listChanges(before.fingerprint, (await readState(root)).fingerprint)).toEqual(expectedChanges);
  });

  it("covers the library setting, unsaved edits and deletions, and names the directories to watch", async () => {
    const root = createSketchbook();
    const { project, disk, fingerprint } = await readState(root);
    const input = { ...project.input, library: "1.2" as const, schemaFiles: [{ path: "schema.sql", text: "" }] };
    expect(describeChanges(listChanges(fingerprint, computeFingerprint({ project, input }, disk)))).toBe(
      "The schema and a library have changed",
    );
    expect(disk.directories).toEqual(
      expect.arrayContaining(["app", "libraries", "libraries/DHT/src/utility"].map((path) => join(root, path))),
    );
    rmSync(join(root, "app/pins.h"));
    expect(describeChanges(listChanges(fingerprint, (await readState(root)).fingerprint))).toBe(
      "The sketch has changed",
    );
  });
});

describe("mapping a location", () => {
  const OLD_TEXT = "void a() {\n  send();\n}\nvoid b() {\n  send();\n  wait(1);\n}\n";

  it.each([
    ["lines inserted above", `// 1\n// 2\n${OLD_TEXT}`, 5, 7],
    ["an edit below", `${OLD_TEXT}// end\n`, 5, 5],
    ["a deleted duplicate", "void b() {\n  send();\n  wait(1);\n}\n", 5, 2],
    ["an edit of the line itself", `// 1\n${OLD_TEXT.replace("wait(1)", "wait(2)")}`, 6, 7],
    ["swapped functions", "void b() {\n  send();\n  wait(1);\n}\nvoid a() {\n  send();\n}\n", 2, 6],
    ["new indentation and line ends", `\r\n${OLD_TEXT.replaceAll("  ", "\t").replaceAll("\n", "\r\n")}`, 5, 6],
    ["an emptied file", "", 5, 1],
  ])("follows %s", (_, newText, oldLine, expectedLine) => {
    expect(mapLine(OLD_TEXT, newText, oldLine)).toBe(expectedLine);
  });

  it("follows every line through random insertions of new lines", () => {
    const oldLine = fc.constantFrom("}", "", "send();", "wait();", "int a;", "int b;", "int c;");
    const chunks = fc.array(fc.record({ insertedCount: fc.nat(2), text: oldLine }), { minLength: 1, maxLength: 30 });
    const property = fc.property(chunks, (list) => {
      const oldText = list.map(({ text }) => text).join("\n");
      const newText = list.map(({ insertedCount, text }) => "added();\n".repeat(insertedCount) + text).join("\n");
      let expectedLine = 0;
      for (const [index, { insertedCount }] of list.entries()) {
        expectedLine += insertedCount + 1;
        expect(mapLine(oldText, newText, index + 1)).toBe(expectedLine);
      }
    });
    fc.assert(property, { seed: 20, numRuns: 200 });
  });

  it("selects the same text, or only places the cursor once that text is edited", () => {
    const start = OLD_TEXT.indexOf("wait(1)");
    const mapTo = (text: string) =>
      mapSpan({ path: "a", text: OLD_TEXT }, { path: "a", text }, { file: "a", start, end: start + 7 });
    const moved = `// 1\n${OLD_TEXT.replace("wait(1)", "if (ok) wait(1)")}`;
    expect(mapTo(moved)).toMatchObject({ start: moved.indexOf("wait(1)"), end: moved.indexOf("wait(1)") + 7 });
    expect(mapTo(OLD_TEXT.replace("wait(1)", "wait(2)"))).toMatchObject({ start, end: start });
  });
});
