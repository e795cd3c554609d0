// The calls that restart the board or put it to sleep.

export type PowerEffect =
  /** The call does not return. */
  | "restart"
  /** A restart after a sleep, which also switches an ESP's radio off. */
  | "deep-sleep"
  /** The call returns. Afterwards, a loop that does not feed the watchdog ends in a restart. */
  | "watchdog"
  /** The board stops for a while, and the call returns. */
  | "pause";

/** Matched against `function` or `object.method`. The first matching row applies. */
const POWER_CALLS: readonly (readonly [RegExp, PowerEffect])[] = [
  [/^(ESP\.deepSleep(Instant)?|esp_deep_sleep(_start)?)$/, "deep-sleep"],
  [/^(esp_restart|NVIC_SystemReset|system_restart|watchdog_reboot|exit|abort)$/, "restart"],
  [/^(ESP|rp2040|System)\.(restart|reset|reboot|deepSleep)$/, "restart"],
  [/^(wdt_enable|Watchdog\.enable)$/, "watchdog"],
  [/^(sleep_cpu|sleep_mode|esp_light_sleep_start|LowPower\.\w+|Watchdog\.sleep)$/, "pause"],
];

export function getPowerEffect(dottedName: string): PowerEffect | undefined {
  return POWER_CALLS.find(([pattern]) => pattern.test(dottedName))?.[1];
}

/** Whether the call never returns. */
export function isRestartCall(dottedName: string): boolean {
  const effect = getPowerEffect(dottedName);
  return effect === "restart" || effect === "deep-sleep";
}

export function isDeepSleepCall(dottedName: string): boolean {
  return getPowerEffect(dottedName) === "deep-sleep";
}
