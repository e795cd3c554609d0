// The order in which the server matches account hosts and database patterns.

import { isIPv4 } from "node:net";
import type { Flavor } from "../../protocol/handshake";
import { toNumber } from "../ipv4";
import { isCidr, parseSubnet } from "./hosts";

/** Of the rows that match a login, the server uses the one with the greatest rank; the first difference decides. */
export type Rank = readonly number[];

/** All the items that share the greatest rank. The server's order among them is undefined. */
export function findMostSpecific<T>(items: readonly T[], getRank: (item: T) => Rank): T[] {
  const ranked = items.map((item) => ({ item, rank: getRank(item) })).sort((a, b) => compareRanks(a.rank, b.rank));
  return ranked.filter(({ rank }) => compareRanks(rank, ranked[0]?.rank ?? rank) === 0).map(({ item }) => item);
}

function compareRanks(a: Rank, b: Rank): number {
  return a.map((value, index) => (b[index] ?? 0) - value).find((difference) => difference !== 0) ?? 0;
}

/** MySQL puts addresses first, then CIDR, then netmasks, each the narrowest first. To MariaDB they are plain text. */
export function rankHost(host: string, flavor: Flavor): Rank {
  const asText = rankPattern(host, flavor);
  if (flavor === "mariadb") return asText;
  // The server also ranks 192.0.2.1% as an address.
  if (isIPv4(host) || /^(\d+\.){3}\d+[%_]/.test(host)) return [3, 0, ...asText];
  const subnet = parseSubnet(host, flavor);
  return subnet ? [isCidr(host) ? 2 : 1, toNumber(subnet.netmask), ...asText] : [0, 0, ...asText];
}

/** Text without a wildcard wins. Then MySQL prefers a late first wildcard, and MariaDB the fewest matching texts. */
export function rankPattern(pattern: string, flavor: Flavor): Rank {
  const plain = pattern.replace(/\\./gs, "xx");
  const first = plain.search(/[%_]/);
  if (flavor === "mysql") {
    if (plain === "" || plain === "%") return [0, plain.length];
    return first < 0 ? [2, 0] : [1, first];
  }
  const pieces = (pattern.replace(/\\./gs, "x") || "%").replace(/%+/g, "%");
  const count = (wildcard: string): number => pieces.split(wildcard).length - 1;
  const [many, one] = [count("%"), count("_")];
  const prefix = Math.max(0, pieces.search(/[%_]/));
  return many === 0 ? [1, 0, 0, -one, -prefix] : [0, pieces.length - many, -many, -one, -prefix];
}
