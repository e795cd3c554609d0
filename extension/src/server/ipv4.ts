import { isIPv4 } from "node:net";

export interface Subnet {
  readonly address: string;
  readonly netmask: string;
}

/** What the Arduino network libraries assume when a sketch gives no mask. */
export const DEFAULT_NETMASK = "255.255.255.0";

export function toNumber(ip: string): number {
  return ip.split(".").reduce((value, part) => value * 256 + Number(part), 0);
}

export function toDotted(value: number): string {
  return [24, 16, 8, 0].map((shift) => (value >>> shift) & 255).join(".");
}

export function toNetmask(prefixBits: number): string {
  return toDotted(2 ** 32 - 2 ** (32 - prefixBits));
}

function countPrefixBits(netmask: string): number {
  return Math.clz32(~toNumber(netmask));
}

export function getNetworkAddress({ address, netmask }: Subnet): string {
  return toDotted(toNumber(address) & toNumber(netmask));
}

export function isInSubnet(ip: string, subnet: Subnet): boolean {
  return isIPv4(ip) && getNetworkAddress({ address: ip, netmask: subnet.netmask }) === getNetworkAddress(subnet);
}

export function formatSubnet(subnet: Subnet): string {
  return `${getNetworkAddress(subnet)}/${countPrefixBits(subnet.netmask)}`;
}

/** The host addresses of `subnet`. For a larger subnet than /22, the 1,022 addresses around `address`. */
export function listSubnetHosts(subnet: Subnet): string[] {
  const bits = Math.max(countPrefixBits(subnet.netmask), 22);
  const first = toNumber(getNetworkAddress({ address: subnet.address, netmask: toNetmask(bits) }));
  if (bits > 30) return [subnet.address];
  return Array.from({ length: 2 ** (32 - bits) - 2 }, (_, index) => toDotted(first + 1 + index));
}

export function isLoopback(host: string): boolean {
  return /^(localhost\.?|::1|0\.0\.0\.0)$/i.test(host) || (isIPv4(host) && host.startsWith("127."));
}

/** Addresses that the internet does not route: the private ranges, and those kept for documentation. */
export function isPrivate(ip: string): boolean {
  return isIPv4(ip) && /^(10\.|192\.168\.|172\.(1[6-9]|2\d|3[01])\.|192\.0\.2\.|198\.51\.100\.|203\.0\.113\.)/.test(ip);
}
