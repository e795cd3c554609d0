import { cp, mkdir } from "node:fs/promises";
import { join } from "node:path";
import { writeFiles } from "./files";
import { EMPTY_INDEXES, linkAvrCore, TEST_LIBRARIES, writeArduinoCli } from "./toolchain";

export interface IdeHome {
  readonly home: string;
  /** `Arduino15`, with the cores and the built-in libraries. */
  readonly data: string;
  readonly sketchbook: string;
  /** Sets HOME to `home`, and unsets every variable that overrides Arduino's directories. */
  readonly env: NodeJS.ProcessEnv;
}

/**
 * Lays `home` out as the first start of Arduino IDE 2 leaves it on Linux. The IDE's arduino-cli is Debian sid's,
 * unconfigured; the core is this system's, and the test driver replaces the Ethernet library.
 */
export async function createIdeHome(home: string): Promise<IdeHome> {
  const data = join(home, ".arduino15");
  const sketchbook = join(home, "Arduino");
  await mkdir(sketchbook, { recursive: true });
  writeFiles(home, { ".arduinoIDE/arduino-cli.yaml": "board_manager:\n    additional_urls: []\n" });
  writeFiles(data, EMPTY_INDEXES);
  await linkAvrCore(join(data, "packages", "arduino", "hardware", "avr", "1.8.6"));
  await cp(TEST_LIBRARIES, join(data, "libraries"), { recursive: true });
  await writeArduinoCli(join(home, "arduino-ide", "resources", "app", "lib", "backend", "resources", "arduino-cli"));
  const dropped = [
    "XDG_CACHE_HOME",
    "ARDUINO_CONFIG_FILE",
    ...["USER", "DATA", "BUILTIN_LIBRARIES"].map((name) => `ARDUINO_DIRECTORIES_${name}`),
  ];
  const env = { ...Object.fromEntries(dropped.map((name) => [name, undefined])), HOME: home };
  return { home, data, sketchbook, env };
}
