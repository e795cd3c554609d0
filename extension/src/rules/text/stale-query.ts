import type { Variable } from "../../sketch/syntax/ast";
import { walkAst } from "../../sketch/syntax/walk";
import type { Rule } from "../rule";

export const staleQuery: Rule = {
  id: "stale-query",
  severity: "warning",
  category: "text",
  description: "A global `String` query is built once, from variables that change later.",
  needsWholeSketch: true,
  check({ model: { program, facts, queries } }) {
    const sent = new Set(
      queries
        .flatMap(({ send }) => send.variants.flat())
        .map((part) => (part.kind === "literal" ? part.trace?.literal : undefined)),
    );
    return program.globals.flatMap((variable) => {
      const { type, name, span, initializer } = variable;
      if (type.kind !== "name" || type.name !== "String" || facts.modifiedVariables.has(variable)) return [];
      const inputs = new Set<Variable>();
      let isSent = false;
      walkAst(initializer, (node) => {
        if (node.kind === "name" && node.variable && facts.modifiedVariables.has(node.variable))
          inputs.add(node.variable);
        if (node.kind === "string" && sent.has(node)) isSent = true;
      });
      if (!isSent || inputs.size === 0) return [];
      const names = [...inputs].map((input) => input.name).join(", ");
      return [
        {
          span,
          message: `${name} is built once, before setup() runs, so it always holds the initial value of ${names}. Build it just before you send it.`,
        },
      ];
    });
  },
};
