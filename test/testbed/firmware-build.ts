import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rename, stat, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { locateSketch } from "../../extension/src/project/locate-sketch";
import { getPackagePath } from "../../extension/src/project/package-root";
import { readSources } from "../../extension/src/project/read-sources";
import type { ChipId } from "../../extension/src/simulator/avr/chips";
import { getVirtualModel } from "../../extension/src/simulator/board-models";
import { compileSketch } from "../../extension/src/simulator/compile/compile";
import { type Firmware, parseFirmware } from "../../extension/src/simulator/firmware";
import type { SketchSources } from "../../extension/src/sketch/source";
import { findBoard } from "../../extension/src/targets/find-board";
import { getCacheDirectory } from "./cache";
import { findArduinoBuilder, TEST_LIBRARIES } from "./toolchain";

/** The text of one tab, files by path (the first is the main tab), or a sketch's directory. */
export type TestSketch = string | { files: Record<string, string> } | { directory: string };

export interface BuildOptions {
  board?: "uno" | "nano" | "mega";
  /** For C++ files: `-DNAME`, `-Wall`, `-Wextra`. */
  flags?: readonly string[];
  /** Library directories, preferred to the test Ethernet library. A connector in them replaces the bundled one. */
  libraries?: readonly string[];
}

export interface TestFirmware {
  chip: ChipId;
  firmware: Firmware;
  flash: number;
  static: number;
  /** The compiler's warning lines, except those about the Arduino core. */
  warnings: string[];
  /** For avr-nm, avr-objdump and the like. */
  elfPath: string;
}

/** Compiles with the product's own code, unless an identical build is cached. Throws the compiler's errors. */
export async function buildFirmware(sketch: TestSketch, options: BuildOptions = {}): Promise<TestFirmware> {
  const { flags = [], libraries = [] } = options;
  const board = findBoard(options.board ?? "uno");
  if (!board) throw new Error(`There is no board ${options.board}.`);
  const sources = await loadSources(sketch);
  const toolchain = await findArduinoBuilder();
  const libraryDirectories = [...libraries, TEST_LIBRARIES];
  const usesConnector = sources.files.some(({ text }) => /#\s*include\s*.(mysql|sha1)/i.test(text));
  const inputs = [...libraryDirectories, ...(usesConnector ? [getPackagePath("extension", "connector", "src")] : [])];
  const compiler = (await stat(toolchain.program)).mtimeMs;
  const hash = createHash("sha256").update(JSON.stringify([sources, board.id, flags, compiler]));
  for (const directory of inputs) hash.update(await readLibrarySources(directory));
  const elfPath = join(getCacheDirectory("firmware-v1"), `${hash.digest("hex").slice(0, 32)}.elf`);

  if (!existsSync(elfPath)) {
    const { binary, output } = await compileSketch({
      toolchain,
      sources,
      libraryDirectories,
      // One location for all sketches lets them share the compiled core and libraries.
      location: { kind: "loose", directory: getCacheDirectory("no-sketch"), main: sources.main, foreign: [] },
      fqbn: board.fqbns[0],
      prefersBundledConnector: libraries.length === 0,
      extraFlags: flags,
      // Warnings come only from what is really compiled, so a build that asks for them starts afresh.
      isClean: flags.some((flag) => flag.startsWith("-W")),
    });
    if (!binary) throw new Error(`The sketch does not compile:\n${output}`);
    await mkdir(getCacheDirectory("firmware-v1"), { recursive: true });
    await writeAtomically(`${elfPath}.txt`, output);
    await writeAtomically(elfPath, binary.elf);
  }
  const firmware = parseFirmware(await readFile(elfPath));
  const warnings = (await readFile(`${elfPath}.txt`, "utf8"))
    .split("\n")
    .filter((line) => line.includes(": warning: ") && !line.includes("/hardware/arduino/"));
  const { chip } = getVirtualModel(board);
  return { chip, firmware, flash: firmware.flash.length, static: firmware.staticBytes, warnings, elfPath };
}

async function loadSources(sketch: TestSketch): Promise<SketchSources> {
  if (typeof sketch === "string") return { main: "sketch.ino", files: [{ path: "sketch.ino", text: sketch }] };
  if ("files" in sketch) {
    const files = Object.entries(sketch.files).map(([path, text]) => ({ path, text }));
    return { main: files[0].path, files };
  }
  const location = await locateSketch(sketch.directory);
  if (!location) throw new Error(`${sketch.directory} holds no sketch.`);
  return { main: location.main, files: (await readSources(location)).files };
}

async function readLibrarySources(directory: string): Promise<string> {
  const paths = (await readdir(directory, { recursive: true })).filter((path) =>
    /\.(h|hpp|c|cpp|S|properties)$/.test(path),
  );
  const texts = paths.sort().map(async (path) => basename(path) + (await readFile(join(directory, path), "latin1")));
  return (await Promise.all(texts)).join("\0");
}

async function writeAtomically(path: string, content: string | Buffer): Promise<void> {
  const temporaryPath = `${path}.${crypto.randomUUID()}`;
  await writeFile(temporaryPath, content);
  await rename(temporaryPath, path);
}
