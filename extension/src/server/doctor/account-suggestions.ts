import { PLACEHOLDER_HOST } from "../../generate/sketch-options";
import { type AccountName, PASSWORD_PLACEHOLDER, quoteAccount, quoteString } from "../../sql/account";
import { formatAccountHost } from "../accounts/board-address";
import { matchesHost } from "../accounts/hosts";
import { formatAccountScript, REPLACE_PASSWORD } from "../accounts/least-privilege";
import { isInSubnet } from "../ipv4";
import { getClientAddress } from "./board-account";
import { type Suggestion, suggestSql } from "./check";
import type { DoctorFacts } from "./facts";

export const USE_ADMIN_LOGIN: Suggestion = {
  text: "With an admin login, the test can read the server's accounts and give a definite result.",
  action: "admin-login",
};

export const INSTALL_CONNECTOR: Suggestion = {
  text: "Install the bundled connector, MySQL Direct. It logs in with caching_sha2_password, and needs no change to your sketch.",
  action: "install-connector",
};

/** The host for the board's new account. It is `%` if the board's subnet would be derived from PLACEHOLDER_HOST. */
export function getBoardAccountHost({
  sourceAddress,
  sketchIp,
  interfaces,
  connectionOptions,
  probe,
}: DoctorFacts): string {
  const isSketchIpReal =
    interfaces.some((lan) => isInSubnet(PLACEHOLDER_HOST, lan)) ||
    (!connectionOptions.replaced && probe !== undefined && probe.libraryAttempt.outcome.kind !== "unreachable");
  return sourceAddress.kind === "dhcp" && sketchIp === PLACEHOLDER_HOST && !isSketchIpReal
    ? "%"
    : formatAccountHost(sourceAddress);
}

/** The hosts for a new account: the board's, and this computer's so that the tests can log in too. */
export function getHostsForNewAccount(facts: DoctorFacts): string[] {
  const { clientHost, serverState } = facts;
  const host = getBoardAccountHost(facts);
  const rules = serverState?.settings ?? { flavor: "mysql", resolvesNames: true };
  return clientHost === undefined || matchesHost(host, clientHost, rules) ? [host] : [host, clientHost];
}

export function suggestCreateAccount(
  facts: DoctorFacts,
  purpose: string,
  user: string,
  hosts = getHostsForNewAccount(facts),
): Suggestion {
  // The account for the board may exist while the one for this computer is missing.
  const options = { storedFunctions: facts.schema.functions, ifNotExists: hosts.length > 1 };
  return suggestSql(purpose, formatAccountScript(user, hosts, facts.sketch, options));
}

/** The server does not name the account that it rejected, so without `account` the SQL tries each likely host. */
export function suggestAlterAccount(
  facts: DoctorFacts,
  account: AccountName | undefined,
  purpose: string,
  change: string,
): Suggestion {
  const { user } = facts.connectionOptions.login;
  // A line break in the name would end the comment.
  const lookUp = `-- The account's host is unknown, so each likely one is tried. This shows it: SELECT Host FROM mysql.user WHERE User = ${quoteString(user.replace(/\s/g, " "))};`;
  const likelyHosts = new Set(["%", formatAccountHost(facts.sourceAddress), facts.clientHost, getClientAddress(facts)]);
  const attempts = [...likelyHosts].flatMap((host) =>
    host === undefined ? [] : `ALTER USER IF EXISTS ${quoteAccount({ user, host })} ${change};`,
  );
  const lines = [
    ...(change.includes(PASSWORD_PLACEHOLDER) ? [REPLACE_PASSWORD] : []),
    ...(account ? [`ALTER USER ${quoteAccount(account)} ${change};`] : [lookUp, ...attempts]),
  ];
  return suggestSql(purpose, lines.join("\n"));
}
