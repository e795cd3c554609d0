// The calls that configure how a connection identifies its server, tracked along each path up to the login.

import type { Call } from "../../syntax/ast";
import type { Cell } from "../cell";
import { LOGIN_SETTING_METHODS, type LoginSetting, type LoginSettingSlot } from "../connection-facts";
import { readGhostSetIfWritten, writeGhostSet } from "../ghost-fields";
import type { Interpreter } from "../interpreter";
import { joinValues } from "../join";
import { getConstant, type Value } from "../values";
import type { LibraryCall } from "./library-call";

const SLOTS = Object.keys(LOGIN_SETTING_METHODS) as LoginSettingSlot[];
const UNSET: LoginSetting = { kind: "unset" };
const UNTRACKED: LoginSetting = { kind: "untracked" };

function readSlot(interpreter: Interpreter, connection: Cell, slot: LoginSettingSlot): readonly LoginSetting[] {
  return readGhostSetIfWritten(interpreter, connection, slot) ?? [UNTRACKED];
}

function writeSlot(
  interpreter: Interpreter,
  connection: Cell,
  slot: LoginSettingSlot,
  items: readonly LoginSetting[],
): void {
  writeGhostSet(interpreter, connection, slot, [...new Set(items)]);
}

export function resetLoginSettings(interpreter: Interpreter, connection: Cell): void {
  for (const slot of SLOTS) writeSlot(interpreter, connection, slot, [UNSET]);
}

export function findLoginSettingSlot(method: string): LoginSettingSlot | undefined {
  return SLOTS.find((slot) => LOGIN_SETTING_METHODS[slot].includes(method));
}

/** `text` is the first argument, converted to text. */
export function applyLoginSetting(
  { interpreter, call, name, args }: LibraryCall,
  connection: Cell,
  slot: LoginSettingSlot,
  text: Value | undefined,
): void {
  const { settingCalls } = interpreter.facts.connections;
  const setting = settingCalls.get(call) ?? { kind: "call", method: name, call, text };
  if (setting.text && text) setting.text = joinValues(setting.text, text);
  settingCalls.set(call, setting);
  if (name !== "enable_tls") {
    writeSlot(interpreter, connection, slot, [setting]);
    return;
  }
  // enable_tls() never overrides use_tls(), and keeps a pinned certificate.
  const enable = args[0] ? getConstant(args[0].value) : 1;
  const next = readSlot(interpreter, connection, slot).flatMap((previous) =>
    previous.kind === "call" && previous.method === "use_tls"
      ? [previous]
      : [...(enable === 0 ? [] : [previous === UNSET ? setting : previous]), ...(enable ? [] : [UNSET])],
  );
  writeSlot(interpreter, connection, slot, next);
}

/** Records the settings that are in effect where `login`, a connect() or a queue's begin(), logs in. */
export function recordLoginSettings(interpreter: Interpreter, connection: Cell, login: Call): void {
  const { settingsAtLogin } = interpreter.facts.connections;
  // Unreached code starts without the effects of setup(), so it must not widen the settings of a real path.
  if (interpreter.entry === "unreached" && settingsAtLogin.has(login)) return;
  const recorded = settingsAtLogin.get(login) ?? { key: new Set(), retrieval: new Set(), tls: new Set() };
  settingsAtLogin.set(login, recorded);
  const isTracked = interpreter.followsPaths && interpreter.entry !== "unreached";
  for (const slot of SLOTS) {
    for (const setting of readSlot(interpreter, connection, slot)) {
      recorded[slot].add(setting === UNSET && !isTracked ? UNTRACKED : setting);
    }
  }
}
