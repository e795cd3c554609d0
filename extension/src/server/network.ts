import { lookup } from "node:dns/promises";
import { connect, type Socket } from "node:net";
import { networkInterfaces } from "node:os";

export interface LanInterface {
  readonly address: string;
  readonly netmask: string;
}

/** All DNS lookups and sockets of this layer go through a Network, so that tests can restrict them to loopback. */
export interface Network {
  /** Returns IPv4 addresses first, since boards use those. */
  resolve(host: string): Promise<string[]>;
  /** This computer's IPv4 addresses that another device could reach. */
  interfaces(): LanInterface[];
  connect(ip: string, port: number): Socket;
  /** The timeout for each response during a login. */
  readonly timeoutMs: number;
  /** This computer's operating system. */
  readonly platform?: NodeJS.Platform;
}

export const systemNetwork: Network = {
  async resolve(host: string): Promise<string[]> {
    const found = await lookup(host, { all: true });
    return found.sort((a, b) => a.family - b.family).map(({ address }) => address);
  },
  interfaces(): LanInterface[] {
    return Object.values(networkInterfaces())
      .flatMap((addresses) => addresses ?? [])
      .filter(({ family, internal, address }) => family === "IPv4" && !internal && !address.startsWith("169.254."))
      .map(({ address, netmask }) => ({ address, netmask }));
  },
  connect: (host: string, port: number): Socket => connect({ host, port, noDelay: true }),
  timeoutMs: 8000,
  platform: process.platform,
};

/** A resolved server address, and the network through which it is reached. */
export interface Endpoint {
  readonly ip: string;
  readonly port: number;
  readonly network: Network;
}
