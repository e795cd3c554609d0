// Tracks an ESP's asynchronous Wi-Fi: joining takes seconds, and a close packet takes time to be transmitted.

import { getClassRole } from "../../../targets/classes";
import { isDeepSleepCall } from "../../../targets/devices/power";
import {
  BACKGROUND_RADIOS,
  MIN_JOIN_MS,
  NON_YIELDING_CALLS,
  RADIO_ADC_PINS,
  WIFI_JOIN_CALLS,
  WIFI_OFF_CALLS,
  WIFI_STATUS_CALLS,
} from "../../../targets/devices/radio";
import type { Call } from "../../syntax/ast";
import { getDottedName } from "../../syntax/walk";
import type { Cell } from "../cell";
import { type RadioCondition, readGhostSet, writeGhostSet } from "../ghost-fields";
import type { Interpreter } from "../interpreter";
import { getConstant, UNKNOWN } from "../values";
import { getReceiverClass, type LibraryCall } from "./library-call";
import { SENDING_METHODS } from "./sending";

const trackersByInterpreter = new WeakMap<Interpreter, { readonly radio: Cell; readonly isEverDisabled: boolean }>();

/** Called for every library call, before the call is evaluated. */
export function trackRadio(call: LibraryCall): void {
  const { interpreter } = call;
  if (!BACKGROUND_RADIOS.includes(interpreter.sketch.board.architecture) || !interpreter.knowsHistory) return;
  // After `setup()` a failed login is retried, so the first attempt matters only there.
  if (interpreter.entry === "setup") trackJoin(call);
  if (getRadioTracker(interpreter).isEverDisabled) trackShutdown(call);
  trackAdc(call);
}

function getRadioTracker(interpreter: Interpreter): { readonly radio: Cell; readonly isEverDisabled: boolean } {
  const { index, sources } = interpreter.sketch;
  const tracker = trackersByInterpreter.get(interpreter) ?? {
    radio: interpreter.createCell({
      name: "WiFi",
      span: { file: sources.main, start: 0, end: 0 },
      type: { kind: "class", name: "WiFiClass" },
      storage: "foreign",
    }),
    isEverDisabled: index.getCalls(...index.getCalledNames()).some(disablesRadio),
  };
  trackersByInterpreter.set(interpreter, tracker);
  return tracker;
}

function getCauses(interpreter: Interpreter, condition: RadioCondition): readonly Call[] {
  return readGhostSet(interpreter, getRadioTracker(interpreter).radio, condition);
}

function setCondition(interpreter: Interpreter, condition: RadioCondition, cause?: Call): void {
  if (getCauses(interpreter, condition)[0] === cause) return;
  // In a join, UNKNOWN overrides a set and an unwritten value does not, so a wait on any path counts as a wait.
  const none = condition === "joining" || condition === "on" ? UNKNOWN : undefined;
  const { radio } = getRadioTracker(interpreter);
  if (cause) writeGhostSet(interpreter, radio, condition, [cause]);
  else interpreter.write(radio.getGhost(condition), none);
}

function isInLoop({ interpreter, call }: LibraryCall): boolean {
  return [call, ...interpreter.frames.flatMap((frame) => frame.call ?? [])].some((each) =>
    interpreter.sketch.index.getAncestors(each).some(({ kind }) => kind === "loop"),
  );
}

function trackJoin(call: LibraryCall): void {
  const { interpreter, args } = call;
  const name = getDottedName(call.call);
  const [begin] = WIFI_JOIN_CALLS.test(name) ? [call.call] : getCauses(interpreter, "joining");
  if (!begin || NON_YIELDING_CALLS.test(name)) return;
  const isRepeated = isInLoop(call);
  const isLogin = getClassRole(getReceiverClass(call)) === "connection" && args.length >= 4;
  if (!isRepeated && (isLogin || WIFI_STATUS_CALLS.test(name) || begin === call.call))
    interpreter.facts.reportDefect({ kind: "wifi-not-joined", at: call.call, begin });
  const isBrief = name === "delay" && (getConstant(args[0]?.value) ?? Infinity) <= MIN_JOIN_MS;
  const isTested = interpreter.sketch.index.getParent(call.call)?.kind !== "expression";
  setCondition(
    interpreter,
    "joining",
    !isRepeated && !isTested && (isBrief || begin === call.call) ? begin : undefined,
  );
}

function disablesRadio(call: Call): boolean {
  const name = getDottedName(call);
  const [mode] = call.args;
  return (
    WIFI_OFF_CALLS.test(name) ||
    isDeepSleepCall(name) ||
    (name === "WiFi.mode" && mode?.kind === "name" && mode.name === "WIFI_OFF")
  );
}

function trackAdc({ interpreter, call, name: method, args }: LibraryCall): void {
  const taken = RADIO_ADC_PINS[interpreter.sketch.board.chip ?? ""]?.taken;
  if (!taken || !/^(begin|reconnect|mode|disconnect|esp_wifi_stop|analogRead(MilliVolts)?)$/.test(method)) return;
  const name = getDottedName(call);
  const first = getConstant(args[0]?.value);
  const [mode] = call.args;
  const isStationMode = name === "WiFi.mode" && mode?.kind === "name" && /^WIFI_(MODE_)?(STA|AP)/.test(mode.name);
  // `disconnect()` leaves the radio on, unless its first argument is true.
  const mayStop =
    name === "WiFi.disconnect" ? args.length > 0 && first !== 0 : /^(WiFi\.mode|esp_wifi_stop)$/.test(name);
  if (WIFI_JOIN_CALLS.test(name) || isStationMode) setCondition(interpreter, "on", call);
  else if (mayStop) setCondition(interpreter, "on");
  else if (
    name.startsWith("analogRead") &&
    first !== undefined &&
    taken.includes(first) &&
    getCauses(interpreter, "on")[0]
  )
    interpreter.facts.reportDefect({ kind: "analog-pin-taken", at: call, pin: first });
}

function trackShutdown(call: LibraryCall): void {
  const { interpreter } = call;
  const name = getDottedName(call.call);
  const role = getClassRole(getReceiverClass(call));
  // The client of a local connection may have closed the socket in its destructor.
  const isInUse = (): boolean =>
    getCauses(interpreter, "used").length > 0 &&
    [...interpreter.connections].some(
      (cell) => cell.root.origin.storage === "global" && interpreter.getTypeState(cell) === "open",
    );
  if (disablesRadio(call.call)) {
    const [close] = getCauses(interpreter, "closing");
    if (close || isInUse()) interpreter.facts.reportDefect({ kind: "wifi-off-too-soon", at: call.call, close });
    setCondition(interpreter, "used");
    setCondition(interpreter, "closing");
  } else if (/^(close|disconnect|stop)$/.test(call.name)) {
    if (role === "connection" && isInUse()) setCondition(interpreter, "closing", call.call);
  } else if (!NON_YIELDING_CALLS.test(name)) {
    setCondition(interpreter, "closing");
    if (role && SENDING_METHODS.has(call.name)) setCondition(interpreter, "used", call.call);
    // Code after a status check may be handling a network that is already down.
    if (WIFI_STATUS_CALLS.test(name)) setCondition(interpreter, "used");
  }
}
