import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { pipeline } from "node:stream";
import type { SandboxListener } from "../../src/sandbox/contract";
import { connectToListener } from "../../src/sandbox/query-endpoint";

/** Opens a loopback port that forwards to `listener` with its access token, so that any MySQL client can connect. */
export async function startTokenRelay(listener: SandboxListener): Promise<{ port: number; close(): void }> {
  const relay = createServer({ noDelay: true }, (socket) =>
    pipeline(socket, connectToListener(listener), socket, () => {}),
  );
  await once(relay.listen(0, "127.0.0.1"), "listening");
  return { port: (relay.address() as AddressInfo).port, close: () => void relay.close() };
}
