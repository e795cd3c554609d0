import type { Cell } from "../sketch/flow/cell";
import { LIMITS } from "../sketch/limits";
import type { SketchModel } from "../sketch/model";
import { countUtf8Bytes, getMinBytes, type Placeholder, type StringTemplate } from "../sketch/string-template";
import type { Expression, FunctionDefinition, TypeSyntax, Variable } from "../sketch/syntax/ast";
import { getCalleeName, walkAst } from "../sketch/syntax/walk";
import type { LiveCode } from "./live-code";

/** A size in bytes, with every text at its shortest and at its longest. */
export interface SizeRange {
  readonly min: number;
  readonly max: number;
}

/** The assumed lengths of unbounded text: one placeholder, and everything that a loop appends. */
const ASSUMED_BYTES = { text: 32, repeated: 128 } as const;

export function toExactSize(bytes: number): SizeRange {
  return { min: bytes, max: bytes };
}

export function isStringType(type: TypeSyntax): boolean {
  return type.kind === "name" && type.name === "String";
}

/** Estimates text lengths, excluding the NUL terminator, and records each length that it has to assume. */
export class LengthEstimator {
  readonly assumptions = new Set<string>();
  private readonly sizeByText = new Map<StringTemplate, SizeRange>();
  private readonly activeFunctions = new Set<FunctionDefinition>();
  private readonly sizeByFunction = new Map<FunctionDefinition, SizeRange>();

  constructor(
    private readonly model: SketchModel,
    private readonly live: LiveCode,
  ) {}

  measureText(text: StringTemplate): SizeRange {
    const size = this.sizeByText.get(text) ?? {
      min: getMinBytes(text),
      max: text.reduce(
        (sum, part) => sum + (part.kind === "placeholder" ? this.measurePlaceholder(part) : countUtf8Bytes(part.text)),
        0,
      ),
    };
    this.sizeByText.set(text, size);
    return size;
  }

  /** Measures the longest text that the `String` in `cell` ever holds. */
  measureCell(cell: Cell | undefined): SizeRange {
    const text = cell && this.model.facts.strings.get(cell);
    return text ? this.measureText(text) : toExactSize(0);
  }

  measureVariable(variable: Variable): SizeRange {
    return this.measureCell(this.model.facts.variables.get(variable));
  }

  /** Returns undefined if the length is known only from the variable that receives `expression`. */
  measure(expression: Expression | undefined): SizeRange | undefined {
    if (!expression) return toExactSize(0);
    const text = this.model.facts.strings.get(expression);
    if (text) return this.measureText(text);
    if (expression.kind === "string") return toExactSize(countUtf8Bytes(expression.value));
    if (expression.kind === "name" && expression.variable && isStringType(expression.variable.type))
      return this.measureVariable(expression.variable);
    if (expression.kind !== "call") return undefined;
    if (getCalleeName(expression) === "F") return this.measure(expression.args[0]);
    const [callee] = this.live.getCallees(expression);
    return callee && isStringType(callee.returns) ? this.measureReturnValue(callee) : undefined;
  }

  assumeLength(label: string, max: number = ASSUMED_BYTES.text): SizeRange {
    this.assumptions.add(`Nothing limits the length of ${label}; it is counted as ${max} bytes.`);
    return { min: 0, max };
  }

  private measurePlaceholder({ maxBytes, minBytes: min, label, trace }: Placeholder): number {
    if (Number.isFinite(maxBytes)) return maxBytes;
    const size = trace?.repeats
      ? this.assumeLength("what a loop appends", ASSUMED_BYTES.repeated)
      : this.assumeLength(label);
    return Math.max(min, size.max);
  }

  private measureReturnValue(definition: FunctionDefinition): SizeRange {
    let widest = this.sizeByFunction.get(definition);
    if (widest) return widest;
    if (this.activeFunctions.has(definition) || this.activeFunctions.size >= LIMITS.callDepth) return toExactSize(0);
    this.activeFunctions.add(definition);
    walkAst(definition.body, (node) => {
      if (node.kind !== "return") return;
      const size = this.measure(node.value) ?? this.assumeLength(`${definition.name}()`);
      widest = { min: Math.min(size.min, widest?.min ?? Infinity), max: Math.max(size.max, widest?.max ?? 0) };
    });
    this.activeFunctions.delete(definition);
    this.sizeByFunction.set(definition, widest ?? toExactSize(0));
    return widest ?? toExactSize(0);
  }
}
