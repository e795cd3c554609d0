// The callbacks that run outside `loop()`, where code must not block. Those of WebServer and PubSubClient are not
// listed: they run inside `handleClient()` and `loop()`.

export interface CallbackHost {
  /** The class or the library's global; undefined for a function. */
  readonly owner?: RegExp;
  readonly registers: RegExp;
  /** A `system` callback runs in the ESP8266's network stack, or in one of the ESP32's own tasks. */
  readonly context: "interrupt" | "system";
  /** For messages: "runs in …". */
  readonly contextLabel: string;
  /** The effect of blocking on the ESP32, where blocking is possible. */
  readonly blockingEffect?: string;
}

const INTERRUPT = { context: "interrupt", contextLabel: "an interrupt" } as const;
const ASYNC_TCP = {
  context: "system",
  blockingEffect:
    "every other request waits meanwhile, and a server that is slow for seconds triggers the task watchdog",
} as const;

export const CALLBACK_HOSTS: readonly CallbackHost[] = [
  { ...INTERRUPT, registers: /^(attachInterrupt(Arg)?|timerAttachInterrupt|timer[01]_attachInterrupt)$/ },
  { ...INTERRUPT, owner: /^Timer\d$/, registers: /^attachInterrupt$/ },
  { ...INTERRUPT, owner: /^LoRa$/, registers: /^onReceive$/ },
  {
    ...ASYNC_TCP,
    owner: /^AsyncWebServer$/,
    registers: /^on(NotFound|RequestBody|FileUpload)?$/,
    contextLabel: "a handler of AsyncWebServer",
  },
  { ...ASYNC_TCP, owner: /^AsyncWebSocket$/, registers: /^onEvent$/, contextLabel: "a handler of AsyncWebSocket" },
  {
    ...ASYNC_TCP,
    owner: /^AsyncMqttClient$/,
    registers: /^on(Message|Connect)$/,
    contextLabel: "a handler of AsyncMqttClient",
  },
  {
    owner: /^Ticker$/,
    // The `_scheduled` forms run after `loop()`.
    registers: /^(attach|once)(_ms)?$/,
    context: "system",
    contextLabel: "a Ticker's callback",
    blockingEffect: "every other timer waits meanwhile",
  },
  {
    registers: /^esp_now_register_recv_cb$/,
    context: "system",
    contextLabel: "the callback of ESP-NOW",
    blockingEffect: "it blocks the Wi-Fi task, which has to send the query",
  },
];
