import { existsSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { SELECTION_FILE, writeBoardSelection } from "../../extension/src/project/board-selection";
import { locateSketch } from "../../extension/src/project/locate-sketch";
import { loadProject, type ProjectOptions } from "../../extension/src/project/project";
import { runCli } from "../testbed/cli";
import { createTempDirectory } from "../testbed/files";

const SKETCH = "#include <MySQL_Direct.h>\nvoid setup() {}\nvoid loop() {}\n";
const NANO_SETTING = { boards: [{ name: "nano", origin: "the settings" }], sramBytes: 4096 };

async function loadBoard(path: string, options: ProjectOptions = {}) {
  const { input, notices } = await loadProject(await locateSketch(path), { sketchbook: path, ...options });
  return { id: input.board?.id, sramBytes: input.board?.sramBytes, notices };
}

it("applies a selection to one sketch, on the command line too, until it is removed", async () => {
  const root = createTempDirectory({
    "a/a.ino": SKETCH,
    "a/sketch.yaml": "default_fqbn: arduino:avr:uno\n",
    "b/b.ino": SKETCH,
    "b/sketch.yaml": "default_fqbn: esp32:esp32:esp32\n",
  });
  const location = await locateSketch(join(root, "a"));
  await writeBoardSelection(location, { board: "mega" });
  expect([(await loadBoard(join(root, "a"))).id, (await loadBoard(join(root, "b"))).id]).toEqual(["mega", "esp32"]);
  expect((await runCli(["check", "a"], { cwd: root })).stdout).toContain(`Mega 2560 (from ${SELECTION_FILE})`);
  await writeBoardSelection(location, undefined);
  expect((await loadBoard(join(root, "a"))).id).toBe("uno");
  expect(existsSync(join(root, "a", SELECTION_FILE))).toBe(false);
});

it("keeps loose sketches in one directory apart, and survives the renaming of a sketch", async () => {
  const root = createTempDirectory({ "downloads/a.ino": SKETCH, "downloads/b.ino": SKETCH, "old/old.ino": SKETCH });
  const [first, second] = ["a.ino", "b.ino"].map((name) => join(root, "downloads", name));
  await writeBoardSelection(await locateSketch(first), { board: "mega" });
  await writeBoardSelection(await locateSketch(second), { board: "esp32" });
  await writeBoardSelection(await locateSketch(second), undefined);
  expect([(await loadBoard(first)).id, (await loadBoard(second)).id]).toEqual(["mega", undefined]);

  await writeBoardSelection(await locateSketch(join(root, "old")), { board: "mega" });
  renameSync(join(root, "old", "old.ino"), join(root, "old", "new.ino"));
  renameSync(join(root, "old"), join(root, "new"));
  expect((await loadBoard(join(root, "new"))).id).toBe("mega");
});

it.each([
  [undefined, { boardDefaults: NANO_SETTING }, "nano", 4096],
  [{ board: "mega" }, { boardDefaults: NANO_SETTING }, "mega", 4096],
  [{ board: "mega", sramBytes: null }, { boardDefaults: NANO_SETTING }, "mega", 8192],
  [{ sramBytes: 3000 }, { boardDefaults: NANO_SETTING }, "nano", 3000],
  [{ board: "mega", sramBytes: 3000 }, { sramBytes: 5000 }, "mega", 5000],
  [{ board: "mega", sramBytes: 3000 }, { boards: [{ name: "uno", origin: "--board" }] }, "uno", 2048],
])("ranks the selection %j between settings and options: %j", async (selection, options, id, sramBytes) => {
  const path = join(createTempDirectory({ "a/a.ino": SKETCH }), "a");
  await writeBoardSelection(await locateSketch(path), selection);
  expect(await loadBoard(path, options)).toEqual({ id, sramBytes, notices: [] });
});

it("reads a file that was saved as UTF-16 with CRLF", async () => {
  const content = Buffer.from('\ufeff{"version": 1,\r\n"sketches": {".": {"board": "mega"}}}\r\n', "utf16le");
  const root = createTempDirectory({ "a/a.ino": SKETCH, [`a/${SELECTION_FILE}`]: content });
  expect((await loadBoard(join(root, "a"))).id).toBe("mega");
});

it.each([
  ['{"version": 1, "sketches": {', "is not valid JSON"],
  ['{"version": 2, "sketches": {}}', "is not in format version 1"],
  ["null", "is not in format version 1"],
])("reports the unreadable file %s, and does not overwrite it", async (content, expectedCause) => {
  const path = join(createTempDirectory({ "a/a.ino": SKETCH, [`a/${SELECTION_FILE}`]: content }), "a");
  expect(await loadBoard(path)).toMatchObject({ id: undefined, notices: [expect.stringContaining(expectedCause)] });
  await expect(writeBoardSelection(await locateSketch(path), { board: "uno" })).rejects.toThrow(expectedCause);
  expect(readFileSync(join(path, SELECTION_FILE), "utf8")).toBe(content);
});
