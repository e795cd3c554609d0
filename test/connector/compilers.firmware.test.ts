import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { createTempDirectory } from "../testbed/files";
import { findArduinoBuilder } from "../testbed/toolchain";
import { CORE_SOURCE, LIBRARY_SOURCE } from "./host/host";

const WARNINGS = ["-Wall", "-Wextra", "-Wshadow", "-Wdouble-promotion", "-Werror"];
const SOURCES = [join(LIBRARY_SOURCE, "MySQL_Direct.cpp"), join(__dirname, "fixtures", "whole-interface.cpp")];
const STUB_CORE_FLAGS = ["-isystem", CORE_SOURCE];

/** Where the system's packages install. */
async function getToolchainPrefix(): Promise<string> {
  return dirname(dirname((await findArduinoBuilder()).program));
}

async function getXtensaLibcFlags(): Promise<string[]> {
  return ["-isystem", join(await getToolchainPrefix(), "lib", "xtensa-lx106-elf", "include")];
}

async function getAvrCoreFlags(chip: string, variant: string): Promise<string[]> {
  const core = join(await getToolchainPrefix(), "share", "arduino", "hardware", "arduino", "avr");
  const directories = [join(core, "cores", "arduino"), join(core, "variants", variant)];
  return [`-mmcu=${chip}`, "-DF_CPU=16000000L", "-DDECIMAL_DIG=9", ...directories.map((directory) => `-I${directory}`)];
}

test.each([
  ["an Uno", "avr-g++", () => getAvrCoreFlags("atmega328p", "standard")],
  ["a Mega", "avr-g++", () => getAvrCoreFlags("atmega2560", "mega")],
  ["Cortex-M0+", "arm-none-eabi-g++", async () => ["-mcpu=cortex-m0plus", "-mthumb", ...STUB_CORE_FLAGS]],
  ["Xtensa", "xtensa-lx106-elf-g++", async () => [...(await getXtensaLibcFlags()), "-DESP8266", ...STUB_CORE_FLAGS]],
])("compiles for %s without a warning", async (_, compiler, flags) => {
  const args = [...(await flags()), ...WARNINGS, "-std=gnu++11", "-Os", `-I${LIBRARY_SOURCE}`, "-c", ...SOURCES];
  expect((await promisify(execFile)(compiler, args, { cwd: createTempDirectory() })).stderr).toBe("");
});

test.each([
  ["", "Ethernet.h"],
  ["#define wificlient_h", "WiFiClient.h"],
])("without __has_include, as in GCC 4.8, a sketch after `%s` gets %s", async (before, header) => {
  const client = header.replace(/(Client)?\.h/, "Client");
  const cwd = createTempDirectory({
    [header]: `#include <Client.h>\nstruct ${client};`,
    "sketch.cpp": `#undef __has_include\n#undef __has_include_next\n${before}
      #include <sha1.h>\n#include <mysql.h>\n#include <MySQL_Cursor.h>\nMySQL_Connection conn(nullptr);`,
  });
  // Here the two are macros, which can be taken away.
  const flags = [...(await getAvrCoreFlags("atmega328p", "standard")), "-std=gnu++11", "-I.", `-I${LIBRARY_SOURCE}`];
  await promisify(execFile)("avr-g++", [...flags, "-w", "-c", "-MD", "sketch.cpp"], { cwd });
  expect(readFileSync(join(cwd, "sketch.d"), "utf8")).toContain(header);
});

test("compiles for an AVR core whose IPAddress is larger and in a namespace, as in ArduinoCore-API 1.5", async () => {
  const flags = await getAvrCoreFlags("atmega328p", "standard");
  const cwd = createTempDirectory({
    "IPAddress.h": `#pragma once
      #define IPAddress_h
      #include <stdint.h>
      #include <Printable.h>
      namespace arduino {
      struct IPAddress : Printable {
        IPAddress();
        IPAddress(uint8_t, uint8_t, uint8_t, uint8_t);
        uint8_t* raw_address();
        size_t printTo(Print&) const override;
        uint8_t bytes[16], type;
      };
      extern const IPAddress INADDR_NONE;
      }
      using namespace arduino;`,
  });
  const options = ["-std=gnu++11", "-Os", `-I${LIBRARY_SOURCE}`, "-include", "IPAddress.h", "-fsyntax-only"];
  const { stderr } = await promisify(execFile)("avr-g++", [...flags, ...WARNINGS, ...options, ...SOURCES], { cwd });
  expect(stderr).toBe("");
});

test("sha1.h defers to another library's", async () => {
  const cwd = createTempDirectory({
    "other/sha1.h": "int other_sha1;",
    "sketch.cpp": "#include <sha1.h>\nint* p = &other_sha1;",
  });
  const args = [...WARNINGS, "-pedantic", `-I${LIBRARY_SOURCE}`, "-Iother", "-fsyntax-only", "sketch.cpp"];
  expect((await promisify(execFile)("g++", args, { cwd })).stderr).toBe("");
});

test("the headers, the manifest and the manual agree", () => {
  const read = (...path: string[]) => readFileSync(join(LIBRARY_SOURCE, ...path), "utf8");
  const version = /^version=(.+)$/m.exec(read("..", "library.properties"))?.[1];
  expect(read("MySQL_Direct", "connection.h")).toContain(`MYSQL_DIRECT_VERSION "${version}"`);

  const errors = [...read("MySQL_Direct", "session", "errors.h").matchAll(/(MYSQL_ERROR_\w+) = (\d+)/g)];
  expect(errors.length).toBeGreaterThan(10);
  for (const [, name, number] of errors) {
    expect(read("..", "..", "..", "docs", "connector.md")).toContain(`| ${number} | \`${name}\` |`);
    expect(read("..", "keywords.txt")).toContain(`${name}\tLITERAL1`);
  }
});
