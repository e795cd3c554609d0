import type { Facts } from "../sketch/flow/facts";
import type { Expression, Variable } from "../sketch/syntax/ast";
import { type AstNode, getChildren } from "../sketch/syntax/walk";

const MAX_DEPTH = 8;

const OPERATIONS: Readonly<Record<string, (left: number, right: number) => boolean>> = {
  "==": (left, right) => left === right,
  "!=": (left, right) => left !== right,
  "<": (left, right) => left < right,
  "<=": (left, right) => left <= right,
  ">": (left, right) => left > right,
  ">=": (left, right) => left >= right,
};

/**
 * Folds only the constants that the compiler folds with link-time optimization. The interpreter would prune too much.
 */
export class ConstantEvaluator {
  constructor(
    private readonly facts: Facts,
    private readonly isWritten: (variable: Variable) => boolean,
  ) {}

  evaluate(expression: Expression | undefined, depth = 0): number | undefined {
    if (!expression || depth > MAX_DEPTH) return undefined;
    switch (expression.kind) {
      case "number":
      case "char":
        return expression.value;
      case "name":
        if (expression.variable) return this.evaluateVariable(expression.variable, depth);
        return expression.name === "true" ? 1 : expression.name === "false" ? 0 : undefined;
      case "unary": {
        const value = expression.operator === "!" ? this.evaluate(expression.operand, depth + 1) : undefined;
        return value === undefined ? undefined : Number(!value);
      }
      case "binary": {
        const { operator } = expression;
        const left = this.evaluate(expression.left, depth + 1);
        if (left === undefined) return undefined;
        if (operator === "&&" || operator === "||")
          return Boolean(left) === (operator === "||") ? left : this.evaluate(expression.right, depth + 1);
        const right = this.evaluate(expression.right, depth + 1);
        const operation = OPERATIONS[operator];
        return right === undefined || !operation ? undefined : Number(operation(left, right));
      }
      default:
        return undefined;
    }
  }

  /** Returns the children of `node`, without dead branches and without the operand of `sizeof`. */
  getCompiledChildren(node: AstNode): readonly (AstNode | undefined)[] {
    if (node.kind === "sizeof") return [];
    if (node.kind !== "if" && node.kind !== "conditional") return getChildren(node);
    const condition = this.evaluate(node.condition);
    return condition === undefined ? getChildren(node) : [condition ? node.whenTrue : node.whenFalse];
  }

  private evaluateVariable(variable: Variable, depth: number): number | undefined {
    const { storage, isVolatile, isExternal, initializer } = variable;
    if (storage === "parameter" || storage === "field" || isVolatile || isExternal) return undefined;
    if (this.facts.variables.get(variable)?.type.kind !== "number" || this.isWritten(variable)) return undefined;
    return initializer ? this.evaluate(initializer, depth + 1) : storage === "local" ? undefined : 0;
  }
}
