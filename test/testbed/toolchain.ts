import { mkdir, readdir, realpath, symlink, writeFile } from "node:fs/promises";
import { delimiter, dirname, join } from "node:path";
import { getPackagePath } from "../../extension/src/project/package-root";
import type { Toolchain } from "../../extension/src/simulator/compile/toolchain";
import { findProgram } from "../../extension/tools/programs";
import { getSidCommand } from "./sid";

/** Contains the W5100 driver that replaces the official Ethernet library. */
export const TEST_LIBRARIES = getPackagePath("extension", "examples", "libraries");

/** Additional library directories, for benchmarks. They come first, so the official Ethernet library replaces ours. */
export function getBenchLibraries(): string[] {
  return (process.env.ARDUINO_MYSQL_BENCH_LIBRARIES ?? "").split(delimiter).filter(Boolean);
}

export async function findArduinoBuilder(): Promise<Toolchain> {
  const program = findProgram("arduino-builder");
  if (!program) throw new Error("These tests need arduino-builder, which `npm test` installs on Debian.");
  return { kind: "arduino-builder", program: await realpath(program) };
}

/** Makes `platform` a core for arduino-cli out of this system's AVR core. */
export async function linkAvrCore(platform: string): Promise<void> {
  const prefix = dirname(dirname((await findArduinoBuilder()).program));
  const core = join(prefix, "share", "arduino", "hardware", "arduino", "avr");
  await mkdir(platform, { recursive: true });
  for (const name of await readdir(core)) await symlink(join(core, name), join(platform, name));
  const properties = [
    "compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__ -gdwarf-2",
    "compiler.c.elf.extra_flags=-gdwarf-2",
    `tools.ctags.cmd.path=${findProgram("arduino-ctags")}`,
  ];
  await writeFile(join(platform, "platform.local.txt"), `${properties.join("\n")}\n`);
}

/** With these in its data directory, arduino-cli downloads nothing. */
export const EMPTY_INDEXES = { "package_index.json": '{"packages":[]}', "library_index.json": '{"libraries":[]}' };

/** Writes a program that runs sid's arduino-cli, with these variables set. */
export async function writeArduinoCli(program: string, env: Record<string, string> = {}): Promise<void> {
  const command = getSidCommand("usr/bin/arduino-cli").map((word) => `'${word}'`);
  const exports = Object.entries(env).map(([name, value]) => `export ${name}='${value}'\n`);
  await mkdir(dirname(program), { recursive: true });
  await writeFile(program, `#!/bin/sh\n${exports.join("")}exec ${command.join(" ")} "$@"\n`, { mode: 0o755 });
}

/** Sets up sid's arduino-cli in `directory`, on this system's AVR core. */
export async function setUpArduinoCli(directory: string): Promise<Toolchain> {
  const [data, user, program] = ["data", "user", "arduino-cli"].map((name) => join(directory, name));
  await linkAvrCore(join(user, "hardware", "arduino", "avr"));
  await mkdir(data);
  for (const [name, text] of Object.entries(EMPTY_INDEXES)) await writeFile(join(data, name), text);
  await writeArduinoCli(program, {
    ARDUINO_DIRECTORIES_DATA: data,
    ARDUINO_DIRECTORIES_USER: user,
    ARDUINO_BUILD_CACHE_PATH: join(directory, "cache"),
  });
  return { kind: "arduino-cli", program };
}
