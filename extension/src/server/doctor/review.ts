// Checks each statement of the sketch against the server's objects and the board's privileges.

import { isIP } from "node:net";
import { ERRNO } from "../../protocol/errno";
import { getCreatedTemporaryTable } from "../../sql/privilege-checks";
import { type AccountPrivileges, canUseDatabase, hasPrivilege } from "../accounts/account-privileges";
import { matchesHost } from "../accounts/hosts";
import type { SketchStatement } from "../accounts/least-privilege";
import { isSameAccount } from "../accounts/match";
import {
  filterGrantsByAddress,
  readAccountPrivileges,
  readOwnPrivileges,
  readSharedGrants,
} from "../accounts/read-privileges";
import { type RequiredPrivilege, readRequiredPrivileges } from "../accounts/required-privileges";
import { adjustForDatabaseWideWrites } from "../accounts/wide-writes";
import type { Session } from "../session";
import { getDefaultDatabase } from "../target";
import { useDatabase } from "../validate";
import { type AuthorizationResult, authorizeByGrants, authorizeStatement } from "./authorization";
import { getClientAddress, hasNoAccount } from "./board-account";
import type { CheckResult } from "./check";
import {
  checkExistenceAsAdmin,
  checkExistenceAsOwner,
  type ExistenceResult,
  findInvoker,
  isMissingObjectError,
  isPrivilegeError,
  isResolvedByPreparing,
} from "./existence";
import type { DoctorFacts, ServerState } from "./facts";
import { checkQueueTables } from "./queue-tables";

/** The review of one statement, or of the connect call's database. */
export interface StatementReview extends Omit<ExistenceResult, "error">, AuthorizationResult {
  /** Undefined for the connect call's database. */
  readonly sketchStatement: SketchStatement | undefined;
  readonly requirements: readonly RequiredPrivilege[];
  /** The database, if the error is that the login cannot select it. */
  readonly deniedDatabase?: string;
}

export interface SketchReview {
  readonly privileges: AccountPrivileges;
  readonly statementReviews: readonly StatementReview[];
  readonly queueTables: CheckResult | undefined;
}

/** The sessions that are used to check privileges. */
interface ReviewSessions {
  readonly privileges: AccountPrivileges;
  /** A session with exactly the board's privileges. */
  readonly boardSession: Session | undefined;
  readonly admin: Session | undefined;
  /** `admin` if it exists, otherwise the sketch's session. */
  readonly session: Session;
}

/**
 * Checks each statement without executing it. If this computer has exactly the board's privileges, the server decides.
 * Otherwise the board's privileges are read through `admin` and compared with what each statement requires.
 */
export async function reviewSketch(
  facts: DoctorFacts,
  serverState: ServerState,
  own: Session | undefined,
  admin: Session | undefined,
): Promise<SketchReview | undefined> {
  const sessions = hasNoAccount(facts) ? undefined : await chooseSessions(facts, serverState, own, admin);
  if (!sessions) return undefined;
  const statementReviews: StatementReview[] = [];
  // A session cannot deselect its database, so the statements without one are checked first.
  const statements = facts.sketch.statements.toSorted((a, b) => Number(!!a.database) - Number(!!b.database));
  const temporary = statements.flatMap(({ statement }) => getCreatedTemporaryTable(statement) ?? []);
  for (const sketchStatement of statements) {
    const { statement } = sketchStatement;
    const usesTemporary =
      !getCreatedTemporaryTable(statement) && statement.tables.some(({ name }) => temporary.includes(name));
    const uncertainty = "It uses a temporary table, which exists only while the sketch runs.";
    statementReviews.push(
      usesTemporary
        ? { sketchStatement, requirements: [], uncertainty }
        : await reviewStatement(sessions, sketchStatement),
    );
  }
  const entry = await reviewDefaultDatabase(
    sessions,
    getDefaultDatabase(facts.connect?.database, facts.connectionOptions.database),
  );
  const queueTables = await checkQueueTables(facts.model, sessions.session);
  return {
    privileges: sessions.privileges,
    statementReviews: [...statementReviews, { sketchStatement: undefined, requirements: [], ...entry }],
    queueTables,
  };
}

async function chooseSessions(
  facts: DoctorFacts,
  serverState: ServerState,
  own?: Session,
  admin?: Session,
): Promise<ReviewSessions | undefined> {
  const { board } = facts;
  const { settings, accounts = [], ownAccount } = serverState;
  if (!admin || !board)
    return (
      own && { privileges: await readOwnPrivileges(own, settings), boardSession: own, admin, session: admin ?? own }
    );
  const shared = await readSharedGrants(admin, board.record, accounts);
  const atBoard = filterGrantsByAddress(shared, board.address ?? "", settings);
  const others = accounts.filter(
    (each) =>
      each !== board.record && each.user === board.record.user && matchesHost(each.host, board.address ?? "", settings),
  );
  const privileges = await readAccountPrivileges(admin, board.record, others, atBoard, settings);
  const here = getClientAddress(facts) ?? "";
  const atHere = isIP(here) ? filterGrantsByAddress(shared, here, settings) : shared;
  const isAlike = atHere.length === atBoard.length && atHere.every((grant) => atBoard.includes(grant));
  const boardSession =
    isAlike && !privileges?.mayUseOtherGlobalGrants && isSameAccount(board.record, ownAccount) ? own : undefined;
  if (privileges) return { privileges, boardSession, admin, session: admin };
  return (
    boardSession && { privileges: await readOwnPrivileges(boardSession, settings), boardSession, admin, session: admin }
  );
}

/** Checks that `database` can be selected. The result is empty if it can. */
async function reviewDefaultDatabase(
  { privileges, boardSession, admin }: ReviewSessions,
  database: string | undefined,
): Promise<Partial<StatementReview>> {
  if (database === undefined) return {};
  const isOpen = privileges.mayUseOtherGlobalGrants || canUseDatabase(privileges, database);
  const denial = {
    errno: ERRNO.databaseDenied,
    message: `The account has no privileges in the database '${database}'`,
  };
  const rejection = boardSession ? await useDatabase(boardSession, database) : isOpen === false ? denial : undefined;
  if (!admin || (boardSession && !isPrivilegeError(rejection)))
    return rejection ? { error: rejection, deniedDatabase: database, isHidden: true } : {};
  // The server gives the same error for a denied database and for a nonexistent one.
  const seen = await useDatabase(admin, database);
  const error = isMissingObjectError(seen) ? seen : rejection;
  return { ...(error && { error, deniedDatabase: database }), ...(isPrivilegeError(seen) && { isHidden: true }) };
}

async function reviewStatement(sessions: ReviewSessions, sketchStatement: SketchStatement): Promise<StatementReview> {
  const { privileges, boardSession, admin, session } = sessions;
  const { statement, database } = sketchStatement;
  const requirements = adjustForDatabaseWideWrites(
    await readRequiredPrivileges(session, statement, database, !!admin),
    statement,
    privileges,
    session.verifiedLogin.greeting,
  );
  const entry = await reviewDefaultDatabase(sessions, statement.usedDatabase ?? database);
  if (entry.error) return { sketchStatement, requirements, ...entry };
  if (statement.kind === "use")
    return {
      sketchStatement,
      requirements,
      ...entry,
      ...(!boardSession && authorizeByGrants(privileges, statement, [])),
    };

  const authorization = await authorizeStatement(privileges, boardSession, sketchStatement, requirements);
  const isDenied = isPrivilegeError(authorization.error);
  if (authorization.error && !isDenied) return { sketchStatement, requirements, ...authorization };
  // Any of these privileges makes every table of a database visible, so a table that cannot be described is missing.
  const seesAll = ({ database }: RequiredPrivilege): boolean =>
    ["INSERT", "UPDATE", "DELETE"].some((action) =>
      hasPrivilege(privileges, { action, on: "database", database, name: "" }),
    );
  const canCheckExistence = !isDenied || (statement.kind === "show" && requirements.every(seesAll));
  let existence: ExistenceResult = { isHidden: isDenied };
  if (admin && (isDenied || !boardSession || !isResolvedByPreparing(statement)))
    existence = await checkExistenceAsAdmin(admin, sketchStatement);
  else if (boardSession && canCheckExistence && !isResolvedByPreparing(statement))
    existence = await checkExistenceAsOwner(boardSession, sketchStatement);
  if (existence.error) return { sketchStatement, requirements, ...existence };

  const inner = boardSession ? requirements.filter(({ on }) => on !== "table") : requirements;
  const invoker = isDenied ? undefined : await findInvoker(session, inner);
  const uncertainty =
    invoker && `${invoker} runs with the caller's privileges (SQL SECURITY INVOKER), and its body was not checked.`;
  return { sketchStatement, requirements, ...existence, ...(uncertainty && { uncertainty }), ...authorization };
}
