import { formatFunctionContext } from "../../simulator/diagnostics/runtime-diagnostics";
import type { SketchLine } from "../../simulator/diagnostics/source-locator";
import { getStartPosition } from "../../sketch/source";
import type { Loop } from "../../sketch/syntax/ast";
import { type AstNode, getCalleeName, hasMatchingNode, walkAst } from "../../sketch/syntax/walk";
import type { RunTrace } from "../run-types";
import type { SketchUnderTest } from "../sketch-under-test";

/** Calls whose result depends on no external input. */
const INPUT_FREE_CALLS =
  /^(print(ln|f)?|F|delay(Microseconds)?|yield|str[a-z]+|ato[ilf]|s?n?printf|String|to(Int|Float)|length|c_str)$/;

export interface Hang {
  readonly location: SketchLine | undefined;
  /** " in connect(), called from loop()" */
  readonly functionContext: string;
  /** `halt` is intentional; `endless` can never end; `wait` depends on external input or on a library. */
  readonly kind: "halt" | "endless" | "wait";
  /** The loop of the sketch that encloses `location`. */
  readonly loop: Loop | undefined;
  /** Whether execution is inside a blocking call of the MySQL library. */
  readonly isInConnector: boolean;
  /** Whether `loop` has the form `while (millis() - last >= 1000) last += 1000;`. */
  readonly isCatchingUp: boolean;
}

/** Where the sketch has been since `sinceMs`, if no pass of loop() has begun since then. */
export async function detectHang(sketch: SketchUnderTest, trace: RunTrace, sinceMs: number): Promise<Hang | undefined> {
  const { lastTrace } = trace.outcome;
  if (trace.lastPassMs > sinceMs || trace.restartsMs.some((ms) => ms > sinceMs) || !lastTrace) return undefined;
  const { location, sketchFunction, libraryFunction, isInConnector } = await sketch.runnable.locator.locate(lastTrace);
  if (!location) return undefined;
  const loop = findEnclosingLoop(sketch, location) ?? (libraryFunction ? undefined : findNearestHalt(sketch, location));
  return {
    location: sketch.toSketchLine(loop?.span) ?? location,
    functionContext: formatFunctionContext({ sketchFunction, libraryFunction: loop ? undefined : libraryFunction }),
    kind: loop ? classifyLoop(sketch, loop) : "wait",
    loop,
    isInConnector: isInConnector && !libraryFunction?.endsWith("connected"),
    isCatchingUp: loop !== undefined && followsClock(loop),
  };
}

function listLoops({ model }: SketchUnderTest, file: string): { loop: Loop; first: number; last: number }[] {
  const getLine = (start: number): number => getStartPosition(model.sources, { file, start, end: start }).line;
  const loops: Loop[] = [];
  for (const { body } of model.program.functions)
    walkAst(body, (node) => node.kind === "loop" && node.span.file === file && loops.push(node));
  return loops.map((loop) => ({ loop, first: getLine(loop.span.start), last: getLine(loop.span.end - 1) }));
}

function findEnclosingLoop(sketch: SketchUnderTest, { file, line }: SketchLine): Loop | undefined {
  return listLoops(sketch, file).findLast(({ first, last }) => first <= line && line <= last)?.loop;
}

/** An empty loop is one instruction, which avr-gcc attributes to an adjacent line. */
function findNearestHalt(sketch: SketchUnderTest, { file, line }: SketchLine): Loop | undefined {
  return listLoops(sketch, file)
    .filter(({ loop }) => classifyLoop(sketch, loop) === "halt")
    .toSorted((a, b) => Math.abs(a.first - line) - Math.abs(b.first - line))[0]?.loop;
}

function followsClock({ condition, body, update }: Loop): boolean {
  const isAdvanced = (node: AstNode): boolean => {
    const target = node.kind === "assign" && node.operator === "+" ? node.target : undefined;
    const variable = target?.kind === "name" ? target.variable : undefined;
    const subtractsVariable = (each: AstNode): boolean =>
      each.kind === "binary" && each.operator === "-" && each.right.kind === "name" && each.right.variable === variable;
    return variable !== undefined && hasMatchingNode(condition, subtractsVariable);
  };
  return hasMatchingNode(body, isAdvanced) || hasMatchingNode(update, isAdvanced);
}

function classifyLoop({ inputDependence }: SketchUnderTest, loop: Loop): Hang["kind"] {
  const readsExternalInput = (node: AstNode): boolean =>
    (node.kind === "call" && !INPUT_FREE_CALLS.test(getCalleeName(node))) ||
    (node.kind === "name" &&
      (node.variable
        ? node.variable.isVolatile
        : node.name === "Serial" && !hasMatchingNode(loop.body, (each) => each === node)));
  if (hasMatchingNode(loop, readsExternalInput)) return "wait";
  const isLocalVariable = (node: AstNode): boolean => node.kind === "name" && node.variable?.storage === "local";
  if (hasMatchingNode(loop.condition, isLocalVariable)) return "endless";
  if (!hasMatchingNode(loop.condition, (node) => node.kind === "name" && !!node.variable)) return "halt";
  // A callback or the loop itself may change a global.
  return inputDependence.controlsLoop(loop) || hasMatchingNode(loop, (node) => node.kind === "assign")
    ? "wait"
    : "endless";
}
