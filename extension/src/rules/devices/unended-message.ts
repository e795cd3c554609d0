import type { SketchModel } from "../../sketch/model";
import type { Expression, Variable } from "../../sketch/syntax/ast";
import { findPassedFunctions } from "../../sketch/syntax/passed-functions";
import { type AstNode, getCalleeName, hasMatchingNode } from "../../sketch/syntax/walk";
import { UNTERMINATED_PAYLOAD_CALLBACKS } from "../../targets/devices/inputs";
import type { Rule, RuleReport } from "../rule";
import { getReceiverClass } from "../support/call-graph";

const READS_TO_NUL = /^(ato(i|l|ll|f)|strto(u?l|d|f)|str(case)?cmp|strcpy|strcat|strlen|strdup|sscanf|String)$/;

export const unendedMessage: Rule = {
  id: "unended-message",
  severity: "warning",
  category: "devices",
  description:
    "A PubSubClient payload is read as a C string, but has no NUL terminator. Copy `length` bytes into an array, and append a 0.",
  check: ({ model }) =>
    UNTERMINATED_PAYLOAD_CALLBACKS.flatMap(({ owner, registers, bytes, count }) =>
      model.index
        .getCalls(registers)
        .filter((call) => getReceiverClass(call) === owner)
        .flatMap(({ args }) => args.flatMap((argument) => findPassedFunctions(model.index, argument)))
        .flatMap(({ parameters }) => checkMessage(model, owner, parameters[bytes], parameters[count]) ?? []),
    ),
};

function checkMessage(
  model: SketchModel,
  library: string,
  bytes: Variable | undefined,
  count: Variable | undefined,
): RuleReport | undefined {
  if (!bytes) return undefined;
  const uses = model.index.getUses(bytes).map((use) => getOutermostCast(model, use));
  const first = uses.find((use) => readsToNul(model, use, count));
  if (!first || uses.some((use) => !readsToNul(model, use, count) && canWriteTerminator(model, use))) return undefined;
  return {
    span: first.span,
    message: `${library} puts no NUL terminator after ${bytes.name}, so this also reads what an earlier, longer message left there: after 1234, a 56 is read as 5634. Copy the number of bytes in ${count?.name || "the last parameter"} into your own array, and append a 0.`,
  };
}

function getOutermostCast(model: SketchModel, use: Expression): Expression {
  const parent = model.index.getParent(use);
  return parent?.kind === "cast" ? getOutermostCast(model, parent) : use;
}

function readsToNul({ index }: SketchModel, use: Expression, count: Variable | undefined): boolean {
  const parent = index.getParent(use);
  const isCount = (node: AstNode): boolean => node.kind === "name" && node.variable === count;
  // The length may be passed to the call, or truncate its result.
  if (
    count &&
    hasMatchingNode(
      index.findEnclosingStatement(use)?.kind === "if" ? parent : index.findEnclosingStatement(use),
      isCount,
    )
  )
    return false;
  if (parent?.kind === "call") return parent.callee.kind === "name" && READS_TO_NUL.test(getCalleeName(parent));
  const type = index.findInitializedVariable(use)?.type;
  return type?.kind === "name" && type.name === "String";
}

/** Any use other than reading one byte or printing may write the NUL, or pass the pointer to code that does. */
function canWriteTerminator({ index }: SketchModel, use: Expression): boolean {
  const parent = index.getParent(use);
  if (parent?.kind === "call") return !/^(print|println|write)$/.test(getCalleeName(parent));
  const outer = parent && index.getParent(parent);
  return parent?.kind !== "index" || (outer?.kind === "assign" && outer.target === parent);
}
