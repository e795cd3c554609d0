import type { Type } from "../sketch/flow/types";
import type { SketchModel } from "../sketch/model";
import type { Call, FunctionDefinition, Name, StringLiteral, TypeSyntax, Variable } from "../sketch/syntax/ast";
import { getClassHierarchy } from "../sketch/syntax/scope";
import { type AstNode, getCalleeName } from "../sketch/syntax/walk";
import { ConstantEvaluator } from "./constant-evaluator";

/** Functions that the core or the hardware calls. */
const CALLED_FROM_OUTSIDE = /^(ISR_|serialEvent|BLYNK_|(setup|loop)1$)/;

/** The code that the linker keeps: everything reachable from `setup`, `loop`, interrupts and constructors. */
export class LiveCode {
  readonly constants: ConstantEvaluator;
  /** Maps each function to its number of call sites, which is Infinity if its address is taken. */
  readonly functions = new Map<FunctionDefinition, number>();
  /** The functions other than `setup` and `loop` that the core, a library or the hardware calls. */
  readonly callbacks = new Set<FunctionDefinition>();
  readonly uses = new Map<Variable, Name[]>();
  readonly variables = new Set<Variable>();
  readonly literals: StringLiteral[] = [];
  /** The functions, methods, classes and globals that the sketch uses but does not define. */
  readonly foreignNames = new Set<string>();
  readonly libraryCalls: Call[] = [];
  private readonly callees = new Map<Call, readonly FunctionDefinition[]>();
  private readonly written = new Map<Variable, boolean>();
  private readonly pending: (AstNode | undefined)[] = [];

  constructor(private readonly model: SketchModel) {
    this.constants = new ConstantEvaluator(model.facts, (variable) => this.isWritten(variable));
    for (const definition of model.program.functions) {
      if (definition.className) continue;
      if (/^(setup|loop|main)$/.test(definition.name)) this.addCallSites(definition, 1);
      else if (CALLED_FROM_OUTSIDE.test(definition.name)) this.takeAddress(definition);
    }
    for (const variable of model.program.globals) if (this.isBuiltAtStart(variable)) this.markLive(variable);
    // A worklist, which grows during the iteration, avoids recursion on deeply nested code.
    for (const node of this.pending) if (node) this.visit(node);
  }

  getType(variable: Variable): Type | undefined {
    return this.model.facts.variables.get(variable)?.type;
  }

  /** Returns the sketch's functions that `call` can run. */
  getCallees(call: Call): readonly FunctionDefinition[] {
    return this.callees.get(call) ?? [];
  }

  /** Whether `variable` can change after its declaration. */
  isWritten(variable: Variable): boolean {
    const { facts, index } = this.model;
    let isWritten = this.written.get(variable);
    isWritten ??=
      !variable.isConst &&
      (facts.modifiedVariables.has(variable) ||
        index.getUses(variable).some((use) => isWriteAccess(index.getParent(use), use)));
    this.written.set(variable, isWritten);
    return isWritten;
  }

  /** Returns the constructors and destructors that an object of `type` runs. */
  getLifecycleFunctions(type: TypeSyntax | Type): FunctionDefinition[] {
    const { program, index } = this.model;
    const name = getObjectClassName(type);
    if (name === undefined || !program.classes.has(name)) return [];
    return getClassHierarchy(program, name).flatMap((each) => [
      ...index.getFunctions(each),
      ...index.getFunctions(`~${each}`),
    ]);
  }

  /** The linker keeps an object with a constructor even if it is unused. */
  private isBuiltAtStart(variable: Variable): boolean {
    const type = this.getType(variable);
    const name = type && getObjectClassName(type);
    if (variable.initializer?.kind === "call" || variable.initializer?.kind === "new") return true;
    if (!type || name === undefined) return false;
    return !this.model.program.classes.has(name) || this.getLifecycleFunctions(type).length > 0;
  }

  private visit(node: AstNode): void {
    if (node.kind === "call") this.visitCall(node);
    else if (node.kind === "declaration") for (const variable of node.variables) this.markLive(variable);
    else if (node.kind === "name") this.visitName(node);
    else if (node.kind === "string") this.literals.push(node);
    else if (node.kind === "lambda") this.takeAddress(node.definition);
    else {
      if (node.kind === "new") this.construct(node.type);
      for (const inner of this.constants.getCompiledChildren(node)) this.pending.push(inner);
    }
  }

  private visitName(name: Name): void {
    const { variable } = name;
    if (!variable) {
      this.foreignNames.add(name.name);
      for (const definition of this.model.index.getFunctions(name.name)) this.takeAddress(definition);
      return;
    }
    const uses = this.uses.get(variable);
    if (uses) uses.push(name);
    else this.uses.set(variable, [name]);
    this.markLive(variable);
  }

  private visitCall(call: Call): void {
    const { callee, args } = call;
    const name = getCalleeName(call);
    if (callee.kind === "name" && (name === "F" || name === "PSTR")) return;
    const callees = this.resolve(call);
    this.callees.set(call, callees);
    for (const definition of callees) this.addCallSites(definition, callees.length);
    if (callees.length === 0) {
      this.foreignNames.add(name);
      this.libraryCalls.push(call);
    }
    if (callee.kind !== "name" || callee.variable) this.pending.push(callee);
    for (const argument of args) this.pending.push(argument);
  }

  /** Uses the interpreter's callees for a call that it reached. Other calls, and overrides, are resolved by name. */
  private resolve(call: Call): readonly FunctionDefinition[] {
    const { facts, index, program } = this.model;
    const { callee } = call;
    const named = getCalleeName(call) ? index.getFunctions(getCalleeName(call)) : [];
    const seen = facts.callees.get(call);
    if (seen) {
      const isOverride = ({ className }: FunctionDefinition): boolean =>
        callee.kind === "member" && callee.arrow && Boolean(program.classes.get(className ?? "")?.bases.length);
      return [...new Set([...seen, ...named.filter(isOverride)])];
    }
    if (callee.kind !== "member" || named.length === 0) return named;
    const { object } = callee;
    if (object.kind === "name" && object.name !== "this") {
      const type = object.variable && this.getType(object.variable);
      const owner = type && getObjectClassName(type.kind === "pointer" || type.kind === "reference" ? type.to : type);
      if (!program.classes.has(owner ?? "")) return [];
    }
    return named.filter(({ className }) => className);
  }

  private markLive(variable: Variable): void {
    if (this.variables.has(variable)) return;
    this.variables.add(variable);
    this.construct(this.getType(variable) ?? variable.type);
    this.pending.push(variable.initializer);
  }

  private construct(type: TypeSyntax | Type): void {
    const name = getObjectClassName(type);
    if (name === undefined) return;
    const definition = this.model.program.classes.get(name);
    if (!definition) this.foreignNames.add(name);
    for (const each of this.getLifecycleFunctions(type)) this.addCallSites(each, 1);
    const [first] = definition?.fields ?? [];
    if (definition && first) this.pending.push({ kind: "declaration", span: first.span, variables: definition.fields });
  }

  private takeAddress(definition: FunctionDefinition): void {
    this.callbacks.add(definition);
    this.addCallSites(definition, Infinity);
  }

  private addCallSites(definition: FunctionDefinition, callSiteCount: number): void {
    const previousCount = this.functions.get(definition);
    this.functions.set(definition, (previousCount ?? 0) + callSiteCount);
    if (previousCount === undefined) this.pending.push(definition.body, ...definition.fieldInitializers.values());
  }
}

/** `conn.read(x)` and `EEPROM.get(at, x)` take a reference. */
function isWriteAccess(parent: AstNode | undefined, use: Name): boolean {
  if (parent?.kind === "call") return /^(read|get)$/.test(getCalleeName(parent)) && parent.args.at(-1) === use;
  return parent?.kind === "assign" ? parent.target === use : parent?.kind === "unary" && parent.operator === "&";
}

/** Returns the class name of an object, or of an array's elements. */
export function getObjectClassName(type: TypeSyntax | Type): string | undefined {
  if (type.kind === "array") return getObjectClassName(type.of);
  return type.kind === "class" || type.kind === "name" ? type.name : undefined;
}
