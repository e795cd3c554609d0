import { execFile } from "node:child_process";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { getPackagePath } from "../../extension/src/project/package-root";
import { CORE_LIBRARIES } from "../../extension/src/simulator/stubs/catalog";
import type { Board } from "../../extension/src/targets/boards";
import { createTempDirectory, type Files } from "../testbed/files";
import { findArduinoBuilder, TEST_LIBRARIES } from "../testbed/toolchain";

const run = promisify(execFile);
const CONNECTOR = getPackagePath("extension", "connector", "src");
const STRICT = ["-Wall", "-Wextra", "-Werror", "-trigraphs", "-include", "Arduino.h", `-I${CONNECTOR}`];
const CORE = getPackagePath("extension", "core");

function listInoFiles(files: Files): string[] {
  return Object.keys(files).filter((path) => path.endsWith(".ino"));
}

/** Compiles each .ino alone, as plain C++ with no prototypes added. Throws on any warning. */
export async function compileForUno(files: Files): Promise<void> {
  const prefix = dirname(dirname((await findArduinoBuilder()).program));
  const avr = join(prefix, "share", "arduino", "hardware", "arduino", "avr");
  const includes = ["cores/arduino", "variants/standard", "libraries/SPI/src"].map((path) => join(avr, path));
  const flags = [
    ...["-mmcu=atmega328p", "-std=gnu++11", "-Os", "-DF_CPU=16000000L", "-DDECIMAL_DIG=9", "-DARDUINO=10819"],
    ...[...includes, join(TEST_LIBRARIES, "Ethernet", "src")].map((path) => `-I${path}`),
  ];
  await run("avr-g++", [...flags, ...STRICT, "-c", "-x", "c++", ...listInoFiles(files)], {
    cwd: createTempDirectory(files),
  });
}

/** Like `compileForUno` for a 32-bit board, with GCC on the simulated core. */
export async function compileForSimulatedCore(board: Board, files: Files): Promise<void> {
  const headers = CORE_LIBRARIES.filter(({ family = board.architecture }) => family === board.architecture).flatMap(
    ({ file, headers }) => headers.map((header) => [`libraries/${header}`, `#include "${join(CORE, file)}"\n`]),
  );
  const cwd = createTempDirectory({ ...Object.fromEntries(headers), ...files });
  const core = ["-isystem", join(CORE, "arduino"), "-isystem", "libraries"];
  // The host's C library must not see the target processor's macros.
  const macros = board.macros.filter((macro) => !macro.startsWith("__")).map((macro) => `-D${macro}`);
  await run(
    "g++",
    ["-std=gnu++17", "-fsyntax-only", ...macros, ...core, ...STRICT, "-x", "c++", ...listInoFiles(files)],
    {
      cwd,
    },
  );
}
