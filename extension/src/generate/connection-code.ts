// Generates the includes, globals and connection functions of a new sketch.

import { DIALECTS, formatSetUtf8Call, getCodeDialect } from "./code-target";
import { toCppString } from "./cpp-literal";
import { indentLines } from "./layout";
import { isIPv4, PLACEHOLDER_HOST, type SketchOptions } from "./sketch-options";

export const READINGS_COMMENT = "// Replace these values with your readings.";

function formatAddressArguments(address: string): string {
  return address.replaceAll(".", ", ");
}

export function generateIncludes({ library, network }: SketchOptions): string[] {
  const libraryHeaders = { bundled: ["MySQL_Direct.h"], "1.0": ["sha1.h", "mysql.h"], "1.2": library.headers }[
    library.id as string
  ];
  const headers = libraryHeaders ?? [DIALECTS[getCodeDialect(library)].header];
  return [
    ...(network.kind === "ethernet" ? ["#include <SPI.h>"] : []),
    `#include <${network.header}>`,
    ...(library.id === "generic" && network.genericSwitch ? [`#define ${network.genericSwitch} true`] : []),
    ...headers.map((header) => `#include <${header}>`),
  ];
}

/** Libraries 1.0 and 1.2 accept only an IP address, so the sketch must resolve a host name itself. */
export function needsDnsLookup({ host, library }: SketchOptions): boolean {
  return host !== undefined && !isIPv4(host) && (library.id === "1.0" || library.id === "1.2");
}

export function generateConnectionGlobals(options: SketchOptions): string[] {
  const { library, network, host = PLACEHOLDER_HOST, port, boardAddress = "", random } = options;
  // The first byte marks the MAC address as locally administered.
  const mac = [2, ...random.slice(0, 5)].map((byte) => `0x${byte.toString(16).toUpperCase().padStart(2, "0")}`);
  const server = isIPv4(host)
    ? `IPAddress server(${formatAddressArguments(host)});`
    : `const char server[] = ${toCppString(host)};`;
  const type = DIALECTS[getCodeDialect(library)].connection;
  // The forks declare `client` themselves, and 1.0 has its own inside.
  const declaresClient = library.id === "bundled" || library.id === "1.2";
  return [
    options.host === undefined ? `${server}  // Change this to your server's address.` : server,
    `const uint16_t SERVER_PORT = ${port};`,
    "char user[] = SECRET_DB_USER;",
    "char password[] = SECRET_DB_PASSWORD;",
    "",
    ...(network.kind === "ethernet" ? [`byte mac[] = {${mac.join(", ")}};`] : []),
    ...(network.id === "ethernet-static" ? [`IPAddress boardAddress(${formatAddressArguments(boardAddress)});`] : []),
    ...(declaresClient ? [`${network.kind === "ethernet" ? "EthernetClient" : "WiFiClient"} client;`] : []),
    library.id === "1.0" ? `${type} conn;` : `${type} conn(&client);`,
  ];
}

export function generateSetupFunction({ keyStatements }: SketchOptions, statements: readonly string[]): string[] {
  const keyLines = keyStatements ? ["// The password goes only to the server with this key.", keyStatements] : [];
  return ["void setup() {", ...indentLines(["Serial.begin(115200);", ...keyLines, ...statements]), "}"];
}

/** `statements` run once in each interval. */
export function generateLoopFunction({ network }: SketchOptions, statements: readonly string[]): string[] {
  const dhcpLines = network.id === "ethernet" ? ["Ethernet.maintain();  // Renews the DHCP lease."] : [];
  return ["void loop() {", ...indentLines([...statements, "", "delay(INTERVAL_MS);", ...dhcpLines]), "}"];
}

export function generateJoinNetworkFunction({ network }: SketchOptions): string[] {
  const body = {
    ethernet: [
      "if (Ethernet.begin(mac)) return true;",
      'Serial.println(F("No address from DHCP. Check the cable and the shield."));',
      "return false;",
    ],
    "ethernet-static": [
      "// The gateway and the DNS server are assumed to be at .1 of the same network.",
      "Ethernet.begin(mac, boardAddress);",
      "return true;",
    ],
  }[network.id as string] ?? [
    "if (WiFi.status() == WL_CONNECTED) return true;",
    ...(network.setsStationMode ? ["WiFi.mode(WIFI_STA);"] : []),
    "WiFi.begin(SECRET_WIFI_NAME, SECRET_WIFI_PASSWORD);",
    "for (int tries = 0; tries < 40 && WiFi.status() != WL_CONNECTED; tries++) delay(500);",
    "if (WiFi.status() == WL_CONNECTED) return true;",
    'Serial.println(F("No Wi-Fi. Check its name and password in arduino_secrets.h."));',
    "return false;",
  ];
  return ["bool joinNetwork() {", ...indentLines(body), "}"];
}

export function generateConnectFunction(options: SketchOptions): string[] {
  const { board, library } = options;
  const dialect = getCodeDialect(library);
  const [connected, connect, close] =
    dialect === "1.0" ? ["is_connected", "mysql_connect", "disconnect"] : ["connected", "connect", "close"];
  const login = `conn.${connect}(${needsDnsLookup(options) ? "address" : "server"}, SERVER_PORT, user, password)`;
  const { cursor } = DIALECTS[dialect];
  const stockLogin = [
    `if (!${login}) {`,
    `  conn.${close}();  // A refused login leaves the socket open.`,
    "  return false;",
    "}",
    "// The library logs in with latin1, and the sketch's text is UTF-8.",
    ...(cursor ? [`${cursor} cursor(&conn);`] : []),
    `${formatSetUtf8Call({ board, dialect, style: "buffer" }, cursor ? "cursor" : "conn")};`,
    "return true;",
  ];
  const body = [
    `if (conn.${connected}()) return true;`,
    `conn.${close}();`,
    "if (!joinNetwork()) return false;",
    ...(needsDnsLookup(options) ? generateDnsLookup(options) : []),
    ...(library.id === "bundled" ? [`return ${login};`] : stockLogin),
  ];
  return ["// Logs in, unless the connection is still open.", "bool stayConnected() {", ...indentLines(body), "}"];
}

function generateDnsLookup({ network }: SketchOptions): string[] {
  const ethernet = network.kind === "ethernet";
  return [
    "IPAddress address;",
    ...(ethernet ? ["DNSClient dns;", "dns.begin(Ethernet.dnsServerIP());"] : []),
    `if (${ethernet ? "dns.getHostByName" : "WiFi.hostByName"}(server, address) != 1) return false;`,
  ];
}
