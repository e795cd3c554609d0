import { toSpanKey } from "../../source";
import type { Call } from "../../syntax/ast";
import type { Cell } from "../cell";
import type { SendCall } from "../facts";
import { readGhostSetIfWritten, writeGhostSet } from "../ghost-fields";
import type { Interpreter } from "../interpreter";
import { reclaimClient } from "./shared-client";

export function beginSession(interpreter: Interpreter, login: Call, connection: Cell): void {
  const { sessions } = interpreter.facts.connections;
  const site = interpreter.frames.find(({ call }) => call)?.call ?? login;
  const key = `${toSpanKey(login.span)} ${toSpanKey(site.span)} ${connection.id}`;
  const session = sessions.get(key) ?? { login, site, connection, sends: new Set() };
  sessions.set(key, session);
  writeGhostSet(interpreter, connection, "sessions", [session]);
}

export function recordSessionSend(interpreter: Interpreter, connection: Cell, send: SendCall): void {
  reclaimClient(interpreter, connection, "send");
  const sessions = readGhostSetIfWritten(interpreter, connection, "sessions") ?? [];
  if (interpreter.entry !== "unreached") for (const session of sessions) session.sends.add(send);
}
