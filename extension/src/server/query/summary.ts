import { formatCount } from "../../base/format";
import { type ErrnoName, isErrno } from "../../protocol/errno";
import { parseStatements } from "../../sql/statement";
import { describeServerError } from "../login-messages";
import type { Execution } from "./execute";

const ADVICE: readonly [errors: ErrnoName[], advice: string][] = [
  [["noDatabase"], "Write the table as database.table, or pass the database to the connect call."],
  [
    ["databaseDenied", "tableDenied", "columnDenied", "routineDenied"],
    "The name is misspelled, or the account lacks the privilege. Test Connection (the doctor command) gives the GRANT.",
  ],
  [["unknownTable", "unknownDatabase"], "Check the spelling; on Linux servers names are case-sensitive."],
  [["outOfRange", "tooLong"], "Give the column a larger type, or limit the value in the sketch."],
  [["duplicateKey", "missingParent"], "If a sample value is the cause, try one that the board would really send."],
];

export function formatExecutionError({ errno, message }: NonNullable<Execution["error"]>): string {
  return errno === null ? message : describeServerError({ errno, message });
}

/** Describes the outcome of a statement and its effect on the user's data. */
export function summarizeExecution(execution: Execution, sql: string): string {
  const { mode, reason, error, sets, truncated, affectedRows } = execution;
  if (error) {
    const advice = ADVICE.find(([errors]) => isErrno(error, ...errors))?.[1];
    const commitState =
      error.errno === null
        ? "The statement may or may not have been committed: check the data before you run it again."
        : "Changes that were committed before the error remain.";
    return [formatExecutionError(error), advice, mode === "committed" && commitState].filter(Boolean).join(" ");
  }
  const kept = formatCount(
    sets.reduce((sum, set) => sum + set.rows.length, 0),
    "row",
  );
  const rows = truncated ? `Showing the first ${kept}; there are more.` : `Returned ${kept}.`;
  const changed = formatCount(affectedRows, "row");
  switch (mode) {
    case "read":
      return sets.length > 0 ? rows : "The server accepted it.";
    case "rolled-back": {
      const isInsert = parseStatements(sql).some(({ kind }) => kind === "insert" || kind === "replace");
      const counter = isInsert ? " It can use up an AUTO_INCREMENT value." : "";
      return `${sets.length > 0 ? rows : `Changed ${changed}.`} Rolled back, so your data is as it was.${counter}`;
    }
    case "committed": {
      const caveat = execution.areWarningsUnknown ? " The server's warnings could not be read afterwards." : "";
      return `Ran and committed. ${sets.length > 0 ? rows : `Changed ${changed}.`}${caveat}`;
    }
    case "validated":
      return `Valid, but not run, because ${reason}.`;
    case "unchecked":
      return `Not run, because ${reason}. The server cannot check such a statement without running it.`;
  }
}
