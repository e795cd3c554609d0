// The `database` check: the databases, tables and columns that the sketch uses exist and are writable.

import { isErrno } from "../../protocol/errno";
import { isWriteStatement } from "../../sql/privilege-checks";
import { getRequiredPrivileges, type Privilege } from "../../sql/privileges";
import { isSameName } from "../../sql/schema/schema";
import { quoteIdentifier } from "../../sql/tokens";
import { collectSketchPrivileges } from "../accounts/least-privilege";
import { findReadOnlySetting } from "../accounts/read-only";
import { formatNames } from "../format-names";
import { getDefaultDatabase } from "../target";
import {
  type CheckResult,
  fail,
  pass,
  type Suggestion,
  skip,
  suggestServerOption,
  suggestSql,
  warnIncomplete,
  warnUncertain,
} from "./check";
import { suggestBareDatabaseName } from "./database-name";
import { isMissingObjectError, isPrivilegeError } from "./existence";
import type { DoctorFacts } from "./facts";
import { formatMissingGrants } from "./missing-grants";
import type { SketchReview, StatementReview } from "./review";
import { explainMissingReview, formatLinePrefix, quoteError } from "./review-messages";

const CHECK_SPELLING = {
  text: "Check the spelling: on a Linux server, database and table names are case-sensitive.",
};
const CREATE_MISSING = { text: "If the name is right, create what is missing on the server." };
const USE_WIDER_ADMIN: Suggestion = {
  text: "An admin login that may use the sketch's tables, such as root, gives a definite result.",
  action: "admin-login",
};

export function checkDatabase(facts: DoctorFacts): CheckResult {
  const { review, sketch, connect } = facts;
  if (!review) return explainMissingReview(facts);
  // The connect call comes before any statement.
  const statementReviews = review.statementReviews.toSorted(
    (a, b) => Number(!!a.sketchStatement) - Number(!!b.sketchStatement),
  );
  const failedReview = statementReviews.find(
    (each) => (each.deniedDatabase || isMissingObjectError(each.error)) && !isOutOfContextError(facts, each),
  );
  if (failedReview?.error) {
    const span =
      failedReview.sketchStatement?.query.span ?? (connect?.database?.known ? connect.database.span : undefined);
    return {
      ...fail(
        `${formatLinePrefix(facts, failedReview)}${quoteError(facts, failedReview.error)}`,
        ...suggestFixes(facts, review, failedReview),
      ),
      span,
    };
  }
  const readOnly = checkReadOnly(facts, review);
  if (readOnly) return readOnly;
  if (review.queueTables) return review.queueTables;
  const names = [
    getDefaultDatabase(connect?.database, facts.connectionOptions.database),
    ...collectSketchPrivileges(sketch).map(({ database }) => database),
  ];
  const databases = formatNames(names.flatMap((name) => name || []));
  if (databases === "") return skip("The sketch names no database.");
  return checkHidden(facts, statementReviews) ?? pass(`What the sketch uses in ${databases} exists.`);
}

function checkHidden(facts: DoctorFacts, statementReviews: readonly StatementReview[]): CheckResult | undefined {
  const lost = statementReviews.find(({ unlisted }) => unlisted && !isCreatedBySketch(facts, unlisted.name));
  if (lost?.unlisted) {
    const { database, name } = lost.unlisted;
    const message = `${formatLinePrefix(facts, lost)}The table ${database}.${name} probably does not exist (error 1146): it is not among the server's InnoDB tables. It may be a view or of another engine, which the admin login may not see.`;
    return {
      ...warnIncomplete(message, CHECK_SPELLING, CREATE_MISSING, USE_WIDER_ADMIN),
      span: lost.sketchStatement?.query.span,
    };
  }
  const hidden = statementReviews.filter(({ isHidden }) => isHidden);
  if (hidden.some(({ error }) => !error)) {
    return warnUncertain(
      "The admin login may not use the sketch's tables, so not every name could be checked.",
      USE_WIDER_ADMIN,
    );
  }
  if (hidden.length === 0) return undefined;
  const opened = formatNames(hidden.flatMap(({ sketchStatement }) => sketchStatement?.database ?? []));
  const uncertainty = "The server does not reveal whether a denied object exists: see Grants.";
  return {
    ...(opened ? pass(`The account can use the database ${opened}. ${uncertainty}`) : skip(uncertainty)),
    unknown: true,
  };
}

function checkReadOnly(facts: DoctorFacts, { privileges, statementReviews }: SketchReview): CheckResult | undefined {
  const readOnly = findReadOnlySetting(privileges);
  const writing = (answer: boolean | undefined): StatementReview | undefined =>
    statementReviews.find(
      ({ sketchStatement }) => sketchStatement && isWriteStatement(sketchStatement.statement) === answer,
    );
  const statementReview = writing(true) ?? writing(undefined);
  if (!readOnly || !statementReview) return undefined;
  const { variable, errno } = readOnly;
  const purpose = "If it is a replica, connect to its source instead. Otherwise allow writes";
  const suggestion =
    variable === "innodb_read_only"
      ? suggestServerOption(purpose, `${variable} = OFF`)
      : suggestSql(`${purpose}, and remove ${variable} from its option file`, `SET GLOBAL ${variable} = OFF;`);
  const cause = `${formatLinePrefix(facts, statementReview)}The server is read-only (${variable} is on), so it refuses`;
  // A session can reset its own transaction mode, and other engines ignore innodb_read_only.
  const isSure =
    writing(true) &&
    (variable === "read_only" ||
      !statementReviews.some(({ sketchStatement }) => sketchStatement?.statement.kind === "set"));
  const result = isSure
    ? fail(`${cause} this statement (error ${errno}).`, suggestion)
    : warnUncertain(`${cause} this statement if it changes or locks data (error ${errno}).`, suggestion);
  return { ...result, span: statementReview.sketchStatement?.query.span };
}

/** Whether the error occurs only because the statement was checked in isolation. */
function isOutOfContextError(facts: DoctorFacts, statementReview: StatementReview): boolean {
  const hasUnknownDatabase =
    isErrno(statementReview.error, "noDatabase") && statementReview.sketchStatement?.query.database?.known === false;
  return hasUnknownDatabase || isAwaitingCreation(facts, statementReview);
}

export function isAwaitingCreation(facts: DoctorFacts, { sketchStatement, error }: StatementReview): boolean {
  const name = /'([^']*)'/
    .exec(error?.message ?? "")?.[1]
    ?.split(".")
    .at(-1);
  return !!sketchStatement && isErrno(error, "unknownTable", "unknownDatabase") && isCreatedBySketch(facts, name);
}

function isCreatedBySketch({ sketch }: DoctorFacts, name: string | undefined): boolean {
  return sketch.statements.some(
    ({ statement, database }) =>
      statement.verb === "CREATE" &&
      getRequiredPrivileges(statement, database).some(
        (made) => made.action === "CREATE" && isSameName(made.name || made.database, name),
      ),
  );
}

function suggestFixes(
  facts: DoctorFacts,
  review: SketchReview,
  { error, deniedDatabase, isHidden }: StatementReview,
): Suggestion[] {
  if (isErrno(error, "noDatabase"))
    return [{ text: "Write each table as database.table, or pass the database to the connect call." }];
  const database = deniedDatabase ?? /database '(.*)'/.exec(error?.message ?? "")?.[1] ?? "";
  const isUnknown = isErrno(error, "unknownDatabase");
  if (!isUnknown && !isPrivilegeError(error)) return [CHECK_SPELLING, CREATE_MISSING];
  const mayBeMisnamed = isUnknown || isHidden || !facts.admin;
  // An unusual name is intended if the account has a grant on it.
  const isGranted = review.privileges.grants.some((grant) => grant.database === database);
  const trimmed = mayBeMisnamed && !isGranted ? suggestBareDatabaseName(database) : undefined;
  if (trimmed) return [trimmed];

  const requirements = review.statementReviews.flatMap(({ requirements }) => requirements);
  const required = requirements.filter((requirement) => requirement.database === database);
  // Any privilege in a database lets an account select it.
  const minimalPrivilege: Privilege = { action: "SHOW VIEW", on: "database", database, name: "" };
  const onServer = isUnknown
    ? suggestSql("If the name is right, create it", `CREATE DATABASE ${quoteIdentifier(database)};`)
    : suggestSql(
        mayBeMisnamed ? "If the name is right, grant what the sketch needs there" : "Grant what the sketch needs there",
        formatMissingGrants(review, required.length > 0 ? required : [minimalPrivilege]),
      );
  const used = formatNames(requirements.flatMap((requirement) => requirement.database || []));
  if (required.length === 0 && used !== "") {
    return [{ text: `The sketch's queries use ${used}, and not this database. Name that one instead.` }, onServer];
  }
  return mayBeMisnamed ? [onServer, CHECK_SPELLING] : [onServer];
}
