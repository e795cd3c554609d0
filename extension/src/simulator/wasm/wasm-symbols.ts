import type { Frame, SymbolTable } from "../diagnostics/source-locator";
import { DebugInfo } from "./debug-info";

/** The sanitizer checks, the allocator and the internals of the C++ library. */
const UNKNOWN_TO_USERS = /^(_|board_|operator|std::|\(anonymous|(malloc|calloc|realloc|free|abort|setup|loop)$)/;

export class WasmSymbols implements SymbolTable {
  readonly reportsOutermostCall = true;
  private info: DebugInfo | undefined;

  constructor(
    private readonly module: Uint8Array,
    private readonly findSketchFile: (path: string) => string | undefined,
  ) {}

  async resolveFrames(addresses: readonly number[]): Promise<Frame[]> {
    this.info ??= new DebugInfo(this.module);
    const { info } = this;
    return addresses.map((address) => {
      const { path = "", line = 0 } = info.findLocation(address) ?? {};
      const file = line > 0 ? this.findSketchFile(path) : undefined;
      return {
        name: toDisplayName(info.findFunctionAt(address) ?? ""),
        location: file === undefined ? undefined : { file, line },
        isInLibrary: path.startsWith("/libraries/"),
      };
    });
  }
}

function toDisplayName(signature: string): string {
  let name = signature.replace(/^__wrap_/, "");
  if (/operator|\(anonymous/.test(name)) return "";
  while (/<[^<>]*>/.test(name)) name = name.replace(/<[^<>]*>/g, "");
  name = name.replace(/\(.*/, "").replace(/.* /, "");
  return UNKNOWN_TO_USERS.test(name) ? "" : name;
}
