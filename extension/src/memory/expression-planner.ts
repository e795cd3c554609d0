import { formatType } from "../sketch/flow/types";
import type { SketchModel } from "../sketch/model";
import type { Assignment, Binary, Call, Expression, FunctionDefinition, New, Variable } from "../sketch/syntax/ast";
import type { ProgramIndex } from "../sketch/syntax/program-index";
import { getCalleeName, stripCasts } from "../sketch/syntax/walk";
import { getClassBytes } from "../targets/class-sizes";
import { getClassRole } from "../targets/classes";
import { getLibraryStackBytes } from "../targets/stack-costs";
import type { AllocationInfo } from "./heap";
import { isStringType, type LengthEstimator, type SizeRange, toExactSize } from "./length-estimator";
import { getObjectClassName, type LiveCode } from "./live-code";
import { listQueryParameterSlots } from "./parameter-list";
import type { ConnectorAction, ScopeWriter } from "./steps";

const RESULT_METHODS: ReadonlyMap<string, ConnectorAction> = new Map([
  ["get_columns", "columns"],
  ["get_next_row", "rows"],
  ["show_results", "show"],
  ["next_row", "stream"],
  ["free_row_buffer", "free-row"],
  ["free_columns_buffer", "free-result"],
  ["close", "free-result"],
]);
const RETURNS_STRING = /^(readString(Until)?|substring|toString|getString)$/;

/** Plans the steps of expressions: calls, allocations, and temporary Strings, which live until the statement ends. */
export class ExpressionPlanner {
  /** The number of `get_next_row` calls planned so far. */
  rowReads = 0;
  private readonly sends: ReadonlySet<Call>;
  private readonly temporaries = new Set<Expression>();

  constructor(
    private readonly model: SketchModel,
    private readonly live: LiveCode,
    private readonly lengths: LengthEstimator,
  ) {
    this.sends = new Set(model.queries.map(({ send }) => send.call));
  }

  plan(expression: Expression | undefined, scope: ScopeWriter): void {
    if (!expression) return;
    if (expression.kind === "call") this.planCall(expression, scope);
    else if (expression.kind === "binary" && this.model.facts.strings.has(expression))
      this.planConcatenation(expression, scope);
    else if (expression.kind === "assign") this.planAssignment(expression, scope);
    else {
      for (const inner of this.live.constants.getCompiledChildren(expression)) this.plan(inner as Expression, scope);
      if (expression.kind === "new") this.allocate(expression, scope);
      else if (expression.kind === "delete") this.deallocate(expression.operand, scope);
    }
  }

  /** Constructs a String. A temporary that a call returned is moved, not copied. */
  makeString(
    key: object,
    value: Expression | undefined,
    size: SizeRange,
    allocationInfo: AllocationInfo,
    scope: ScopeWriter,
  ): void {
    this.plan(value, scope);
    if (value?.kind === "call" && this.temporaries.has(value)) scope.add({ kind: "transfer", key: value, to: key });
    this.hold(key, size, allocationInfo, scope);
  }

  private hold(key: object, { min, max }: SizeRange, allocationInfo: AllocationInfo, scope: ScopeWriter): void {
    scope.add({ kind: "hold", key, size: { min: min + 1, max: max + 1 }, allocationInfo });
  }

  private holdVariable(variable: Variable, size: SizeRange, scope: ScopeWriter): void {
    this.hold(variable, size, { label: `String ${variable.name}`, span: variable.span }, scope);
  }

  private holdTemporary(at: Expression, size: SizeRange, scope: ScopeWriter): void {
    const allocationInfo = { label: "Temporary String", span: at.span };
    this.temporaries.add(at);
    scope.slots.push({ ...allocationInfo, bytes: getClassBytes("String", this.model.board, this.model.library) ?? 0 });
    this.hold(at, size, allocationInfo, scope);
    scope.defer({ kind: "release", key: at });
  }

  /** `a + b + c` copies `a` and appends to the copy. GCC evaluates the operands first, from the right. */
  private planConcatenation(planConcatenation: Binary, scope: ScopeWriter): void {
    let left: Expression = planConcatenation;
    for (; left.kind === "binary" && this.model.facts.strings.has(left); left = left.left) this.plan(left.right, scope);
    this.plan(left, scope);
    const start = this.lengths.measure(left);
    if (start) this.hold(planConcatenation, start, { label: "Temporary String", span: planConcatenation.span }, scope);
    this.holdTemporary(planConcatenation, this.lengths.measure(planConcatenation) ?? toExactSize(0), scope);
  }

  private planAssignment({ target, operator, value }: Assignment, scope: ScopeWriter): void {
    const variable = getStringVariable(target);
    if (variable && operator === "+") {
      this.planAppend(variable, value, scope);
      return;
    }
    this.plan(target, scope);
    this.plan(value, scope);
    if (variable)
      this.holdVariable(variable, this.lengths.measure(value) ?? this.lengths.measureVariable(variable), scope);
  }

  /**
   * A temporary String is allocated directly above the growing one, which must then move; the worst case is at full
   * length.
   */
  private planAppend(variable: Variable, value: Expression | undefined, scope: ScopeWriter): void {
    const { min, max } = this.lengths.measureVariable(variable);
    this.holdVariable(variable, { min, max }, scope);
    this.plan(value, scope);
    if (value && this.temporaries.has(value)) this.holdVariable(variable, { min, max: max + 1 }, scope);
  }

  private planCall(planCall: Call, scope: ScopeWriter): void {
    const { callee, args } = planCall;
    if (callee.kind === "member") this.plan(callee.object, scope);
    const appended =
      callee.kind === "member" && callee.name === "concat" ? getStringVariable(callee.object) : undefined;
    if (appended) {
      this.planAppend(appended, args[0], scope);
      return;
    }
    const callees = this.live.getCallees(planCall);
    for (let itemIndex = args.length - 1; itemIndex >= 0; itemIndex--)
      this.planArgument(args[itemIndex] as Expression, callees[0]?.parameters[itemIndex], scope);
    for (const definition of callees) this.planSketchCall(planCall, definition, scope);
    if (callees.length === 0) this.planLibraryCall(planCall, scope);
  }

  private planArgument(value: Expression, parameter: Variable | undefined, scope: ScopeWriter): void {
    if (parameter && isStringType(parameter.type)) {
      const size = this.lengths.measure(value) ?? this.lengths.measureVariable(parameter);
      this.makeString(parameter, value, size, { label: `String ${parameter.name}`, span: parameter.span }, scope);
      scope.slots.push({ label: parameter.name, bytes: this.model.facts.sizes.get(parameter) ?? 0, span: value.span });
      scope.defer({ kind: "release", key: parameter });
      return;
    }
    this.plan(value, scope);
    if (parameter?.type.kind !== "reference" || !isStringType(parameter.type.to)) return;
    const variable = getStringVariable(value);
    if (variable && !parameter.isConst) this.holdVariable(variable, this.lengths.measureVariable(variable), scope);
    else if (value.kind === "string" || (value.kind === "call" && getCalleeName(value) === "F"))
      this.holdTemporary(value, this.lengths.measure(value) ?? toExactSize(0), scope);
  }

  private planSketchCall(call: Call, definition: FunctionDefinition, scope: ScopeWriter): void {
    scope.add({ kind: "call", definition, call });
    if (!isStringType(definition.returns)) return;
    scope.add({ kind: "transfer", key: definition, to: call });
    this.holdTemporary(call, this.lengths.measure(call) ?? toExactSize(0), scope);
  }

  private planLibraryCall(call: Call, scope: ScopeWriter): void {
    const { facts } = this.model;
    const name = getCalleeName(call);
    const receiver = call.callee.kind === "member" ? call.callee.object : undefined;
    if (facts.queueSends.has(call)) scope.add({ kind: "connector", action: "queue", call });
    // A queue's begin() only stores the credentials.
    if (facts.queueSends.has(call) || [...facts.queueBegins.values()].some((begin) => begin.call === call)) return;
    const action = facts.logins.has(call) ? "login" : this.sends.has(call) ? "send" : RESULT_METHODS.get(name);
    if (action && receiver) {
      if (action === "rows") this.rowReads++;
      if (action === "send" && name.startsWith("query"))
        scope.slots.push(...listQueryParameterSlots(call, this.model, this.live));
      scope.add({ kind: "connector", action, call });
      return;
    }
    if (name === "F" || name === "PSTR") return;
    if (name === "String" || (receiver && RETURNS_STRING.test(name))) {
      const known = this.lengths.measure(call) ?? (receiver && this.lengths.measure(receiver));
      this.holdTemporary(call, known ?? this.lengths.assumeLength(`${name}()`), scope);
    } else if (receiver) this.planMethodCall(call, getStringVariable(receiver), scope);
    else if (name === "free" && call.args[0]) this.deallocate(call.args[0], scope);
    else if (facts.allocations.has(call)) this.allocate(call, scope);
    scope.add({ kind: "library", stack: getLibraryStackBytes(name), call });
  }

  private planMethodCall(call: Call, variable: Variable | undefined, scope: ScopeWriter): void {
    const name = getCalleeName(call);
    const [first] = call.args;
    if ((name === "read" && first) || name === "skip") {
      const key = first && getStringVariable(first);
      scope.add({
        kind: "value",
        into: key && { key, allocationInfo: { label: `String ${key.name}`, span: key.span } },
      });
    }
    if (!variable) return;
    if (name === "reserve") this.holdVariable(variable, toExactSize(this.live.constants.evaluate(first) ?? 0), scope);
    else if (name === "replace") this.holdVariable(variable, this.lengths.measureVariable(variable), scope);
  }

  private allocate(at: New | Call, scope: ScopeWriter): void {
    const type = this.model.facts.allocations.get(at);
    if (!type) return;
    const label = at.kind === "new" ? `new ${formatType(type)}` : `${getCalleeName(at)}()`;
    const bytes = this.model.facts.sizes.get(at);
    const size = bytes === undefined ? this.lengths.assumeLength(label) : toExactSize(bytes);
    const byConnector = getClassRole(getObjectClassName(type) ?? "") !== undefined;
    const key = findReceivingPointer(this.model.index, at) ?? at;
    scope.add({ kind: "hold", key, size, allocationInfo: { label, span: at.span, byConnector } });
    for (const definition of this.live.getLifecycleFunctions(type)) scope.add({ kind: "call", definition });
  }

  private deallocate(pointer: Expression, scope: ScopeWriter): void {
    const name = stripCasts(pointer);
    const variable = name.kind === "name" ? name.variable : undefined;
    if (!variable) return;
    const { type } = variable;
    const pointee = getObjectClassName(type.kind === "pointer" ? type.to : type) ?? "";
    if (pointee === "auto" || getClassRole(pointee) === "cursor")
      scope.add({ kind: "connector", action: "free-result" });
    scope.add({ kind: "release", key: variable });
  }
}

/** Returns a String variable that owns a heap block. String fields are counted with their object. */
function getStringVariable(expression: Expression): Variable | undefined {
  const variable = expression.kind === "name" ? expression.variable : undefined;
  return variable && variable.storage !== "field" && isStringType(variable.type) ? variable : undefined;
}

/** Returns the variable that `allocation` is assigned to, through any casts. */
export function findReceivingPointer(index: ProgramIndex, allocation: Expression): Variable | undefined {
  const parent = index.getParent(allocation);
  if (parent?.kind === "cast") return findReceivingPointer(index, parent);
  if (parent?.kind === "assign") return parent.target.kind === "name" ? parent.target.variable : undefined;
  return index.findInitializedVariable(allocation);
}
