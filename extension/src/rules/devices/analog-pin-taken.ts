import { getCalleeName } from "../../sketch/syntax/walk";
import { RADIO_ADC_PINS } from "../../targets/devices/radio";
import type { Rule } from "../rule";

export const analogPinTaken: Rule = {
  id: "analog-pin-taken",
  severity: "warning",
  category: "devices",
  description: "On the original ESP32, `analogRead()` uses an ADC2 pin while Wi-Fi is on. Use pins 32 to 39.",
  needsWholeSketch: true,
  check({ model: { facts, board, identifiers } }) {
    // Some sketches reclaim the ADC from the radio through this register.
    if (identifiers.has("SENS_SAR_READ_CTRL2_REG")) return [];
    const free = RADIO_ADC_PINS[board.chip ?? ""]?.free;
    return facts.getDefects("analog-pin-taken").map(({ at, pin }) => ({
      span: at.span,
      message: `On the ${board.name}, pin ${pin} is on ADC2, which is shared with Wi-Fi. Wi-Fi is on here, so ${getCalleeName(at)}() returns an invalid value. Wire the sensor to one of the pins ${free}, or read it before Wi-Fi starts.`,
    }));
  },
};
