// Serves the embedded server on a TCP port, so that the sandbox can treat it like an installed one.

import { type AddressInfo, createServer, type Socket } from "node:net";
import { setFlagsFromString } from "node:v8";
import { parentPort, workerData } from "node:worker_threads";
import { computeNativeAuthResponse } from "../../protocol/authentication";
import { COMMAND } from "../../protocol/constants";
import { ERRNO } from "../../protocol/errno";
import { encodeError, encodeOk } from "../../protocol/packets";
import { acceptLogin, createMariaDbIdentity, NONCE } from "../wire/handshake";
import { PacketStream } from "../wire/packet-stream";
import { EmbeddedServer } from "./embedded-server";
import { needsPrivilege } from "./privileged";
import { ROUTINE_TABLE } from "./routine-table";
import type { EmbeddedSetup } from "./start-embedded";

const IDENTITY = createMariaDbIdentity("13.1.0");
const { directory, password } = workerData as EmbeddedSetup;

// Most of the server's code never runs here, and optimizing the rest costs more time than it saves.
setFlagsFromString("--wasm-lazy-validation");
setFlagsFromString("--wasm-tiering-budget=1000000000");

async function serve(engine: EmbeddedServer, socket: Socket, id: number): Promise<void> {
  const stream = new PacketStream(socket);
  const login = await acceptLogin(stream, IDENTITY, id, new Set());
  if (!login?.authResponse.equals(computeNativeAuthResponse(password, NONCE))) return socket.destroySoon();
  const connection = engine.connect();
  const names = "CONCAT('SET NAMES ', character_set_name, ' COLLATE ', collation_name)";
  const chosen = `SELECT ${names} FROM information_schema.collations WHERE id = ${login.collation}`;
  engine.run(
    connection,
    `SET @names = (${chosen}); EXECUTE IMMEDIATE IFNULL(@names, 'SET NAMES DEFAULT'); SET @names = NULL`,
  );
  engine.setCapabilities(connection, login.flags);
  stream.write([encodeOk()]);
  for (let packet = await stream.read(); packet && packet[0] !== COMMAND.quit; packet = await stream.read()) {
    const isDenied = packet[0] === COMMAND.query && needsPrivilege(packet.toString("latin1", 1));
    stream.write(
      isDenied
        ? [encodeError(ERRNO.privilegeNeeded, "Access denied; you need a privilege for this operation", "42000")]
        : engine.send(connection, packet, id),
    );
  }
  engine.disconnect(connection);
  socket.destroySoon();
}

void EmbeddedServer.load(directory).then((engine) => {
  const first = engine.connect();
  engine.run(first, ROUTINE_TABLE);
  engine.disconnect(first);
  let lastId = 0;
  const listener = createServer((socket) => void serve(engine, socket, ++lastId));
  listener.listen(0, "127.0.0.1", () =>
    parentPort?.postMessage([(listener.address() as AddressInfo).port, engine.canceller.parts]),
  );
});
