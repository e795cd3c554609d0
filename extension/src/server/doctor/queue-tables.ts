import type { SketchModel } from "../../sketch/model";
import { findQueueTableProblem, findQueueTargets } from "../../sketch/sql/queue-table";
import { readTable } from "../read-schema";
import type { Session } from "../session";
import { type CheckResult, fail, suggestSql } from "./check";

/** Reports the first requirement of the sketch's queues that the server's tables do not meet. */
export async function checkQueueTables(model: SketchModel, session: Session): Promise<CheckResult | undefined> {
  for (const target of findQueueTargets(model)) {
    const table = await readTable(session, target.table);
    const problem = table && findQueueTableProblem(target, table);
    if (!problem) continue;
    const { span } = target.sent.query;
    if (!problem.sql) return { ...fail(problem.cause), span };
    // The keys of a view, or of a partly visible table, are unknown.
    if (/\bENGINE\s*=/i.test(table.definition))
      return { ...fail(problem.cause, suggestSql("Add the key", problem.sql)), span };
  }
  return undefined;
}
