import type { SyntaxNode } from "../parser";
import { mergeSpans, type Token } from "../preprocess/lexer";
import type { Span } from "../source";
import type { FunctionDefinition, Program, ScopePath, Variable } from "./ast";

/** The context for lowering a syntax tree: its tokens and the visible names. */
export class Scope {
  private names: Map<string, Variable> | undefined;

  constructor(
    readonly unit: TranslationUnit,
    readonly tokens: readonly Token[],
    readonly owner?: FunctionDefinition,
    readonly className?: string,
    private readonly parent?: Scope,
    private readonly scopePath: ScopePath = [],
  ) {}

  createInner(owner = this.owner, className = this.className): Scope {
    return new Scope(this.unit, this.tokens, owner, className, this, owner?.scopePath ?? this.scopePath);
  }

  createClassScope(className: string): Scope {
    return new Scope(this.unit, this.tokens, undefined, className, undefined, [...this.scopePath, className]);
  }

  /** The scope of a namespace or a scoped enum. */
  createNamedScope(name: string): Scope {
    return new Scope(this.unit, this.tokens, this.owner, this.className, this, [...this.scopePath, name]);
  }

  /** The scope path of a name that is declared here. `A::name` belongs to `A`. */
  getScopePath(name: SyntaxNode | undefined): ScopePath {
    if (!name || name.first === name.last) return this.scopePath;
    return [...this.scopePath, ...this.getWords(name).join("").split("::").slice(0, -1)];
  }

  declare(variable: Variable): void {
    this.names ??= new Map();
    this.names.set(variable.name, variable);
  }

  find(name: string, file: string, qualifier?: string): Variable | undefined {
    for (let scope: Scope | undefined = this; scope && qualifier === undefined; scope = scope.parent) {
      const variable = scope.names?.get(name);
      if (variable) return variable;
    }
    const field = findField(this.unit.program, this.className, name);
    const globals = this.unit.globalsByName.get(name);
    if (field || !globals || globals.length === 1) return field ?? globals?.[0];
    const nearest = selectNearestDeclarations(globals, qualifier, this.scopePath);
    const defined = nearest.filter(({ isExternal }) => !isExternal);
    return defined.find(({ span }) => span.file === file) ?? defined[0] ?? nearest[0];
  }

  getToken(index: number): Token {
    return this.tokens[Math.min(index, this.tokens.length - 1)] as Token;
  }

  getSpan(node: SyntaxNode): Span {
    return mergeSpans(this.getToken(node.first), this.getToken(node.last));
  }

  getWords(node: SyntaxNode): string[] {
    return this.tokens.slice(node.first, node.last + 1).map(({ text }) => text);
  }
}

export interface TranslationUnit {
  readonly program: Program;
  /** Several files may each have a `static` of one name. */
  readonly globalsByName: Map<string, Variable[]>;
  /** Function bodies are lowered after all declarations are known. */
  readonly deferred: (() => void)[];
}

/**
 * Of several declarations of one name, those that it refers to in the scope `from`. All of them if that is ambiguous.
 */
export function selectNearestDeclarations<Named extends { readonly scopePath: ScopePath }>(
  named: readonly Named[],
  qualifier: string | undefined,
  from: ScopePath,
): readonly Named[] {
  const rank = ({ scopePath }: Named): number => {
    if (qualifier !== undefined) return Number((scopePath.at(-1) ?? "") === qualifier);
    return scopePath.every((name, depth) => from[depth] === name) ? scopePath.length + 1 : 0;
  };
  const best = Math.max(...named.map(rank));
  return named.filter((each) => rank(each) === best);
}

/** The class and its bases, nearest first. */
export function getClassHierarchy(program: Program, className: string | undefined): string[] {
  const names = new Set(className === undefined ? [] : [className]);
  for (const name of names) for (const base of program.classes.get(name)?.bases ?? []) names.add(base);
  return [...names];
}

export function findField(program: Program, className: string | undefined, name: string): Variable | undefined {
  if (className === undefined) return undefined;
  return getClassHierarchy(program, className)
    .flatMap((ancestor) => program.classes.get(ancestor)?.fields ?? [])
    .find((field) => field.name === name);
}

export function findChild(node: SyntaxNode | undefined, field: string): SyntaxNode | undefined {
  if (node) for (const candidate of node.children) if (candidate.field === field) return candidate;
  return undefined;
}

export function findChildByType(node: SyntaxNode | undefined, type: string): SyntaxNode | undefined {
  return node?.children.find((candidate) => candidate.type === type);
}
