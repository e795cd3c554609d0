import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { getPackagePath } from "../../project/package-root";
import type { CompilerMessage } from "../compile/messages";
import { CORE_LIBRARIES, type CoreLibrary, findCoreLibrary, mentionsStubClass } from "./catalog";

const isSensor = (library: CoreLibrary | undefined): library is CoreLibrary => !!library?.file.startsWith("sensors/");

/** The stubs for `headers` that also compile for AVR. */
export function findAvrStubs(headers: readonly string[]): CoreLibrary[] {
  const libraries = headers.map(findCoreLibrary).filter(isSensor);
  return libraries.some(({ stubName }) => stubName) ? libraries : [];
}

/** When the real library is not installed, an error that names a stub's class may be caused by the stub. */
export function attributeErrorsToStubs(
  messages: readonly CompilerMessage[],
  withReal: readonly CompilerMessage[],
): CompilerMessage[] {
  const isAbsent = withReal.some(({ externalCause }) => externalCause === "missing-library");
  const suggestion = "If this compiles with the real library, the virtual board's stub lacks it: install the library.";
  return messages.map((each) =>
    isAbsent && mentionsStubClass(each.message)
      ? { ...each, message: `${each.message}. ${suggestion}`, externalCause: "model" }
      : each,
  );
}

/**
 * Writes the stubs to `searchDirectory` as libraries. Arduino's tools prefer a library that is named after the header.
 */
export async function writeStubLibraries(searchDirectory: string, headers: readonly string[]): Promise<string> {
  await rm(searchDirectory, { recursive: true, force: true });
  const shared = join(searchDirectory, "VirtualBoardSensors");
  await mkdir(shared, { recursive: true });
  for (const file of ["sensors/board_sensor.h", ...CORE_LIBRARIES.filter(isSensor).map((each) => each.file)]) {
    const text = await readFile(getPackagePath("extension", "core", file), "utf8");
    await writeFile(join(shared, `virtual_${basename(file)}`), text.replace(/^#include "/gm, "$&virtual_"));
  }
  for (const header of headers) {
    const library = findCoreLibrary(header);
    if (!isSensor(library)) continue;
    const directory = join(searchDirectory, basename(header, ".h"));
    await mkdir(directory, { recursive: true });
    await writeFile(join(directory, header), `#include <virtual_${basename(library.file)}>\n`);
  }
  return searchDirectory;
}
