import type { Fix } from "../../base/diagnostic";
import { describeTlsClient, needsPlainStart, startsWithTls } from "../../sketch/clients";
import { getTargets } from "../../sketch/flow/values";
import type { SketchModel } from "../../sketch/model";
import { containsSpan } from "../../sketch/source";
import type { Expression, Variable } from "../../sketch/syntax/ast";
import { getReceiverName, stripCasts } from "../../sketch/syntax/walk";
import { TLS_CLIENTS } from "../../targets/network-clients";
import type { Rule } from "../rule";
import { createFix, findSourceStatement, getSourceText, removeStatement, replaceSpan } from "../support/edits";
import { createPlainStartFix, reportSinglePlainStart } from "./plain-start";

const NO_CLIENT =
  /^(\w*Server(Secure)?|\w*UDP|\w*Serial|HTTPClient|PubSubClient|NTPClient|IPAddress|String|\w*WiFiMulti|WiFiManager)$/;
const NO_CLIENT_GLOBAL = /^(Ethernet|WiFi|Serial\d?)$/;

export const wrongClient: Rule = {
  id: "wrong-client",
  severity: "error",
  category: "connection",
  description:
    "The connection gets no network client, or one that starts with TLS, while MySQL [starts in plain text](connector-security.md). Warning if its interface is never started, or `setPlainStart()` runs only once.",
  needsWholeSketch: true,
  check: ({ model }) =>
    [...model.facts.clients].flatMap(([at, value]) => {
      const bare = stripCasts(at);
      const global =
        bare.kind === "unary" && bare.operand.kind === "name" && !bare.operand.variable ? bare.operand.name : "";
      const type = getTargets(value)[0]?.type;
      const name = type?.kind === "class" ? type.name : type?.kind === "pointer" ? "pointer" : "";
      if (
        NO_CLIENT_GLOBAL.test(global) ||
        name === "pointer" ||
        (NO_CLIENT.test(name) && !model.program.classes.has(name))
      ) {
        const given = global || (name === "pointer" ? "the address of a pointer" : `a ${name}`);
        return [
          {
            span: at.span,
            message: `The connection needs a network client, but gets ${given}. ${at.kind === "cast" ? "The cast hides that from the compiler, and the board crashes at connect()" : "The sketch does not compile, or the board crashes at connect()"}. Pass an EthernetClient or a WiFiClient.`,
          },
        ];
      }
      const client = getTargets(value)[0]?.origin.variable;
      const isDeferred = needsPlainStart(model, name);
      if (startsWithTls(model, name)) {
        const fix = isDeferred ? createPlainStartFix(model, client) : createPlainClientFix(model, at, name, client);
        return [{ span: at.span, message: describeTlsClient(model, name).join(" "), fixes: [fix] }];
      }
      const singlePlainStart = isDeferred && reportSinglePlainStart(model, client);
      if (singlePlainStart) return [singlePlainStart];
      const unstarted = findUnstartedInterface(model, name);
      const message = `This is ${name.startsWith("E") ? "an" : "a"} ${name}, but the sketch never calls ${unstarted}.begin(), so every connect() fails. Start ${unstarted}, or use the client of the network that you do start.`;
      return unstarted ? [{ span: at.span, severity: "warning" as const, message }] : [];
    }),
};

/** Applies only if the client's other uses just set certificates. Never safe, since it removes encryption. */
function createPlainClientFix(
  model: SketchModel,
  at: Expression,
  className: string,
  variable?: Variable,
): Fix | undefined {
  const plain = TLS_CLIENTS.get(className);
  if (!plain || !variable?.isSoleDeclarator || variable.initializer) return undefined;
  const type = { ...variable.declaration, end: variable.span.start };
  const settings = model.index
    .getUses(variable)
    .filter((use) => !containsSpan(at.span, use.span))
    .map((use) => {
      const member = model.index.getParent(use);
      const isSetting =
        member?.kind === "member" && /^set(Insecure|.*Cert.*|.*Key|Fingerprint|TrustAnchors)$/.test(member.name);
      const statement = isSetting ? findSourceStatement(model, use) : undefined;
      return statement?.kind === "expression" ? removeStatement(model, statement) : undefined;
    });
  const declared = getSourceText(model, { span: type }).replace(new RegExp(`(\\w+::)?${className}`), plain);
  return createFix(`Use a ${plain}, without encryption`, false, replaceSpan(type, declared), ...settings);
}

function findUnstartedInterface({ index, identifiers, problems }: SketchModel, client: string): string | undefined {
  const isStarted = (name: string): boolean =>
    index.getCalls("begin", "config").some((call) => getReceiverName(call) === name);
  if (problems.some(({ kind }) => kind === "missing-header") || index.getFunctions("setup").length === 0)
    return undefined;
  if (client === "EthernetClient") return isStarted("Ethernet") ? undefined : "Ethernet";
  // Wi-Fi managers, access points and wired adapters also start a WiFiClient's network.
  const hasOtherWay = [...identifiers].some((name) =>
    /^(ETH|Blynk|softAP|autoConnect|addAP|beginSmartConfig)$|WiFiManager|AutoConnect|lwIP|Wiznet|IotWebConf/i.test(
      name,
    ),
  );
  return client.startsWith("WiFiClient") && !isStarted("WiFi") && !hasOtherWay ? "WiFi" : undefined;
}
