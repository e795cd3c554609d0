import type { Statement } from "../statement";
import { listNodesOutsideSubqueries } from "../walk";
import { isAggregate } from "./expression-types";

/** Whether the statement returns exactly one row for any table contents. */
export function hasOneRow({ body }: Statement): boolean {
  if (body.kind !== "select" || body.groupBy.length > 0 || body.having || body.limit.length > 1) return false;
  return (
    (body.from.length === 0 && !body.where) ||
    body.items.some(({ value }) => listNodesOutsideSubqueries(value).some(isAggregate))
  );
}
