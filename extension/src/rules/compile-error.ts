import { hasReachedLimit } from "../sketch/limits";
import type { SketchModel } from "../sketch/model";
import { getStartPosition } from "../sketch/source";
import type { Name } from "../sketch/syntax/ast";
import { getCalleeName, walkAst } from "../sketch/syntax/walk";
import type { Rule, RuleReport } from "./rule";
import { createFix } from "./support/edits";

/** Names that the C library or a core declares, so a sketch can use them without a declaration. */
const DECLARED_ELSEWHERE =
  /^(time|index|clock|y[01n]|j[01n]|errno|std\w+|min|max|abs|round|random|rand|log|exp|sin|cos|tan|pow|map|bit|now|hour|minute|second|day|month|year|weekday|timezone|daylight|client|conn|leds?|[A-Z].*)$/;

export const compileError: Rule = {
  id: "compile-error",
  severity: "error",
  category: "coverage",
  description:
    "A semicolon, bracket or quote is missing, or a variable is out of scope. Other errors are left to the compiler.",
  check: ({ model }) => [
    ...model.problems
      // Tokens dropped at a limit may contain the missing bracket or semicolon.
      .filter(({ isCertain }) => isCertain && !hasReachedLimit(model.problems))
      .map(({ span, message, repair }) => ({
        span,
        message,
        fixes: [repair && createFix("Add the semicolon", false, repair)],
      })),
    ...checkNameScopes(model),
  ],
};

/** Reports an undeclared name only if another block declares it, since any other may come from a library. */
function checkNameScopes(model: SketchModel): RuleReport[] {
  const { program, index, problems, skippedNames, sources } = model;
  if (problems.some(({ kind, repair }) => kind !== "recursion" && kind !== "unfollowed" && !repair)) return [];
  const locals = new Map(
    program.functions
      .flatMap((definition) => definition.locals)
      .filter(({ name, storage }) => storage !== "parameter" && index.freeNames.has(name))
      .filter(
        ({ name }) =>
          !DECLARED_ELSEWHERE.test(name) && !skippedNames.has(name) && index.getFunctions(name).length === 0,
      )
      .map((variable) => [variable.name, variable]),
  );
  const reports: RuleReport[] = [];
  // Skips methods, which may inherit the name, and lambdas, which may declare it in a capture.
  for (const { body } of program.functions.filter(({ name, className }) => name && !className && locals.size > 0)) {
    walkAst(body, (node) => {
      const variable = node.kind === "name" && !node.variable ? locals.get(node.name) : undefined;
      if (!variable || node.kind !== "name" || !isPlainUse(model, node)) return;
      locals.delete(variable.name);
      const { line } = getStartPosition(sources, variable.span);
      reports.push({
        span: node.span,
        message: `${variable.name} is declared in line ${line}, and exists only from there to the end of that block, so the sketch does not compile. Declare it before both uses, or outside every function.`,
      });
    });
  }
  return reports;
}

function isPlainUse({ index, program }: SketchModel, use: Name): boolean {
  const ancestors = index.getAncestors(use);
  const [, parent, outer] = ancestors;
  const isOwnWord = use.span.end - use.span.start === use.name.length;
  const isDesignator = parent?.kind === "assign" && parent.target === use && outer?.kind === "list";
  const isInMacro = ancestors.some(
    (node) =>
      node.kind === "call" && (node.callee === use || /^([A-Z\d_]+|offsetof|.*_cast)$/.test(getCalleeName(node))),
  );
  // `auto [a, b] = …` declares names that are missing from the AST.
  const hasUnnamed = index
    .findEnclosingFunction(use)
    ?.locals.some(({ type }) => type.kind === "name" && type.name === "auto");
  return (
    isOwnWord &&
    !isDesignator &&
    !isInMacro &&
    !hasUnnamed &&
    !program.classes.has(use.name) &&
    !program.typeAliases.has(use.name)
  );
}
