// The asynchronous Wi-Fi of the ESP8266 and the ESP32. Patterns match `function` or `object.method`.

/** On other architectures, `WiFi.begin()` blocks until it has joined. */
export const BACKGROUND_RADIOS: readonly string[] = ["esp8266", "esp32"];

export const WIFI_JOIN_CALLS = /^WiFi\.(begin|reconnect)$/;
export const WIFI_STATUS_CALLS = /^WiFi\.(status|isConnected)$/;
/** Calls that switch Wi-Fi off, besides `WiFi.mode(WIFI_OFF)`. */
export const WIFI_OFF_CALLS = /^(WiFi\.(disconnect|forceSleepBegin)|esp_wifi_stop)$/;

/** Calls that return too quickly for Wi-Fi to make progress. Any other call may take long enough. */
export const NON_YIELDING_CALLS =
  /^(Serial\d?\.(print(ln|f)?|write|begin)|WiFi\.(mode|config|hostname|set\w+|persistent|localIP)|digitalWrite|pinMode|String|esp_sleep_enable_\w+)$/;

/** No network is joined within this many milliseconds. */
export const MIN_JOIN_MS = 500;

/** Methods that register a callback for the event of joining. */
export const JOIN_EVENTS: readonly string[] = ["onEvent", "onStationModeGotIP"];

/**
 * By chip: the ADC pins that are unusable while Wi-Fi is on, and the pins of the other ADC. Later chips share the ADC.
 */
export const RADIO_ADC_PINS: Readonly<Record<string, { readonly taken: readonly number[]; readonly free: string }>> = {
  esp32: { taken: [0, 2, 4, 12, 13, 14, 15, 25, 26, 27], free: "32 to 39" },
};
