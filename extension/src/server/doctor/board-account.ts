import type { AccountName } from "../../sql/account";
import type { Account } from "../accounts/accounts";
import { listSourceAddresses } from "../accounts/board-address";
import { isHostName, matchesHost } from "../accounts/hosts";
import { findBestAccounts, isSameAccount } from "../accounts/match";
import type { DoctorFacts } from "./facts";

/** The account that the server selects for the board, according to mysql.user. */
export interface BoardAccount {
  readonly record: Account;
  /** One board address that matches the account. Undefined if the board's address is unknown. */
  readonly address: string | undefined;
  /** The accounts that may be selected instead: at another address, by host name, or in a tie. */
  readonly alternatives: readonly Account[];
}

/** This computer's address as the server matches it against accounts. It is a name if the server has resolved one. */
export function getClientAddress({ clientHost }: DoctorFacts): string | undefined {
  return clientHost === "localhost" ? "127.0.0.1" : clientHost;
}

/** Whether the server sees the board and this computer at one address, so that it treats them alike. */
export function isBoardAtClientAddress(facts: DoctorFacts): boolean {
  return "address" in facts.sourceAddress && facts.sourceAddress.address === getClientAddress(facts);
}

/** The addresses that the board may have. DHCP does not hand out this computer's or the server's. */
export function listBoardAddresses(facts: DoctorFacts): string[] {
  const taken = facts.sourceAddress.kind === "dhcp" ? [getClientAddress(facts), facts.sketchIp] : [];
  return listSourceAddresses(facts.sourceAddress).filter((address) => !taken.includes(address));
}

/** Finds the account that matches most of the board's possible addresses, preferring the user's to anonymous ones. */
export function findBoardAccount(facts: DoctorFacts): BoardAccount | undefined {
  const { serverState, sourceAddress } = facts;
  if (!serverState?.accounts) return undefined;
  const { accounts, settings, ownAccount } = serverState;
  if (sourceAddress.kind === "unknown") {
    const record = accounts.find(({ user, host }) => user !== "" && host === "%");
    return (
      record && {
        record,
        address: undefined,
        alternatives: accounts.filter((each) => each !== record && isRemote(each)),
      }
    );
  }
  const addresses = listBoardAddresses(facts);
  const own = accounts.find((account) => isSameAccount(account, ownAccount));
  if (own && facts.probe?.bestAttempt.verifiedLogin && isBoardAtClientAddress(facts))
    return { record: own, address: addresses[0], alternatives: [] };

  const picks = addresses.map((address) => findBestAccounts(accounts, address, settings));
  const count = (account: Account): number => picks.filter((pick) => pick.includes(account)).length;
  const picked = [...new Set(picks.flat())];
  const [record] = picked.toSorted((a, b) => Number(b.user !== "") - Number(a.user !== "") || count(b) - count(a));
  if (!record) return undefined;
  const mayServe = (account: Account): boolean => {
    const { host } = account;
    if (isHostName(host)) return settings.resolvesNames && host !== settings.variables.hostname?.toLowerCase();
    // An account's grants apply even where it is not selected, so the board's privileges then depend on its address.
    const fits = addresses.filter((address) => matchesHost(host, address, settings)).length;
    return picked.includes(account) || (fits > 0 && fits < count(record));
  };
  return {
    record,
    address: addresses[picks.findIndex((pick) => pick.includes(record))],
    alternatives: accounts.filter((account) => account !== record && mayServe(account)),
  };
}

function isRemote({ host }: AccountName): boolean {
  return !["localhost", "127.0.0.1", "::1"].includes(host);
}

/** Whether mysql.user shows that no account matches the board. */
export function hasNoAccount({ serverState, board, sourceAddress }: DoctorFacts): boolean {
  return serverState?.accounts !== undefined && !board && sourceAddress.kind !== "unknown";
}

/** Whether the board is known to possibly match another account than the one that was checked. */
export function canMatchOtherAccount(facts: DoctorFacts): boolean {
  const { serverState, board } = facts;
  if (board) return board.alternatives.length > 0;
  const own = serverState?.ownAccount;
  if (!serverState || !own || own.host === "%" || isBoardAtClientAddress(facts)) return false;
  const addresses = listBoardAddresses(facts);
  return addresses.length === 0 || addresses.some((address) => !matchesHost(own.host, address, serverState.settings));
}
