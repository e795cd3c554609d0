import type { SketchModel } from "../sketch/model";
import type { Expression, FunctionDefinition, Statement, Variable } from "../sketch/syntax/ast";
import { getCalleeName } from "../sketch/syntax/walk";
import { getClassRole } from "../targets/classes";
import { ExpressionPlanner } from "./expression-planner";
import { isStringType, type LengthEstimator } from "./length-estimator";
import { getObjectClassName, type LiveCode } from "./live-code";
import { ScopeWriter, type Step } from "./steps";

const STATEMENTS = new Set("block expression declaration if loop switch return break continue goto".split(" "));

/** Reduces the sketch's code to its memory operations. All branches are taken, in sequence. */
export class StepPlanner {
  private readonly plans = new Map<FunctionDefinition, readonly Step[]>();
  private readonly expressions: ExpressionPlanner;

  constructor(
    private readonly model: SketchModel,
    private readonly live: LiveCode,
    private readonly lengths: LengthEstimator,
  ) {
    this.expressions = new ExpressionPlanner(model, live, lengths);
  }

  /**
   * Plans the global constructors, `setup`, and `loop` twice, since the second iteration inherits the first one's heap.
   */
  planMain(): readonly Step[] {
    const main = new ScopeWriter();
    for (const variable of this.model.program.globals)
      if (variable.storage === "global" && this.live.variables.has(variable)) this.declare(variable, main);
    const named = (...names: string[]): FunctionDefinition[] =>
      names.flatMap((name) => this.model.index.getFunctions(name)).filter(({ className }) => !className);
    for (const definition of [...named("setup", "main", "loop"), ...this.live.callbacks, ...named("loop")])
      main.add({ kind: "call", definition });
    return main.close();
  }

  readonly stepsOf = (definition: FunctionDefinition): readonly Step[] => {
    let steps = this.plans.get(definition);
    if (!steps) {
      const scope = new ScopeWriter();
      for (const initializer of definition.fieldInitializers.values()) this.expressions.plan(initializer, scope);
      this.planStatement(definition.body, scope, definition);
      steps = scope.close();
      this.plans.set(definition, steps);
    }
    return steps;
  };

  private planStatement(planStatement: Statement, scope: ScopeWriter, owner: FunctionDefinition): void {
    if (planStatement.kind === "declaration") {
      for (const variable of planStatement.variables) this.declare(variable, scope);
      return;
    }
    const inner = new ScopeWriter(scope);
    const { rowReads } = this.expressions;
    for (const node of this.live.constants.getCompiledChildren(planStatement)) {
      if (!node) continue;
      if (STATEMENTS.has(node.kind)) this.planStatement(node as Statement, inner, owner);
      else {
        const temporaries = new ScopeWriter(inner);
        if (planStatement.kind === "return" && isStringType(owner.returns))
          this.planStringReturn(node as Expression, owner, temporaries);
        else this.expressions.plan(node as Expression, temporaries);
        temporaries.close();
      }
    }
    if (planStatement.kind === "loop" && this.expressions.rowReads > rowReads)
      inner.add({ kind: "connector", action: "free-row" });
    inner.close();
  }

  private planStringReturn(value: Expression, owner: FunctionDefinition, scope: ScopeWriter): void {
    if (value.kind === "name" && value.variable?.storage === "local") {
      scope.add({ kind: "transfer", key: value.variable, to: owner });
      return;
    }
    const size = this.lengths.measure(value) ?? this.lengths.assumeLength(`${owner.name}()`);
    this.expressions.makeString(owner, value, size, { label: `Result of ${owner.name}()`, span: value.span }, scope);
  }

  private declare(variable: Variable, scope: ScopeWriter): void {
    const { name, span, storage } = variable;
    const type = this.live.getType(variable);
    const isLocal = storage === "local";
    // Numbers and pointers are held in registers, which the per-call cost covers.
    if (isLocal && (type?.kind === "array" || type?.kind === "class"))
      scope.slots.push({ label: name, bytes: this.model.facts.sizes.get(variable) ?? 0, span });
    const temporaries = new ScopeWriter(scope);
    const keys = isStringType(variable.type)
      ? this.initializeString(variable, temporaries)
      : this.initializeOther(variable, temporaries);
    temporaries.close();
    if (!isLocal) return;
    for (const key of keys) scope.defer({ kind: "release", key });
    if (type && getClassRole(getObjectClassName(type) ?? "") === "cursor")
      scope.defer({ kind: "connector", action: "free-result" });
  }

  /** Returns the keys of the heap blocks that are released with `variable`. */
  private initializeString(variable: Variable, scope: ScopeWriter): object[] {
    const { initializer, name, span } = variable;
    const value = initializer?.kind === "list" ? initializer.items[0] : initializer;
    const size = this.lengths.measure(value) ?? this.lengths.measureVariable(variable);
    this.expressions.makeString(variable, value, size, { label: `String ${name}`, span }, scope);
    return [variable];
  }

  private initializeOther(variable: Variable, scope: ScopeWriter): object[] {
    const { initializer, type } = variable;
    const isConstructorCall = initializer?.kind === "call" && getCalleeName(initializer) === getObjectClassName(type);
    for (const part of isConstructorCall ? initializer.args : [initializer]) this.expressions.plan(part, scope);
    for (const definition of this.live.getLifecycleFunctions(type)) scope.add({ kind: "call", definition });
    // Strings inside an object or array count at their maximum length from the start.
    const root = this.model.facts.variables.get(variable);
    if (root?.type.kind !== "array" && root?.type.kind !== "class") return [];
    const cells = root.listSubtree().filter((cell) => this.model.facts.strings.has(cell));
    for (const cell of cells) {
      const { min, max } = this.lengths.measureCell(cell);
      const count = cell.origin.isSummary && root.type.kind === "array" ? (root.type.length ?? 1) : 1;
      const size = { min: min + 1, max: count * (max + 3) - 2 };
      scope.add({
        kind: "hold",
        key: cell,
        size,
        allocationInfo: { label: `String ${cell.origin.name}`, span: variable.span },
      });
    }
    return cells;
  }
}
