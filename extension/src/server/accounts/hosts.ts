import { isIP, isIPv4 } from "node:net";
import type { Flavor } from "../../protocol/handshake";
import { getNetworkAddress, type Subnet, toNetmask } from "../ipv4";
import { matchesPattern } from "./like";

export interface MatchRules {
  readonly flavor: Flavor;
  /** False under `skip_name_resolve`. */
  readonly resolvesNames: boolean;
}

export function matchesHost(host: string, ip: string, { flavor, resolvesNames }: MatchRules): boolean {
  if (host === "localhost") return resolvesNames && (ip === "127.0.0.1" || ip === "::1");
  const subnet = parseSubnet(host, flavor);
  // The server masks only the client's address, so 192.0.2.7/255.255.255.0 matches nothing.
  if (subnet) return isIPv4(ip) && getNetworkAddress({ address: ip, netmask: subnet.netmask }) === subnet.address;
  return host === "" || matchesPattern(host, ip);
}

/** Whether `host` is a name, which the server matches by a reverse DNS lookup. */
export function isHostName(host: string): boolean {
  return host !== "localhost" && !isIP(host) && !host.includes(":") && /[a-z]/i.test(host);
}

export function isCidr(host: string): boolean {
  return /^[\d.]+\/\d+$/.test(host);
}

export function parseSubnet(host: string, flavor: Flavor): Subnet | undefined {
  const [address = "", mask = ""] = host.split("/");
  if (!isIPv4(address)) return undefined;
  if (isIPv4(mask)) return { address, netmask: mask };
  return flavor === "mysql" && isCidr(host) && Number(mask) <= 32
    ? { address, netmask: toNetmask(Number(mask)) }
    : undefined;
}
