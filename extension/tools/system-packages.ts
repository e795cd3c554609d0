import { spawnSync } from "node:child_process";
import { IS_ROOT } from "../src/sandbox/installed/system";
import { findProgram, runCommand } from "./programs";

/** Maps a Debian package to the program, if any, whose presence on PATH shows that it is installed. */
export type SystemPackages = Readonly<Record<string, string | undefined>>;

export const DATABASE_PACKAGES: SystemPackages = { "mariadb-server": undefined };

/** To build code-server's native modules. */
export const CODE_SERVER_PACKAGES: SystemPackages = {
  "g++": "g++",
  make: "make",
  python3: "python3",
  "pkg-config": undefined,
  "libkrb5-dev": undefined,
};

export const TEST_PACKAGES: SystemPackages = {
  ...CODE_SERVER_PACKAGES,
  git: "git",
  procps: "ps",
  chromium: "chromium",
  "fonts-dejavu-core": undefined,
  "clang-format": "clang-format",
  cppcheck: "cppcheck",
  "libssl-dev": undefined,
  openssl: "openssl",
  "gcc-avr": "avr-g++",
  "avr-libc": undefined,
  "arduino-core-avr": undefined,
  "arduino-builder": "arduino-builder",
  "arduino-ctags": undefined,
  "gcc-arm-none-eabi": "arm-none-eabi-g++",
  "libnewlib-arm-none-eabi": undefined,
  "gcc-xtensa-lx106": "xtensa-lx106-elf-g++",
  "picolibc-xtensa-lx106-elf": undefined,
  debootstrap: undefined,
  iproute2: undefined,
};

export const WINE_PACKAGES: SystemPackages = { wine: "wine", wine64: undefined };

/** Installs the missing `packages` with apt. Without apt or root, throws an error that lists them. */
export async function ensureSystemPackages(packages: SystemPackages): Promise<void> {
  const hasApt = findProgram("apt-get") !== undefined;
  const missing = Object.entries(packages)
    .filter(([name, program]) => (program ? !findProgram(program) : hasApt && !isInstalled(name)))
    .map(([name]) => name);
  if (missing.length === 0) return;
  if (!hasApt) {
    const programs = missing.map((name) => `${packages[name]} (on Debian: ${name})`);
    throw new Error(`These programs are missing. Install them, then try again:\n  ${programs.join("\n  ")}`);
  }
  const canSudo = process.stdin.isTTY ? findProgram("sudo") : spawnSync("sudo", ["-n", "true"]).status === 0;
  if (!IS_ROOT && !canSudo) {
    throw new Error(
      `Some packages are missing. Run this as root, then try again:\n  apt-get install ${missing.join(" ")}`,
    );
  }
  console.log(`Installing with apt: ${missing.join(" ")}`);
  const apt = (...args: string[]): Promise<void> =>
    runCommand(IS_ROOT ? "env" : "sudo", ["DEBIAN_FRONTEND=noninteractive", "apt-get", "--yes", "-qq", ...args]);
  await apt("update");
  await apt("install", "--no-install-recommends", ...missing);
}

function isInstalled(name: string): boolean {
  return /^Status: .* installed$/m.test(spawnSync("dpkg", ["--status", name], { encoding: "utf8" }).stdout);
}
