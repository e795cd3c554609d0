// The `host` check: an account's host matches the board's address.

import { type AccountName, quoteAccount } from "../../sql/account";
import type { Account } from "../accounts/accounts";
import { describeBoardAt } from "../accounts/board-address";
import { isCidr, isHostName, matchesHost } from "../accounts/hosts";
import { chooseBoardUser } from "../accounts/least-privilege";
import { matchAccount } from "../accounts/match";
import { formatNames } from "../format-names";
import { getBoardAccountHost, suggestCreateAccount, USE_ADMIN_LOGIN } from "./account-suggestions";
import { type BoardAccount, isBoardAtClientAddress, listBoardAddresses } from "./board-account";
import {
  type CheckResult,
  fail,
  markUncertain,
  pass,
  type Suggestion,
  skip,
  suggestSql,
  warn,
  warnIncomplete,
  warnUncertain,
} from "./check";
import type { DoctorFacts, ServerState } from "./facts";
import { acceptsUser } from "./login-blockers";

const GIVE_ADDRESS: Suggestion = { text: "Give the board's address, if you know it.", action: "board-address" };

export function checkHost(facts: DoctorFacts): CheckResult {
  const { serverState, adminProblem, probe } = facts;
  if (facts.interruption && !serverState) return warnIncomplete(`This could not be checked. ${facts.interruption}`);
  let result = skip(
    "The accounts cannot be read without a working login.",
    ...(probe?.bestAttempt.greeting ? [USE_ADMIN_LOGIN] : []),
  );
  if (serverState?.accounts) result = checkAccountList(facts, serverState, serverState.accounts);
  else if (serverState?.ownAccount) result = checkOwnAccount(facts, serverState, serverState.ownAccount);
  if (!adminProblem) return result;
  const status = result.status === "fail" ? "fail" : "warn";
  return { ...markUncertain(result, adminProblem), status, isIncomplete: true };
}

/** Without access to mysql.user, only this computer's account is known. */
function checkOwnAccount(facts: DoctorFacts, { settings: rules }: ServerState, own: AccountName): CheckResult {
  const { sourceAddress, connectionOptions } = facts;
  const got = `This computer gets the account ${quoteAccount(own)}`;
  if (own.user !== connectionOptions.login.user)
    return warnUncertain(
      `${got}, an anonymous one that shadows ${connectionOptions.login.user}. It may do so for the board too.`,
      suggestDropAnonymous([own]),
      USE_ADMIN_LOGIN,
    );
  if (isBoardAtClientAddress(facts))
    return pass(`${got}, and the server sees ${describeBoardAt(sourceAddress)} at the same address.`);
  const addresses = listBoardAddresses(facts);
  const matching = addresses.filter((address) => matchesHost(own.host, address, rules));
  if (own.host === "%" || (addresses.length > 0 && matching.length === addresses.length)) {
    return markUncertain(
      pass(`${got}, which also matches ${describeBoardAt(sourceAddress)}.`),
      "A more specific account would win; only an admin login can see whether there is one.",
    );
  }
  if (sourceAddress.kind === "unknown")
    return warnUncertain(
      `${got}. Whether it matches the board is unknown, because the board's address is unknown.`,
      GIVE_ADDRESS,
    );
  const how = matching.length > 0 ? "matches only some addresses of" : "does not match";
  return warnUncertain(
    `${got}, which ${how} ${describeBoardAt(sourceAddress)}. Unless the server has another account for it, which only an admin login can see, the board is refused.`,
    suggestBoardAccount(facts),
    USE_ADMIN_LOGIN,
    ...(sourceAddress.kind === "dhcp" ? [GIVE_ADDRESS] : []),
  );
}

function checkAccountList(
  facts: DoctorFacts,
  { settings: rules }: ServerState,
  accounts: readonly Account[],
): CheckResult {
  const { sourceAddress, connectionOptions } = facts;
  const { user } = connectionOptions.login;
  const own = accounts.filter((account) => account.user === user);
  const has =
    own.length > 0 ? `The server has ${formatNames(own.map(quoteAccount))}.` : `The server has no user named ${user}.`;
  if (sourceAddress.kind === "unknown") {
    const isOpen = facts.board?.alternatives.length === 0;
    return isOpen
      ? pass(`${has} The board gets the one for any address.`)
      : warnUncertain(`The board's address is not known. ${has}`, GIVE_ADDRESS);
  }
  const board = describeBoardAt(sourceAddress);
  const matches = listBoardAddresses(facts).map((address) => matchAccount(accounts, address, rules));
  const matched = [...new Set(matches.flatMap((account) => account ?? []))];
  const matchCount = matches.filter((account) => acceptsUser(facts, account)).length;
  if (
    facts.board &&
    (matchCount === matches.length || (isBoardAtClientAddress(facts) && facts.probe?.bestAttempt.verifiedLogin))
  ) {
    return checkMatchedAccount(facts, facts.board);
  }
  const isPartly = matchCount > 0;
  const anonymous = matched.filter((account) => !acceptsUser(facts, account));
  const isShadowed =
    anonymous.length > 0 && listBoardAddresses(facts).some((address) => matchAccount(own, address, rules));
  const more = sourceAddress.kind === "dhcp" ? [GIVE_ADDRESS] : [];
  if (isShadowed) {
    const message = `The anonymous account ${formatNames(anonymous.map(quoteAccount))} is more specific than those of ${user}, so ${board} ${isPartly ? "may get" : "gets"} it and is refused.`;
    return (isPartly || facts.board?.alternatives.length ? warnUncertain : fail)(
      message,
      suggestDropAnonymous(anonymous),
      ...more,
    );
  }
  const named = rules.resolvesNames ? own.filter(({ host }) => isHostName(host)) : [];
  const message = [
    isPartly
      ? `An account matches only ${matchCount} of the ${matches.length} addresses of ${board}.`
      : `No account matches ${board}.`,
    has,
    ...(named.length > 0
      ? [
          `Whether ${formatNames(named.map(({ host }) => host))} is the board's name depends on the server's reverse DNS lookup.`,
        ]
      : []),
    ...(rules.flavor === "mariadb" && own.some(({ host }) => isCidr(host))
      ? ["MariaDB does not understand CIDR hosts such as /24."]
      : []),
  ];
  return (isPartly || named.length > 0 ? warnUncertain : fail)(message.join(" "), suggestBoardAccount(facts), ...more);
}

function checkMatchedAccount(
  { sourceAddress, connectionOptions }: DoctorFacts,
  { record, alternatives }: BoardAccount,
): CheckResult {
  const gets = `The account of ${describeBoardAt(sourceAddress)} is ${quoteAccount(record)}`;
  const result =
    record.user === connectionOptions.login.user
      ? pass(`${gets}.`)
      : warn(`${gets}, an anonymous one that accepts the sketch's password.`, suggestDropAnonymous([record]));
  if (alternatives.length === 0) return result;
  const reason = alternatives.some(({ host }) => isHostName(host))
    ? "the name that the server finds for the board"
    : sourceAddress.kind === "dhcp"
      ? "the address that the board is given"
      : "their order, which MySQL does not fix";
  const uncertainty = `Whether ${formatNames(alternatives.map(quoteAccount))} serves it instead depends on ${reason}.`;
  if (sourceAddress.kind === "dhcp") return markUncertain(result, uncertainty, GIVE_ADDRESS);
  const text = "To be sure, keep only one of these accounts, or create one for the board's exact address.";
  return { ...markUncertain(result, uncertainty, { text }), status: "warn" };
}

function suggestBoardAccount(facts: DoctorFacts): Suggestion {
  const { user } = facts.connectionOptions.login;
  return chooseBoardUser(user) === user
    ? suggestCreateAccount(facts, "Create an account for the board", user, [getBoardAccountHost(facts)])
    : suggestCreateAccount(
        facts,
        `Create the user ${chooseBoardUser(user)}, and put it in the sketch`,
        chooseBoardUser(user),
      );
}

function suggestDropAnonymous(accounts: readonly AccountName[]): Suggestion {
  return suggestSql("Remove it", `DROP USER ${accounts.map(quoteAccount).join(", ")};`);
}
