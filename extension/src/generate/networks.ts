import type { Board } from "../targets/boards";
import type { LibraryId } from "../targets/libraries";

export const NETWORK_IDS = [
  "ethernet",
  "ethernet-static",
  "wifinina",
  "wifi101",
  "wifis3",
  "esp8266",
  "esp32",
  "pico-w",
  "mbed-wifi",
] as const;
export type NetworkId = (typeof NETWORK_IDS)[number];

export interface Network {
  readonly id: NetworkId;
  readonly name: string;
  readonly kind: "ethernet" | "wifi";
  readonly header: string;
  /** Whether the network is a shield or module that any board can use. */
  readonly addOn: boolean;
  readonly libraries: readonly LibraryId[];
  /** Whether the sketch must select station mode, because the radio starts in its previous mode. */
  readonly setsStationMode?: boolean;
  /** The macro that selects this network in MySQL_MariaDB_Generic. */
  readonly genericSwitch?: string;
}

const ETHERNET = {
  kind: "ethernet",
  header: "Ethernet.h",
  addOn: true,
  libraries: ["bundled", "1.2", "1.0", "generic"],
  genericSwitch: "USE_CUSTOM_ETHERNET",
} as const;
const BUILT_IN = { kind: "wifi", addOn: false, libraries: ["bundled", "1.2"] } as const;
const ESP = { ...BUILT_IN, libraries: ["bundled", "1.2", "generic"], setsStationMode: true } as const;

export const NETWORKS: Readonly<Record<NetworkId, Network>> = {
  ethernet: { ...ETHERNET, id: "ethernet", name: "Ethernet, address by DHCP" },
  "ethernet-static": { ...ETHERNET, id: "ethernet-static", name: "Ethernet, static address" },
  wifinina: {
    ...BUILT_IN,
    id: "wifinina",
    name: "Wi-Fi (WiFiNINA)",
    header: "WiFiNINA.h",
    libraries: ["bundled", "1.2", "generic"],
    genericSwitch: "USING_WIFININA",
  },
  wifis3: { ...BUILT_IN, id: "wifis3", name: "Wi-Fi (WiFiS3)", header: "WiFiS3.h" },
  esp8266: { ...ESP, id: "esp8266", name: "Wi-Fi (ESP8266)", header: "ESP8266WiFi.h" },
  esp32: {
    ...ESP,
    id: "esp32",
    name: "Wi-Fi (ESP32)",
    header: "WiFi.h",
    libraries: [...ESP.libraries, "esp32"],
  },
  wifi101: { ...BUILT_IN, id: "wifi101", name: "Wi-Fi (WiFi101)", header: "WiFi101.h" },
  "pico-w": {
    ...BUILT_IN,
    id: "pico-w",
    name: "Wi-Fi (Pico W)",
    header: "WiFi.h",
    setsStationMode: true,
  },
  "mbed-wifi": { ...BUILT_IN, id: "mbed-wifi", name: "Wi-Fi (Giga, Portenta)", header: "WiFi.h" },
};

/** The networks that `board` can use, its built-in one first. Never empty. */
export function getBoardNetworks(board: Board): Network[] {
  const addOns = Object.values(NETWORKS).filter((network) => network.addOn);
  return board.radio ? [NETWORKS[board.radio], ...addOns] : addOns;
}

/** The recommended library is first. MySQL_MariaDB_Generic reads a flash table as SRAM, so every login fails on AVR. */
export function getCompatibleLibraries(board: Board, network: Network): LibraryId[] {
  return network.libraries.filter((id) => id !== "generic" || board.architecture !== "avr");
}
