// Queries on the sketch's calls, shared by several rules.

import type { Facts } from "../../sketch/flow/facts";
import type { SketchModel } from "../../sketch/model";
import type { Call, FunctionDefinition } from "../../sketch/syntax/ast";
import { type AstNode, walkAst } from "../../sketch/syntax/walk";

/** Lists the calls in `root`, and transitively in the sketch's functions that the interpreter saw them run. */
export function listReachableCalls({ facts }: SketchModel, root: AstNode): Call[] {
  const calls: Call[] = [];
  const seen = new Set<FunctionDefinition>();
  const pending = [root];
  for (const code of pending) {
    walkAst(code, (node) => {
      if (node.kind !== "call") return;
      calls.push(node);
      for (const callee of facts.callees.get(node) ?? [])
        if (!seen.has(callee) && seen.add(callee)) pending.push(callee.body);
    });
  }
  return calls;
}

/** Returns the class of a method call's receiver, or the receiver's name if it is a library's global. */
export function getReceiverClass({ callee }: Call): string | undefined {
  if (callee.kind !== "member") return undefined;
  if (callee.object.kind !== "name") return "";
  const { name, variable } = callee.object;
  if (!variable) return name;
  const type = "to" in variable.type ? variable.type.to : variable.type;
  return type.kind === "name" ? type.name : "";
}

/** Whether `node` restarts the board or arms its watchdog, itself or in a function that it calls. */
export function isRestartSite({ restartSites }: Facts, node: AstNode): boolean {
  return (node.kind === "call" || node.kind === "assembly") && restartSites.has(node);
}
