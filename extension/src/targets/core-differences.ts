// How each core and network library differs from a permissive default profile, with references to their source code.

import type { Board, Radio } from "./board";
import type { CallbackProfile, ClientProfile, CoreProfile } from "./core-profile";
import type { Architecture } from "./platforms";

export interface SourceReference {
  /** The GitHub repository. */
  readonly repository: string;
  readonly version: string;
  readonly file: string;
  /** A function, a macro or a build property. */
  readonly symbol: string;
}

export type CoreDifference = { readonly [Part in keyof CoreProfile]?: Partial<CoreProfile[Part]> } & {
  readonly sources: readonly SourceReference[];
};

const createCitation =
  (repository: string, version: string) =>
  (file: string, symbol: string): SourceReference => ({ repository, version, file, symbol });

const citeEsp8266 = createCitation("esp8266/Arduino", "3.1.2");
const citeEsp32 = createCitation("espressif/arduino-esp32", "3.3.10");
/** The ESP32 core that the bridge firmware of the Uno R4 WiFi is built with. It includes its sdkconfig. */
const citeEsp32V2 = createCitation("arduino/arduino-esp32", "a2b82168b");
const citeRenesas = createCitation("arduino/ArduinoCore-renesas", "1.6.0");
const citeBridge = createCitation("arduino/uno-r4-wifi-usb-bridge", "0.6.1");
const citeSamd = createCitation("arduino/ArduinoCore-samd", "1.8.14");
const citeWifiNina = createCitation("arduino-libraries/WiFiNINA", "2.1.1");
const citeNinaFirmware = createCitation("arduino/nina-fw", "3.0.2");
const citeWifi101 = createCitation("arduino-libraries/WiFi101", "0.16.1");
const citePico = createCitation("earlephilhower/arduino-pico", "6.5.0");
const citeEthernet = createCitation("arduino-libraries/Ethernet", "2.0.2");

const DEFAULT_CLIENT: ClientProfile = {
  socketCount: 16,
  destructorCloses: true,
  releasedBy: "peer-close",
  failedConnectHoldsSocket: false,
  isConnectedWhileReadable: true,
  connectTimeoutMs: 5000,
};
const DEFAULT_CALLBACK: CallbackProfile = {
  yieldPanics: false,
  wifi: "works",
  serialHangs: false,
  freezesClock: false,
  timeoutMs: undefined,
};
const DEFAULT_PROFILE: CoreProfile = {
  system: {
    isCharSigned: false,
    hasC99Printf: true,
    requiresIramHandlers: false,
    pinsWithoutInterrupt: [],
    requiresWordFlashReads: false,
  },
  wifi: {
    beginBlocks: "always",
    beginDisconnects: false,
    autoReconnects: false,
    reconnectAbortsJoin: false,
    disconnectErasesCredentials: false,
    requiresStartBeforeSockets: false,
    initialStatus: "disconnected",
    disconnectedStatus: "disconnected",
    joinFailedStatus: "disconnected",
  },
  wifiClient: DEFAULT_CLIENT,
  ethernetClient: DEFAULT_CLIENT,
  ticker: DEFAULT_CALLBACK,
  interrupt: DEFAULT_CALLBACK,
};

const ESP8266_STATION = "libraries/ESP8266WiFi/src/ESP8266WiFiSTA.cpp";
const ESP8266_CLIENT_CONTEXT = "libraries/ESP8266WiFi/src/include/ClientContext.h";
/** The timeout is that of the software watchdog, which is part of the closed SDK. */
const ESP8266_CALLBACK = { yieldPanics: true, wifi: "stalls", timeoutMs: 3200 } as const;

const ESP8266: readonly CoreDifference[] = [
  {
    system: { requiresIramHandlers: true, pinsWithoutInterrupt: [16] },
    sources: [citeEsp8266("cores/esp8266/core_esp8266_wiring_digital.cpp", "__attachInterruptFunctionalArg")],
  },
  {
    system: { requiresWordFlashReads: true },
    sources: [citeEsp8266("cores/esp8266/core_esp8266_main.cpp", "NON32XFER_HANDLER")],
  },
  {
    ticker: ESP8266_CALLBACK,
    interrupt: ESP8266_CALLBACK,
    sources: [
      citeEsp8266("cores/esp8266/core_esp8266_main.cpp", "__yield"),
      citeEsp8266(ESP8266_CLIENT_CONTEXT, "connect"),
    ],
  },
  {
    wifi: { beginBlocks: "never", autoReconnects: true, joinFailedStatus: "no-ssid" },
    sources: ["begin", "setAutoReconnect", "status"].map((symbol) => citeEsp8266(ESP8266_STATION, symbol)),
  },
  { wifi: { reconnectAbortsJoin: true }, sources: [citeEsp8266(ESP8266_STATION, "reconnect")] },
  { wifi: { disconnectErasesCredentials: true }, sources: [citeEsp8266(ESP8266_STATION, "disconnect")] },
  {
    wifiClient: { isConnectedWhileReadable: false },
    sources: [
      citeEsp8266("libraries/ESP8266WiFi/src/WiFiClient.cpp", "connected"),
      citeEsp8266(ESP8266_CLIENT_CONTEXT, "state"),
    ],
  },
];

const ESP32_STATION = "libraries/WiFi/src/STA.cpp";
const ESP32_CLIENT = "libraries/Network/src/NetworkClient.cpp";
const ESP32_CONFIG = "tools/sdk/esp32/sdkconfig";

const ESP32: readonly CoreDifference[] = [
  {
    wifi: { requiresStartBeforeSockets: true },
    sources: [
      citeEsp32("libraries/WiFi/src/WiFiGeneric.cpp", "wifiLowLevelInit"),
      citeEsp32("libraries/Network/src/NetworkManager.cpp", "begin"),
    ],
  },
  { wifi: { beginBlocks: "never", beginDisconnects: true }, sources: [citeEsp32(ESP32_STATION, "connect")] },
  {
    wifi: { autoReconnects: true, joinFailedStatus: "no-ssid" },
    sources: [citeEsp32(ESP32_STATION, "_onStaArduinoEvent")],
  },
  {
    wifiClient: { socketCount: 16, releasedBy: "stop", connectTimeoutMs: 3000 },
    sources: [
      citeEsp32V2(ESP32_CONFIG, "CONFIG_LWIP_MAX_SOCKETS"),
      citeEsp32(ESP32_CLIENT, "NetworkClientSocketHandle"),
      citeEsp32(ESP32_CLIENT, "WIFI_CLIENT_DEF_CONN_TIMEOUT_MS"),
    ],
  },
  {
    // A socket call blocks its task, which an interrupt handler cannot do. A Ticker callback has a task.
    interrupt: { wifi: "fails", timeoutMs: 300 },
    sources: [citeEsp32(ESP32_CLIENT, "connect"), citeEsp32V2(ESP32_CONFIG, "CONFIG_ESP_INT_WDT_TIMEOUT_MS")],
  },
];

const CORE_DIFFERENCES: Readonly<Partial<Record<Architecture, readonly CoreDifference[]>>> = {
  esp8266: ESP8266,
  esp32: ESP32,
  renesas: [{ system: { isCharSigned: true }, sources: [citeRenesas("platform.txt", "compiler.cpp.flags")] }],
  samd: [
    { system: { hasC99Printf: false }, sources: [citeSamd("platform.txt", "recipe.c.combine.pattern")] },
    {
      // A pin's interrupt has a higher priority than SysTick.
      interrupt: { freezesClock: true },
      sources: [citeSamd("cores/arduino/WInterrupts.c", "__initialize"), citeSamd("cores/arduino/wiring.c", "init")],
    },
  ],
};

const CHIP_DIFFERENCES: Readonly<Partial<Record<string, readonly CoreDifference[]>>> = {
  ra4m1: [{ system: { hasC99Printf: false }, sources: [citeRenesas("boards.txt", "compiler.fsp.extra_ldflags")] }],
};

const NINA_COMMANDS = "main/CommandHandler.cpp";
const NINA_STATION = "arduino/libraries/WiFi/src/WiFi.cpp";

const RADIO_DIFFERENCES: Readonly<Partial<Record<Radio, readonly CoreDifference[]>>> = {
  wifis3: [
    {
      wifi: { autoReconnects: true },
      sources: [
        citeBridge("UNOR4USBBridge/cmds_wifi_station.h", "_BEGINSTA"),
        citeEsp32V2("libraries/WiFi/src/WiFiSTA.cpp", "_autoReconnect"),
      ],
    },
    {
      wifi: { initialStatus: "idle", disconnectedStatus: "idle", joinFailedStatus: "idle" },
      sources: [citeBridge("UNOR4USBBridge/UNOR4USBBridge.ino", "onWiFiEvent")],
    },
    {
      wifiClient: { socketCount: 8, destructorCloses: false, releasedBy: "stop", failedConnectHoldsSocket: true },
      sources: [
        citeBridge("UNOR4USBBridge/at_handler.h", "MAX_CLIENT_AVAILABLE"),
        citeRenesas("libraries/WiFiS3/src/WiFiClient.cpp", "~WiFiClient"),
        citeRenesas("libraries/WiFiS3/src/WiFiClient.cpp", "getSocket"),
      ],
    },
    {
      wifiClient: { connectTimeoutMs: 3000 },
      sources: [citeEsp32V2("libraries/WiFi/src/WiFiClient.cpp", "WIFI_CLIENT_DEF_CONN_TIMEOUT_MS")],
    },
    {
      // Serial and the radio are both on a UART, whose interrupt has the same priority as a pin's.
      interrupt: { wifi: "fails", serialHangs: true },
      sources: [
        citeRenesas("cores/arduino/Serial.cpp", "UART::write"),
        citeRenesas("cores/arduino/IRQManager.cpp", "UART_SCI_PRIORITY"),
      ],
    },
  ],
  wifinina: [
    { wifi: { beginDisconnects: true }, sources: [citeNinaFirmware(NINA_STATION, "begin")] },
    {
      wifi: { autoReconnects: false, initialStatus: "idle", joinFailedStatus: "connect-failed" },
      sources: [citeNinaFirmware(NINA_STATION, "handleSystemEvent")],
    },
    {
      wifiClient: { socketCount: 10, destructorCloses: false, releasedBy: "connected-call" },
      sources: [
        citeNinaFirmware(NINA_COMMANDS, "MAX_SOCKETS"),
        citeNinaFirmware(NINA_COMMANDS, "getClientStateTcp"),
        citeWifiNina("src/WiFiClient.h", "WiFiClient"),
      ],
    },
  ],
  wifi101: [
    { wifi: { autoReconnects: false, initialStatus: "idle" }, sources: [citeWifi101("src/WiFi.cpp", "handleEvent")] },
    {
      wifiClient: { socketCount: 7, destructorCloses: false },
      sources: [
        citeWifi101("src/socket/include/socket.h", "TCP_SOCK_MAX"),
        citeWifi101("src/WiFiClient.h", "WiFiClient"),
      ],
    },
  ],
  "pico-w": [
    {
      wifi: { beginBlocks: "unless-mode-was-set", beginDisconnects: true },
      sources: ["begin", "_beginInternal"].map((symbol) => citePico("libraries/WiFi/src/WiFiClass.cpp", symbol)),
    },
  ],
};

/** With a W5500. A W5100 has 4 sockets. */
const ETHERNET: CoreDifference = {
  ethernetClient: { socketCount: 8, destructorCloses: false, connectTimeoutMs: 1000 },
  sources: ["MAX_SOCK_NUM", "EthernetClient"].map((symbol) => citeEthernet("src/Ethernet.h", symbol)),
};

export function getCoreDifferences({ architecture, chip, radio }: Board): CoreDifference[] {
  return [
    ...(CORE_DIFFERENCES[architecture] ?? []),
    ...((chip && CHIP_DIFFERENCES[chip]) || []),
    ...((radio && RADIO_DIFFERENCES[radio]) || []),
    ETHERNET,
  ];
}

/** Nothing is recorded for the 8-bit cores, which run as real firmware. */
export function getCoreProfile(board: Board): CoreProfile {
  const differences = getCoreDifferences(board);
  const mergePart = <Part extends keyof CoreProfile>(part: Part): CoreProfile[Part] =>
    Object.assign({}, DEFAULT_PROFILE[part], ...differences.map((difference) => difference[part]));
  return {
    system: mergePart("system"),
    wifi: mergePart("wifi"),
    wifiClient: mergePart("wifiClient"),
    ethernetClient: mergePart("ethernetClient"),
    ticker: mergePart("ticker"),
    interrupt: mergePart("interrupt"),
  };
}
