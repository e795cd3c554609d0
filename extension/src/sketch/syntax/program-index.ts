import type {
  Assignment,
  Call,
  Expression,
  FunctionDefinition,
  Name,
  Program,
  Statement,
  StringLiteral,
  Variable,
} from "./ast";
import { type AstNode, getCalleeName, getVariableExpressions, walkAst } from "./walk";

const STATEMENTS = new Set(["block", "expression", "declaration", "if", "loop", "switch", "return"]);

/** Lookups over the whole AST, whether the code is reachable or not. */
export class ProgramIndex {
  private readonly parents = new Map<AstNode, AstNode>();
  private readonly ownersByBody = new Map<AstNode, FunctionDefinition>();
  private readonly uses = new Map<Variable, Name[]>();
  private readonly calls = new Map<string, Call[]>();
  private readonly functions = new Map<string, FunctionDefinition[]>();
  private readonly variablesByInitializer = new Map<AstNode, Variable>();
  private readonly members = new Set<string>();
  readonly strings: StringLiteral[] = [];
  /** Names that are used as values and are not variables, such as functions that are passed as callbacks. */
  readonly freeNames = new Set<string>();

  constructor(program: Program) {
    const visit = (node: AstNode, parent: AstNode | undefined): void => {
      if (parent) this.parents.set(node, parent);
      if (node.kind === "call") append(this.calls, getCalleeName(node), node);
      if (node.kind === "member") this.members.add(node.name);
      if (node.kind === "string") this.strings.push(node);
      if (node.kind !== "name") return;
      if (node.variable) append(this.uses, node.variable, node);
      else if (parent?.kind !== "call" || parent.callee !== node) this.freeNames.add(node.name);
    };
    for (const root of program.globals.flatMap(getVariableExpressions)) walkAst(root, visit);
    for (const definition of program.functions) {
      append(this.functions, definition.name, definition);
      this.ownersByBody.set(definition.body, definition);
      for (const root of [definition.body, ...definition.fieldInitializers.values()]) walkAst(root, visit);
    }
    for (const variable of [...program.globals, ...program.functions.flatMap(({ locals }) => locals)]) {
      if (variable.initializer) this.variablesByInitializer.set(variable.initializer, variable);
    }
  }

  getParent(node: AstNode): AstNode | undefined {
    return this.parents.get(node);
  }

  /** Nearest first, the node itself included. */
  getAncestors(node: AstNode): AstNode[] {
    const chain: AstNode[] = [];
    for (let at: AstNode | undefined = node; at; at = this.parents.get(at)) chain.push(at);
    return chain;
  }

  findEnclosingStatement(node: AstNode): Statement | undefined {
    return this.getAncestors(node).find((at): at is Statement => STATEMENTS.has(at.kind));
  }

  findEnclosingFunction(node: AstNode): FunctionDefinition | undefined {
    return this.ownersByBody.get(this.getAncestors(node).at(-1) ?? node);
  }

  findInitializedVariable(node: AstNode): Variable | undefined {
    return this.variablesByInitializer.get(node);
  }

  getUses(variable: Variable): readonly Name[] {
    return this.uses.get(variable) ?? [];
  }

  /** Whether a field or method of this name is used anywhere. */
  usesMember(name: string): boolean {
    return this.members.has(name);
  }

  getAssignments(variable: Variable): Assignment[] {
    return this.getUses(variable).flatMap((use) => {
      const parent = this.parents.get(use);
      return parent?.kind === "assign" && parent.target === use ? [parent] : [];
    });
  }

  /** The values that are assigned to `variable`. A compound assignment such as `+=` is returned itself. */
  getAssignedValues(variable: Variable): Expression[] {
    return this.getAssignments(variable).map((each) => (each.operator ? each : each.value));
  }

  /** The assigned values of `variable`, and its initializer or arguments. */
  getAllValues(variable: Variable): Expression[] {
    const first = variable.storage === "parameter" ? this.getArgumentsFor(variable) : (variable.initializer ?? []);
    return this.getAssignedValues(variable).concat(first);
  }

  /** The argument for `parameter` in each call that has its function's name. */
  getArgumentsFor(parameter: Variable): Expression[] {
    const { owner, initializer } = parameter;
    const position = owner?.parameters.indexOf(parameter) ?? -1;
    return this.getCalls(owner?.name ?? "").flatMap(({ args }) => args[position] ?? initializer ?? []);
  }

  getCalls(...names: string[]): Call[] {
    return names.flatMap((name) => this.calls.get(name) ?? []);
  }

  getCalledNames(): string[] {
    return [...this.calls.keys()];
  }

  getFunctions(name: string): readonly FunctionDefinition[] {
    return this.functions.get(name) ?? [];
  }
}

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
