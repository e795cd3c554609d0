// The calls of network libraries that take a password.

export interface PasswordParameter {
  /** The class, or the name of a library's own global. */
  readonly owner: RegExp;
  readonly method: string;
  readonly position: number;
}

export const PASSWORD_PARAMETERS: readonly PasswordParameter[] = [
  { owner: /^WiFi$/, method: "begin", position: 1 },
  { owner: /^WiFi$/, method: "softAP", position: 1 },
  { owner: /^WiFi$/, method: "beginAP", position: 1 },
  { owner: /WiFiMulti$/, method: "addAP", position: 1 },
  { owner: /^WiFiManager$/, method: "autoConnect", position: 1 },
  { owner: /^Blynk$/, method: "begin", position: 2 },
  { owner: /^PubSubClient$/, method: "connect", position: 2 },
  { owner: /^AsyncMqttClient$/, method: "setCredentials", position: 1 },
  { owner: /^HTTPClient$/, method: "setAuthorization", position: 1 },
  { owner: /WebServer/, method: "authenticate", position: 1 },
  { owner: /^ArduinoOTA$/, method: "setPassword", position: 0 },
];

/** The minimum of WPA2. A shorter text is a placeholder, and masking it would hide unrelated output. */
export const MIN_NETWORK_PASSWORD_LENGTH = 8;
