import { testRule } from "../rule-cases";
import { createBoardCase } from "./boards";

const SECURE = ["WiFi.h", "WiFiClientSecure", 'WiFi.begin("a", "b");'];

const createTlsCase = (code: string, board = "esp32") => ({
  code: `#include <MySQL_Direct.h>
WiFiClientSecure client;
Client* startTls(Client&) { return client.startTLS() ? &client : nullptr; }
MySQL_Connection conn(&client);
${code}`,
  board,
  preamble: "none" as const,
});
const START_TLS = 'WiFi.begin("a", "b"); conn.use_tls(startTls);';
const LOGIN = 'conn.connect("db.example", 3306, "u", "p")';
const MISSING_PLAIN_START = "                   // ^ error: setPlainStart() directly before each connect()";

testRule("wrong-client", {
  valid: {
    "a TLS client that starts in plain text": createBoardCase(
      "esp32",
      "void loop() { client.setPlainStart(); }",
      SECURE,
    ),
    "a started interface": {
      code: `
#include <MySQL_Connection.h>
      WiFiClient client;
      MySQL_Connection conn((Client *)&client);
      void setup() { WiFi.begin("a", "b"); }`,
      preamble: "none",
    },
    "a Wi-Fi manager": {
      code: `
#include <MySQL_Connection.h>
      WiFiClient client;
      MySQL_Connection conn((Client *)&client);
      void setup() { manager.autoConnect(); }`,
      preamble: "none",
    },
  },
  invalid: {
    "use_tls() without setPlainStart()": {
      ...createTlsCase(`${MISSING_PLAIN_START}
#if 0
void unused() { client.setPlainStart(); }
#endif
void setup() { ${START_TLS} if (!${LOGIN}) return; }`),
      fixed: [`client.setPlainStart(); if (!${LOGIN})`],
    },
    "the same, in a retry loop": {
      ...createTlsCase(`${MISSING_PLAIN_START}\nvoid setup() { ${START_TLS} while (!${LOGIN}) delay(9); }`),
      fixed: [`while (!(client.setPlainStart(), ${LOGIN}))`],
    },
    "use_tls() on an ESP8266's secure client": createTlsCase(
      `                   // ^ error: Use a plain WiFiClient\nvoid setup() { ${START_TLS} ${LOGIN}; }`,
      "nodemcu",
    ),
    "setPlainStart() only once": {
      ...createTlsCase(`void setup() { ${START_TLS}
   client.setPlainStart(); }
// ^ warning: every login after the first fails
void loop() { if (conn.connected() || ${LOGIN}) delay(9); }`),
      fixed: [`conn.connected() || (client.setPlainStart(), ${LOGIN})`],
    },
    "a TLS client": {
      code: `
#include <MySQL_Connection.h>
      WiFiClientSecure client;
      MySQL_Connection conn(&client);
                         // ^ error: begins in plain text
      void setup() { WiFi.begin("a", "b"); client.setInsecure(); }`,
      preamble: "none",
      fixed: ["WiFiClient client;", '"b"); }'],
    },
    "a server": {
      code: `
#include <MySQL_Connection.h>
      WiFiServer client;
      MySQL_Connection conn((Client *)&client);
                         // ^ error: a WiFiServer
      void setup() { WiFi.begin("a", "b"); }`,
      preamble: "none",
    },
    "Ethernet on a Wi-Fi sketch": {
      code: `
#include <MySQL_Connection.h>
      EthernetClient client;
      MySQL_Connection conn((Client *)&client);
                         // ^ warning: Ethernet.begin()
      void setup() { WiFi.begin("a", "b"); }`,
      preamble: "none",
    },
  },
});
