import { isErrno } from "../../protocol/errno";
import type { ServerError } from "../../protocol/packets";
import { getStartPosition } from "../../sketch/source";
import { describeServerError } from "../login-messages";
import { hasNoAccount } from "./board-account";
import { type CheckResult, skip, warnIncomplete } from "./check";
import { isMissingObjectError, isPrivilegeError } from "./existence";
import type { DoctorFacts } from "./facts";
import type { StatementReview } from "./review";

export function explainMissingReview(facts: DoctorFacts): CheckResult {
  if (facts.interruption) return warnIncomplete(`This could not be checked. ${facts.interruption}`);
  if (hasNoAccount(facts)) return skip("The board has no account to check: see Host.");
  if (!facts.board) return skip("This needs a login that works.");
  return warnIncomplete("This could not be checked: the admin login may not read the account's grants.", {
    text: "Use an admin login that has SELECT on the whole mysql database.",
    action: "admin-login",
  });
}

export function formatLinePrefix({ model }: DoctorFacts, { sketchStatement }: StatementReview): string {
  return sketchStatement ? `Line ${getStartPosition(model.sources, sketchStatement.query.span).line}: ` : "";
}

/** Formats the server's message without any part of the statement that may be a password. */
export function quoteError({ connectionOptions, admin }: DoctorFacts, error: ServerError): string {
  const secrets = [connectionOptions.login.password, admin?.password];
  // The server reports an unquoted value as an unknown column.
  const isValue = isErrno(error, "unknownColumn") && secrets.some((secret) => secret && error.message.includes(secret));
  const namesOnly = (isPrivilegeError(error) || isMissingObjectError(error)) && !isValue;
  return describeServerError(namesOnly ? error : { ...error, message: error.message.replace(/'.*'/s, "'…'") });
}
