import { type DownloadConsent, obtainTool } from "../download/obtain-tool";
import { CLANG } from "../download/tools";
import { linksFloatPrinting } from "../rules/text/float-format";
import { findDelayCalls } from "./avr/instrumentation/traps";
import { type AvrModel, getVirtualModel, type WasmModel } from "./board-models";
import { compileSketch } from "./compile/compile";
import type { CompilerMessage } from "./compile/messages";
import { findToolchain } from "./compile/toolchain";
import { AvrSymbols } from "./diagnostics/avr-symbols";
import { SourceLocator } from "./diagnostics/source-locator";
import type { Program } from "./engine";
import { parseFirmware } from "./firmware";
import { type AnalyzedSketch, createCompileRequest } from "./sketch-target";
import { attributeErrorsToStubs, findAvrStubs } from "./stubs/avr-stubs";
import { getStubUsage, type StubUsage } from "./stubs/catalog";
import { compileWasm } from "./wasm/build/compile-wasm";
import { WasmSymbols } from "./wasm/wasm-symbols";

export interface BuildTools {
  /** The path of arduino-cli, for an AVR board. By default the usual installation paths are searched. */
  readonly arduinoCli?: string;
  /** For a 32-bit board, whose compiler may have to be fetched. */
  readonly consent: DownloadConsent;
  readonly signal?: AbortSignal;
}

/** A compiled sketch. It can be run any number of times. */
export interface CompiledSketch {
  readonly program: Program;
  readonly locator: SourceLocator;
  readonly stubs: StubUsage;
  /** Known only for real firmware. */
  readonly flashBytes: number | undefined;
  /** The compiler's figure. Undefined unless the firmware is the one that the user would upload. */
  readonly staticBytes: number | undefined;
}

export interface BoardBuild {
  /** Undefined when the build failed; `messages` then has an error. */
  readonly runnable: CompiledSketch | undefined;
  readonly messages: readonly CompilerMessage[];
  readonly output: string;
  readonly usedBundledConnector: boolean;
}

/** Compiles a sketch for the engine that runs its board. */
export function buildForBoard(sketch: AnalyzedSketch, tools: BuildTools): Promise<BoardBuild> {
  const virtual = getVirtualModel(sketch.analysis.model.board);
  return virtual.engine === "avr" ? buildFirmware(sketch, virtual, tools) : buildModule(sketch, virtual, tools);
}

async function buildFirmware(sketch: AnalyzedSketch, { chip }: AvrModel, tools: BuildTools): Promise<BoardBuild> {
  const { model } = sketch.analysis;
  const request = { ...createCompileRequest(sketch, await findToolchain(tools.arduinoCli)), signal: tools.signal };
  const headers = model.includes.filter(({ found }) => found !== "in-sketch").map(({ header }) => header);
  const stubs = findAvrStubs(headers);
  const replaced = stubs.length > 0 ? await compileSketch({ ...request, stubHeaders: headers }) : undefined;
  // A sketch may use more of a library than its stub implements.
  const real = replaced?.binary ? undefined : await compileSketch(request);
  const isReal = real?.binary !== undefined || !replaced;
  const { binary, ...build } = (isReal ? real : replaced) as NonNullable<typeof real>;
  if (!binary) {
    const messages = isReal ? build.messages : attributeErrorsToStubs(build.messages, real?.messages ?? []);
    return { ...build, messages, runnable: undefined };
  }
  const firmware = parseFirmware(binary.elf);
  const symbols = new AvrSymbols(binary, firmware);
  const sketchDelayCalls = await symbols.filterSketchAddresses(findDelayCalls(firmware));
  const runnable: CompiledSketch = {
    program: { engine: "avr", chip, firmware: { ...firmware, sketchDelayCalls } },
    locator: new SourceLocator(symbols, model),
    stubs: getStubUsage(isReal ? [] : stubs),
    flashBytes: firmware.flash.length,
    staticBytes: isReal ? binary.staticBytes : undefined,
  };
  return { ...build, runnable };
}

async function buildModule(sketch: AnalyzedSketch, { coreModel }: WasmModel, tools: BuildTools): Promise<BoardBuild> {
  const { project, input, analysis } = sketch;
  const { model } = analysis;
  const { module, coreLibraries, findSketchFile, ...build } = await compileWasm({
    compiler: await obtainTool(CLANG, tools.consent),
    project,
    model,
    flags: input.flags,
    prefersBundledConnector: input.library === "bundled",
    signal: tools.signal,
  });
  const floatPrinting = linksFloatPrinting(model) ? "linked" : coreModel.floatPrinting;
  const pulses = model.identifiers.has("pulseIn") ? [{ stubName: "pulseIn()", sensors: "pulse" }] : [];
  const runnable: CompiledSketch | undefined = module && {
    program: { engine: "wasm", coreModel: { ...coreModel, floatPrinting }, module },
    locator: new SourceLocator(new WasmSymbols(module, findSketchFile), model),
    stubs: getStubUsage([...coreLibraries, ...pulses]),
    flashBytes: undefined,
    staticBytes: undefined,
  };
  return { ...build, runnable };
}
