import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";
import type { LanInterface, Network } from "../../extension/src/server/network";
import type { KeyStore } from "../../extension/src/server/target";

export interface LanOptions {
  /** Maps each simulated address to a loopback address. By default 192.0.2.10 is 127.0.0.1. */
  readonly routes?: Record<string, string>;
  readonly names?: Record<string, string>;
  readonly interfaces?: LanInterface[];
  /** The loopback address that the server sees this computer at. */
  readonly from?: string;
  readonly timeoutMs?: number;
}

/** A simulated network on loopback. It uses no resolver, and throws instead of connecting to any other address. */
export function createLoopbackNetwork(lan: LanOptions = {}): Network {
  const { routes = { "192.0.2.10": "127.0.0.1" }, names = {}, interfaces = [], from, timeoutMs = 60_000 } = lan;
  return {
    resolve: async (host) => (names[host] ? [names[host]] : Promise.reject(new Error("ENOTFOUND"))),
    interfaces: () => interfaces,
    connect(ip, port) {
      const host = routes[ip] ?? ip;
      if (!/^127(\.\d+){3}$/.test(host)) throw new Error(`A test tried to connect to ${ip}`);
      return connect({ host, port, localAddress: from, noDelay: true });
    },
    timeoutMs,
  };
}

export function createMemoryKeyStore(): KeyStore {
  const keys = new Map<string, string>();
  return { get: async (address) => keys.get(address), set: async (address, key) => void keys.set(address, key) };
}

/** The port of a loopback listener that lasts as long as the running test. */
export async function listen(onConnection: (socket: Socket) => void): Promise<number> {
  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    sockets.add(socket.on("error", () => {}));
    onConnection(socket);
  }).listen(0, "127.0.0.1");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  await once(server, "listening");
  return server.address().port;
}
