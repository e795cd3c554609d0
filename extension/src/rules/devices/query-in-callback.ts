import type { SketchModel } from "../../sketch/model";
import type { Call, FunctionDefinition } from "../../sketch/syntax/ast";
import { findPassedFunctions } from "../../sketch/syntax/passed-functions";
import { getCalleeName } from "../../sketch/syntax/walk";
import { getCoreProfile } from "../../targets/core-differences";
import { CALLBACK_HOSTS, type CallbackHost } from "../../targets/devices/callbacks";
import type { Rule, RuleReport } from "../rule";
import { getReceiverClass, listReachableCalls } from "../support/call-graph";

const SUGGESTION = "Store the values and set a flag here, and send the query from loop().";
const INTERRUPT_HOST: Omit<CallbackHost, "registers"> = { context: "interrupt", contextLabel: "an interrupt" };

export const queryInCallback: Rule = {
  id: "query-in-callback",
  severity: "warning",
  category: "devices",
  description:
    "A login or query blocks in an interrupt, or in an ESP8266 callback of Ticker, ESPAsyncWebServer, AsyncMqttClient or ESP-NOW. Info for ESP32 callbacks. Set a flag, and send from `loop()`.",
  check({ model }) {
    const { facts, program } = model;
    const blockingUses = [...facts.sends.values(), ...facts.logins.values()].filter(({ entries }) =>
      entries.has("callback"),
    );
    if (blockingUses.length === 0) return [];
    const blockingCalls = new Set(blockingUses.map(({ call }) => call));
    const sends = new Set([...facts.sends.values()].map(({ call }) => call));
    const interruptHandlers = program.functions
      .filter(({ name }) => name.startsWith("ISR_"))
      .map((callback) => ({ callback, host: INTERRUPT_HOST }));
    return [...interruptHandlers, ...listRegisteredCallbacks(model)].flatMap(({ callback, host }) => {
      const directCalls = listReachableCalls(model, callback.body).filter(
        (call) => model.index.findEnclosingFunction(call) === callback,
      );
      const leadsTo = (call: Call, isMatch: (inner: Call) => boolean): boolean =>
        listReachableCalls(model, call).some((inner) => blockingCalls.has(inner) && isMatch(inner));
      const first =
        directCalls.find((call) => leadsTo(call, (inner) => sends.has(inner))) ??
        directCalls.find((call) => leadsTo(call, () => true));
      return (first && reportBlockingCall(model, first, host)) ?? [];
    });
  },
};

function listRegisteredCallbacks(model: SketchModel): { callback: FunctionDefinition; host: CallbackHost }[] {
  const { index, facts } = model;
  return CALLBACK_HOSTS.flatMap((host) =>
    index
      .getCalls(...index.getCalledNames().filter((name) => host.registers.test(name)))
      .filter((call) => {
        const owner = getReceiverClass(call);
        return !facts.callees.has(call) && (owner === undefined ? !host.owner : host.owner?.test(owner));
      })
      .flatMap(({ args }) => args.flatMap((argument) => findPassedFunctions(model.index, argument)))
      .map((callback) => ({ callback, host })),
  );
}

function reportBlockingCall(
  { board }: SketchModel,
  call: Call,
  { context, contextLabel, blockingEffect }: Omit<CallbackHost, "registers">,
): RuleReport | undefined {
  const { architecture } = board;
  const createReport = (effect: string): RuleReport => ({
    span: call.span,
    message: `${getCalleeName(call)}() waits for the server, but runs in ${contextLabel}. ${effect}. ${SUGGESTION}`,
  });
  if (context === "interrupt") {
    return createReport(
      getCoreProfile(board).interrupt.wifi !== "works"
        ? `The network cannot run there, so the board ${architecture.startsWith("esp") ? "crashes" : "hangs"}`
        : "millis() does not advance there, so the board hangs when the server does not answer",
    );
  }
  if (architecture === "esp8266")
    return createReport("The network cannot run until that returns, so the query fails or the board restarts");
  return architecture === "esp32"
    ? { ...createReport(`The ESP32 allows that, but ${blockingEffect}`), severity: "info" }
    : undefined;
}
