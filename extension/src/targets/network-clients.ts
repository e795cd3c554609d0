import type { Architecture } from "./platforms";

/** What a network library's client does with its socket. */
export interface ClientTraits {
  /** Whether the socket closes when the client object is destroyed or reassigned. */
  readonly closesItself: boolean;
  /** What `connect()` does while the client still has an open socket. */
  readonly secondConnect: "replaces" | "takes-another" | "fails";
}

interface ClientLibrary extends ClientTraits {
  readonly className: string;
  readonly headers?: readonly string[];
  readonly architectures?: readonly Architecture[];
}

/** The first matching row applies. */
const CLIENTS: readonly ClientLibrary[] = [
  {
    className: "EthernetClient",
    headers: ["Ethernet2.h", "Ethernet3.h"],
    closesItself: false,
    secondConnect: "fails",
  },
  {
    className: "EthernetClient",
    headers: ["Ethernet.h", "UIPEthernet.h", "EthernetENC.h"],
    closesItself: false,
    secondConnect: "replaces",
  },
  // If the sketch includes no network header, the connector includes Ethernet.h.
  { className: "EthernetClient", architectures: ["avr"], closesItself: false, secondConnect: "replaces" },
  { className: "WiFiEspClient", closesItself: false, secondConnect: "takes-another" },
  {
    className: "WiFiClient",
    headers: ["WiFiNINA.h", "WiFi101.h", "WiFiS3.h"],
    closesItself: false,
    secondConnect: "replaces",
  },
  // The first Wi-Fi shield.
  {
    className: "WiFiClient",
    headers: ["WiFi.h"],
    architectures: ["avr"],
    closesItself: false,
    secondConnect: "takes-another",
  },
  {
    className: "WiFiClient",
    architectures: ["esp8266", "esp32", "rp2040"],
    closesItself: true,
    secondConnect: "replaces",
  },
  { className: "NetworkClient", closesItself: true, secondConnect: "replaces" },
];

/** Undefined for a client whose library is not known. */
export function findClientTraits(
  className: string,
  included: readonly string[],
  architecture: Architecture,
): ClientTraits | undefined {
  return CLIENTS.find(
    (client) =>
      client.className === className &&
      (client.headers?.some((header) => included.includes(header)) ?? true) &&
      (client.architectures?.includes(architecture) ?? true),
  );
}

/** Clients whose `connect()` starts TLS at once, and the plain client of the same library where there is one. */
export const TLS_CLIENTS: ReadonlyMap<string, string | undefined> = new Map([
  ["WiFiClientSecure", "WiFiClient"],
  ["NetworkClientSecure", "NetworkClient"],
  ["WiFiSSLClient", "WiFiClient"],
  ["TinyGsmClientSecure", "TinyGsmClient"],
  ["GSMSSLClient", "GSMClient"],
  ["NBSSLClient", "NBClient"],
  ["BearSSLClient", undefined],
  ["SSLClient", undefined],
]);

/** A library that uses another protocol over a client that is passed to it. */
export interface ClientUser {
  readonly protocol: string;
  /** The methods that open a socket of its own, and those that close it. */
  readonly opens: RegExp;
  readonly closes?: RegExp;
  /** Whether it keeps its socket open between iterations of `loop()`. */
  readonly keepsSocketOpen: boolean;
}

const MQTT: ClientUser = { protocol: "MQTT", opens: /^connect$/, closes: /^(disconnect|stop)$/, keepsSocketOpen: true };

/** By class, or by the name of the library's global. */
export const CLIENT_USERS: ReadonlyMap<string, ClientUser> = new Map([
  ["PubSubClient", MQTT],
  ["MqttClient", MQTT],
  ["MQTTClient", MQTT],
  ["Adafruit_MQTT_Client", MQTT],
  [
    "HTTPClient",
    { protocol: "HTTP", opens: /^(GET|POST|PUT|PATCH|sendRequest)$/, closes: /^end$/, keepsSocketOpen: false },
  ],
  ["HttpClient", { protocol: "HTTP", opens: /^(get|post|put|patch|del)$/, closes: /^stop$/, keepsSocketOpen: false }],
  ["ThingSpeak", { protocol: "HTTP", opens: /^(write|read)[A-Z]/, keepsSocketOpen: false }],
]);
