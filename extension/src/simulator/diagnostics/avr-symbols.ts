import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { isConnectorFile } from "../../project/installed-connectors";
import { getCurrentHost } from "../../project/sketchbook";
import type { FirmwareBinary } from "../compile/compile";
import { runProgram } from "../compile/run-program";
import { isFile, listCandidatePaths } from "../compile/toolchain";
import { type Firmware, findFunctionAt } from "../firmware";
import type { Frame, SketchLine, SymbolTable } from "./source-locator";

interface SourceLine {
  readonly path: string;
  readonly sketchLine: SketchLine | undefined;
}

export class AvrSymbols implements SymbolTable {
  readonly reportsOutermostCall = false;
  /** For each address: its source line, then those that it was inlined into. */
  private readonly lines = new Map<number, SourceLine[]>();

  constructor(
    private readonly binary: FirmwareBinary,
    private readonly firmware: Firmware,
  ) {}

  async resolveFrames(addresses: readonly number[]): Promise<Frame[]> {
    await this.loadSourceLines(addresses);
    return addresses.map((address) => ({
      name: demangleSymbol(findFunctionAt(this.firmware, address)?.name ?? ""),
      location: this.lines.get(address)?.find(({ sketchLine }) => sketchLine)?.sketchLine,
      isInConnector: this.lines.get(address)?.some(({ path }) => isConnectorFile(basename(path))),
    }));
  }

  /** The addresses whose code is the sketch's own, and not a library's that was inlined into it. */
  async filterSketchAddresses(addresses: readonly number[]): Promise<number[]> {
    await this.loadSourceLines(addresses);
    return addresses.filter((address) => this.lines.get(address)?.[0]?.sketchLine);
  }

  /** Without avr-addr2line the lines stay unknown, and only function names are reported. */
  private async loadSourceLines(requested: readonly number[]): Promise<void> {
    const addresses = [...new Set(requested)].filter((address) => !this.lines.has(address));
    if (addresses.length === 0) return;
    for (const address of addresses) this.lines.set(address, []);
    const program = await this.findAddr2line();
    if (!program) return;
    const directory = await mkdtemp(join(tmpdir(), "arduino-mysql-"));
    try {
      const elf = join(directory, "firmware.elf");
      await writeFile(elf, this.binary.elf);
      const hex = addresses.map((address) => `0x${address.toString(16)}`);
      const { stdout } = await runProgram(program, ["--addresses", "--inlines", "--exe", elf, ...hex]);
      let address = 0;
      // Each address is followed by its line, then by those that it was inlined into.
      for (const text of stdout.split(/\r?\n/)) {
        if (/^0x[\da-f]+$/.test(text)) address = Number(text);
        const [, path = "", line] = /^(.+):([1-9]\d*)/.exec(text) ?? [];
        const file = this.binary.findSketchFile(path);
        if (path) this.lines.get(address)?.push({ path, sketchLine: file ? { file, line: Number(line) } : undefined });
      }
    } finally {
      await rm(directory, { recursive: true, force: true });
    }
  }

  private async findAddr2line(): Promise<string | undefined> {
    const host = getCurrentHost();
    const besideCompiler = listCandidatePaths(
      { ...host, env: { PATH: this.binary.compilerDirectory } },
      "avr-addr2line",
    );
    for (const path of [...besideCompiler, ...listCandidatePaths(host, "avr-addr2line")])
      if (await isFile(path)) return path;
    return undefined;
  }
}

/** The qualified name in a C++ symbol, without its parameters. */
export function demangleSymbol(symbol: string): string {
  const [, nested, encoded] = /^_Z(NK?)?L?(\d.*)/.exec(symbol) ?? [];
  if (encoded === undefined) return symbol;
  const names: string[] = [];
  let rest = encoded;
  do {
    const [prefix = "", length] = /^L?(\d+)/.exec(rest) ?? [];
    if (length === undefined) break;
    names.push(rest.slice(prefix.length, prefix.length + Number(length)));
    rest = rest.slice(prefix.length + Number(length));
  } while (nested);
  const structor = /^[CD]\d/.exec(nested ? rest : "")?.[0];
  if (structor) names.push(`${structor.startsWith("D") ? "~" : ""}${names.at(-1)}`);
  return names.join("::");
}
