import type { SketchModel } from "../../sketch/model";
import type { Call, FunctionDefinition, Loop, Variable } from "../../sketch/syntax/ast";
import {
  type AstNode,
  getCalleeName,
  getChildren,
  getReceiverName,
  getReturnedExpressions,
  hasMatchingNode,
  walkAst,
} from "../../sketch/syntax/walk";
import { findCoreLibrary } from "../stubs/catalog";

const SERIAL_READ = /^(available|read(String|Bytes)?(Until)?|parse(Int|Float))$/;
export const ANALOG_READS = ["analogRead", "analogReadMilliVolts"];
export const DIGITAL_READS = ["digitalRead", "attachInterrupt", "INPUT", "INPUT_PULLUP", "INPUT_PULLDOWN"];
/** The result depends only on the arguments and the receiver. */
const PURE_CALL =
  /^(F|PSTR|String|IPAddress|str\w+|mem\w+|ato[ilf]|[ilu]+toa|dtostrf|sn?printf(_P)?|to(Int|Float|CharArray)|length|c_str|concat|equals|abs|min|max|map|constrain|round)$/;
/** Output, board time, and results that are constant while the network, the server and the sensors work. */
const INPUT_FREE_CALL =
  /^(print(ln|f)?|delay(Microseconds)?|yield|millis|micros|pinMode|(digital|analog)Write|isnan|(mysql_)?connect|(is_)?connected|close|execute|(cmd_)?query(_P)?|MySQL_Cursor)$/;
const INPUT_NAME = /^(Serial\d?|PIN[A-L]|ADC[LHW]?)$/;
const JUMP_KINDS = ["return", "break", "continue", "goto"];

export function readsSerial({ index }: SketchModel): boolean {
  const calls = index.getCalls(...index.getCalledNames().filter((name) => SERIAL_READ.test(name)));
  return calls.some((call) => getReceiverName(call) === "Serial");
}

/** Whether the sketch reads a pin, a sensor or the serial port, which are the inputs that a user can set. */
export function readsSettableInput(model: SketchModel): boolean {
  const hasSensor = model.includes.some(({ header }) => (findCoreLibrary(header)?.sensors ?? "wifi.") !== "wifi.");
  const pinReads = [...ANALOG_READS, ...DIGITAL_READS, "pulseIn"];
  return hasSensor || readsSerial(model) || pinReads.some((name) => model.identifiers.has(name));
}

/**
 * Which code depends on external input: pins, sensors, rows, the time of day, callbacks and every unknown library call.
 * The analysis is flow-insensitive and errs towards dependence.
 */
export class InputDependence {
  private readonly taintedVariables = new Set<Variable>();
  /** Their results are tainted. */
  private readonly taintedFunctionNames = new Set<string>();
  /** Input decides whether these run. */
  private readonly controlledFunctions = new Set<FunctionDefinition>();
  private readonly loops: Loop[] = [];

  constructor(private readonly model: SketchModel) {
    const { functions } = model.program;
    for (const { body } of functions) walkAst(body, (node) => node.kind === "loop" && this.loops.push(node));
    const countFacts = (): number =>
      this.taintedVariables.size + this.taintedFunctionNames.size + this.controlledFunctions.size;
    for (let factCount = -1; factCount !== countFacts(); ) {
      factCount = countFacts();
      for (const definition of functions) this.propagateThrough(definition);
    }
  }

  /** Whether input can decide that a query is sent. Code that the model lacks may read any input. */
  get controlsQueries(): boolean {
    const { queries, problems } = this.model;
    return problems.length > 0 || queries.length === 0 || queries.some(({ send }) => this.controlsExecution(send.call));
  }

  /** Whether a pin, a sensor or a serial line that the user sets can lead to a query. */
  get mayAwaitSettableInput(): boolean {
    const mayAwaitInput = this.controlsQueries || this.loops.some((loop) => this.controlsLoop(loop));
    return mayAwaitInput && readsSettableInput(this.model);
  }

  /** Whether input can decide that the loop is entered or left. */
  controlsLoop(loop: Loop): boolean {
    return this.controlsExecution(loop) || this.isTainted(loop.condition) || this.hasTaintedJump(loop.body);
  }

  private controlsExecution(node: AstNode): boolean {
    const owner = this.model.index.findEnclosingFunction(node);
    return (owner && this.controlledFunctions.has(owner)) || this.hasTaintedGuard(node, true);
  }

  private hasTaintedJump(statement: AstNode): boolean {
    return hasMatchingNode(statement, (node) => JUMP_KINDS.includes(node.kind) && this.hasTaintedGuard(node, false));
  }

  private hasTaintedGuard(node: AstNode, includesEarlierJumps: boolean): boolean {
    const ancestors = this.model.index.getAncestors(node);
    return ancestors.slice(1).some((parent, index) => {
      const child = ancestors[index];
      if (parent.kind === "block") {
        const earlier = parent.statements.slice(0, (parent.statements as readonly unknown[]).indexOf(child));
        return includesEarlierJumps && earlier.some((statement) => this.hasTaintedJump(statement));
      }
      const guard = getGuard(parent);
      return guard !== child && this.isTainted(guard);
    });
  }

  private isTainted(node: AstNode | undefined): boolean {
    switch (node?.kind) {
      case undefined:
        return false;
      // Fields are not tracked.
      case "member":
      case "opaque":
        return true;
      case "name": {
        const { variable, name } = node;
        if (!variable) return INPUT_NAME.test(name);
        const isUntracked = variable.isVolatile || variable.isExternal || variable.storage === "field";
        return isUntracked || this.taintedVariables.has(variable);
      }
      case "call":
        return this.hasTaintedResult(node);
      default:
        return !!node && getChildren(node).some((child) => this.isTainted(child));
    }
  }

  private hasTaintedResult(call: Call): boolean {
    const name = getCalleeName(call);
    if (this.taintedFunctionNames.has(name)) return true;
    if (this.isInputFree(call)) return false;
    if (PURE_CALL.test(name)) return [getReceiver(call), ...call.args].some((operand) => this.isTainted(operand));
    return this.model.index.getFunctions(name).length === 0 || call.callee.kind === "member";
  }

  /** Without a begin(), only credentials that are stored on the board can bring Wi-Fi up. */
  private isInputFree(call: Call): boolean {
    const isWifiCall = (each: Call): boolean => getReceiverName(each) === "WiFi";
    if (isWifiCall(call) && getCalleeName(call) === "status")
      return this.model.index.getCalls("begin").some(isWifiCall);
    return INPUT_FREE_CALL.test(getCalleeName(call));
  }

  private propagateThrough(definition: FunctionDefinition): void {
    const { index } = this.model;
    const { name, locals, parameters, body } = definition;
    const callers = index.getCalls(name);
    const isCallback = !name || index.freeNames.has(name) || (callers.length === 0 && !/^(setup|loop)$/.test(name));
    if (isCallback || callers.some((call) => this.controlsExecution(call))) this.controlledFunctions.add(definition);
    if (
      name &&
      getReturnedExpressions(definition).some((value) => this.isTainted(value) || this.hasTaintedGuard(value, true))
    )
      this.taintedFunctionNames.add(name);
    for (const local of locals) if (this.isTainted(local.initializer)) this.taintedVariables.add(local);
    for (const parameter of parameters) {
      const args = index.getArgumentsFor(parameter);
      if (isCallback || args.some((arg) => this.isTainted(arg))) this.taintedVariables.add(parameter);
      if (parameter.type.kind !== "name" && this.taintedVariables.has(parameter)) this.taintAll(args);
    }
    walkAst(body, (node) => {
      if (node.kind === "assign" && (this.isTainted(node.value) || this.controlsExecution(node)))
        this.taintAll([node.target]);
      if (node.kind !== "call" || this.isInputFree(node) || index.getFunctions(getCalleeName(node)).length > 0) return;
      // A library call may store its result in its receiver or its arguments. A pure one has only the first to write to.
      const outputs = [getReceiver(node), ...node.args].slice(0, PURE_CALL.test(getCalleeName(node)) ? 2 : undefined);
      if (this.isTainted(node) || this.controlsExecution(node)) this.taintAll(outputs);
    });
  }

  private taintAll(targets: readonly (AstNode | undefined)[]): void {
    for (const target of targets) {
      if (target?.kind === "name" && target.variable && !target.variable.isConst)
        this.taintedVariables.add(target.variable);
      else if (target?.kind === "index" || target?.kind === "member") this.taintAll([target.object]);
      else if (target?.kind === "unary" || target?.kind === "cast") this.taintAll([target.operand]);
    }
  }
}

function getReceiver({ callee }: Call): AstNode | undefined {
  return callee.kind === "member" ? callee.object : undefined;
}

/** The expression that decides which of the node's other children run. */
function getGuard(node: AstNode): AstNode | undefined {
  if (node.kind === "if" || node.kind === "conditional" || node.kind === "loop") return node.condition;
  if (node.kind === "switch") return node.subject;
  return node.kind === "binary" && (node.operator === "&&" || node.operator === "||") ? node.left : undefined;
}
