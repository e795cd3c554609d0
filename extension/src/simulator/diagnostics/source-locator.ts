import type { SketchModel } from "../../sketch/model";
import { getStartPosition } from "../../sketch/source";
import type { StackTrace } from "../types";

export interface SketchLine {
  /** A `SourceFile.path`. */
  readonly file: string;
  readonly line: number;
}

export interface ResolvedTrace {
  /** The innermost function of the sketch. */
  readonly sketchFunction: string | undefined;
  /** The function that was running, when it is not the sketch's own. */
  readonly libraryFunction: string | undefined;
  readonly location: SketchLine | undefined;
  /** Whether the trace is inside a call of the MySQL library. */
  readonly isInConnector: boolean;
}

export interface Frame {
  readonly name: string;
  readonly location: SketchLine | undefined;
  /** In the source of a library, which the user did not write. */
  readonly isInLibrary?: boolean;
  /** In the source of a MySQL library. `name` does not show that for an inlined function. */
  readonly isInConnector?: boolean;
}

const CONNECTOR_METHOD = /^((ESP32_)?MySQL_\w+|Connector)::/;

/** The symbols and line information of a compiled program. */
export interface SymbolTable {
  /** Whether to name the function that the sketch called, and not the innermost one. */
  readonly reportsOutermostCall: boolean;
  resolveFrames(addresses: readonly number[]): Promise<Frame[]>;
}

/** Resolves code addresses to the sketch's functions and lines. */
export class SourceLocator {
  constructor(
    private readonly symbols: SymbolTable,
    private readonly model: Pick<SketchModel, "functions" | "sources">,
  ) {}

  /** Whether the innermost frame that belongs to the sketch or to a library is the sketch's. */
  async isCausedBySketch(trace: StackTrace): Promise<boolean> {
    const frames = await this.symbols.resolveFrames(trace.addresses);
    return frames.find(({ location, isInLibrary }) => location || isInLibrary)?.location !== undefined;
  }

  async locate(trace: StackTrace): Promise<ResolvedTrace> {
    const { model, symbols } = this;
    let libraryFunction: string | undefined;
    let isInConnector = false;
    for (const frame of await symbols.resolveFrames(trace.addresses)) {
      const { name: symbol, location } = frame;
      isInConnector ||= frame.isInConnector || CONNECTOR_METHOD.test(symbol);
      // The compiler merges setup() and loop() into main().
      const name = symbol === "main" ? (trace.inLoop ? "loop" : "setup") : symbol;
      const outline = location
        ? this.findEnclosingFunction(location)
        : model.functions.find((each) => each.name === name);
      if (location) return { sketchFunction: outline?.name, libraryFunction, location, isInConnector };
      if (outline) {
        const { line } = getStartPosition(model.sources, outline.nameSpan);
        return {
          sketchFunction: name,
          libraryFunction,
          location: { file: outline.nameSpan.file, line },
          isInConnector,
        };
      }
      // Interrupt handlers, operators and the compiler's helpers have no name that the user knows.
      if (name !== "" && !name.startsWith("_") && (symbols.reportsOutermostCall || !libraryFunction))
        libraryFunction = name;
    }
    return { sketchFunction: undefined, libraryFunction, location: undefined, isInConnector };
  }

  private findEnclosingFunction({ file, line }: SketchLine): SketchModel["functions"][number] | undefined {
    const getLine = (start: number): number => getStartPosition(this.model.sources, { file, start, end: start }).line;
    return this.model.functions.find(
      ({ nameSpan, body }) => body.file === file && getLine(nameSpan.start) <= line && line <= getLine(body.end - 1),
    );
  }
}
