import type { SketchModel } from "../../sketch/model";
import type { Call } from "../../sketch/syntax/ast";
import { getDottedName } from "../../sketch/syntax/walk";
import { isDeepSleepCall } from "../../targets/devices/power";
import { WIFI_JOIN_CALLS } from "../../targets/devices/radio";
import type { Rule, RuleReport } from "../rule";
import { listReachableCalls } from "../support/call-graph";
import { addLines, createFix, findSourceStatement, getSiblings } from "../support/edits";

const DELAY_CALL = "delay(300)";
const STALE_CONNECTION_EFFECT = "keeps each such connection for hours, and they count against its limit";

export const wifiOffTooSoon: Rule = {
  id: "wifi-off-too-soon",
  severity: "warning",
  category: "devices",
  description:
    "On an ESP, Wi-Fi stops before the connection's close is transmitted, so the server keeps it for hours. Safe fix: `delay(300)` after `close()`.",
  needsWholeSketch: true,
  check: ({ model }) =>
    model.facts.getDefects("wifi-off-too-soon").flatMap(({ at, close }): RuleReport[] => {
      const name = getDottedName(at);
      if (!isDeepSleepCall(name) && isFollowedByRejoin(model, at)) return [];
      if (!close) {
        const closing = model.dialect === "1.0" ? "disconnect()" : "close()";
        const message = `${name}() can take Wi-Fi down while the connection is open. The server is not notified, so it ${STALE_CONNECTION_EFFECT}. Call the connection's ${closing} first, and then ${DELAY_CALL}.`;
        return [{ span: at.span, message }];
      }
      // The bundled library sends COM_QUIT before it closes.
      if (model.library.id === "bundled") return [];
      // ESP.deepSleep() lets the ESP8266's radio shut down gracefully.
      const isGraceful = name === "ESP.deepSleep" && model.board.architecture === "esp8266";
      return [
        {
          span: at.span,
          severity: isGraceful ? "info" : "warning",
          message: `${name}() can take Wi-Fi down before the board has transmitted the connection's close. The server then ${STALE_CONNECTION_EFFECT}. Put ${DELAY_CALL} between the two.`,
          fixes: [
            createFix(
              "Give the close time to leave",
              true,
              addLines(model, findSourceStatement(model, at), [`${DELAY_CALL};`]),
            ),
          ],
        },
      ];
    }),
};

/** Switching Wi-Fi off and straight back on is how a sketch recovers from a network failure. */
function isFollowedByRejoin(model: SketchModel, off: Call): boolean {
  const statement = findSourceStatement(model, off);
  if (!statement) return false;
  const siblings = getSiblings(model, statement);
  return siblings
    .slice(siblings.indexOf(statement) + 1)
    .some((later) =>
      listReachableCalls(model, later).some(
        (call) => WIFI_JOIN_CALLS.test(getDottedName(call)) || /^ESP\.res(et|tart)$/.test(getDottedName(call)),
      ),
    );
}
