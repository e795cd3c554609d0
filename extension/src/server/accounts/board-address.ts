import { isIPv4 } from "node:net";
import type { SketchModel } from "../../sketch/model";
import {
  DEFAULT_NETMASK,
  formatSubnet,
  getNetworkAddress,
  isInSubnet,
  isLoopback,
  isPrivate,
  listSubnetHosts,
  type Subnet,
} from "../ipv4";
import type { LanInterface } from "../network";

/** The source address of the board's connection, as the server sees it. */
export type BoardSourceAddress =
  | { readonly kind: "given" | "static" | "router"; readonly address: string }
  | { readonly kind: "dhcp"; readonly subnet: Subnet }
  | { readonly kind: "unknown" };

export interface SourceAddressInputs {
  readonly network: SketchModel["network"];
  /** The board's address, if the user gave one. */
  readonly boardIp?: string;
  /** The address that the board connects to. */
  readonly serverIp: string | undefined;
  readonly interfaces: readonly LanInterface[];
  /** This computer's address, as the server sees it. */
  readonly clientHost?: string;
}

export function inferSourceAddress({
  network,
  boardIp,
  serverIp,
  interfaces,
  clientHost,
}: SourceAddressInputs): BoardSourceAddress {
  const server = serverIp !== undefined && isIPv4(serverIp) && !isLoopback(serverIp) ? serverIp : undefined;
  const shared = interfaces.find((lan) => server !== undefined && isInSubnet(server, lan));
  const address = boardIp ?? (network.addressing === "static" ? network.address : undefined);
  if (server && !shared && !isPrivate(server) && (address === undefined || isPrivate(address))) {
    // Behind NAT, the board and this computer both have the router's public address.
    return clientHost && isIPv4(clientHost) && !isLoopback(clientHost)
      ? { kind: "router", address: clientHost }
      : { kind: "unknown" };
  }
  if (address !== undefined) return { kind: boardIp ? "given" : "static", address };
  const subnet = shared ?? (server ? { address: server, netmask: DEFAULT_NETMASK } : interfaces[0]);
  return subnet && network.addressing !== "static" ? { kind: "dhcp", subnet } : { kind: "unknown" };
}

export function listSourceAddresses(sourceAddress: BoardSourceAddress): string[] {
  if (sourceAddress.kind === "unknown") return [];
  return sourceAddress.kind === "dhcp" ? listSubnetHosts(sourceAddress.subnet) : [sourceAddress.address];
}

/**
 * The narrowest account host that matches the board. Both servers support the netmask form; only MySQL supports CIDR.
 */
export function formatAccountHost(sourceAddress: BoardSourceAddress): string {
  if (sourceAddress.kind === "unknown") return "%";
  return sourceAddress.kind === "dhcp"
    ? `${getNetworkAddress(sourceAddress.subnet)}/${sourceAddress.subnet.netmask}`
    : sourceAddress.address;
}

export function describeBoardAt(sourceAddress: BoardSourceAddress): string {
  if (sourceAddress.kind === "unknown") return "the board";
  if (sourceAddress.kind === "dhcp") return `a board that gets its address in ${formatSubnet(sourceAddress.subnet)}`;
  return sourceAddress.kind === "router"
    ? `the board behind your router's address ${sourceAddress.address}`
    : `the board at ${sourceAddress.address}`;
}
