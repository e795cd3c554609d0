import { testRule } from "../rule-cases";
import { createBoardCase } from "./boards";

const SAVE = 'if (online()) send("DELETE FROM d.t");';
const buildWebServerLoop = (mark: string) => `void loop() {
  ${SAVE}
   client =
   web.available();
// ^ ${mark}
  if (client) client.stop();
}`;

testRule("shared-client", {
  valid: {
    "a client each": createBoardCase(
      "esp32",
      `WiFiClient other;
      PubSubClient broker(other);
      void loop() { if (!broker.connected()) broker.connect("id"); ${SAVE} }`,
    ),
    "protocols that take turns": createBoardCase(
      "esp32",
      `PubSubClient broker(client);
      void loop() { broker.connect("id"); broker.publish("a", "b"); broker.disconnect(); ${SAVE} conn.close(); }`,
    ),
    "a request between two logins": createBoardCase(
      "uno",
      `void loop() {
        ${SAVE}
        if (client.connect("example.com", 80)) while (client.connected()) client.read();
        client.stop();
      }`,
    ),
    "a web client in a variable of its own": createBoardCase(
      "uno",
      `void loop() { EthernetClient client = web.available(); client.stop(); ${SAVE} }`,
    ),
    "a web client while the database is closed": createBoardCase(
      "uno",
      `void loop() { client = web.available(); client.stop(); ${SAVE} conn.close(); }`,
    ),
    "the ESP8266's HTTPClient, which copies it": createBoardCase(
      "nodemcu",
      `void loop() { if (!online()) return; HTTPClient http; http.begin(client, "u"); http.GET(); send("DO 1"); }`,
    ),
  },
  invalid: {
    MQTT: {
      ...createBoardCase(
        "nodemcu",
        `PubSubClient broker(client);
        void loop() {
          if (!broker.connected()) broker.connect("id");
                                // ^ warning: MQTT and the database share client
          ${SAVE}
        }`,
      ),
      fixed: ["WiFiClient databaseClient; MySQL_Connection conn(&databaseClient);"],
    },
    "a fork's own client": {
      code: `#include <ESP32_MySQL.h>
      ESP32_MySQL_Connection conn((Client *)&client);
      PubSubClient broker;
      void setup() {
        broker.setClient(client);
        conn.connect("db", 3306, "a", "b");
        broker.connect("id");
     // ^ warning: share client
      }`,
      preamble: "none",
    },
    "a request before the query": createBoardCase(
      "esp32",
      `void loop() {
        if (!online()) return;
        HTTPClient http;
        http.begin(client, "http://example.com");
        http.GET();
     // ^ warning: for HTTP
        http.end();
        send("DO 1");
      }`,
    ),
    "a connect() of the sketch's own": createBoardCase(
      "uno",
      `void loop() {
        if (!online()) return;
        client.connect("example.com", 80);
     // ^ warning: another server
        send("DO 1");
      }`,
    ),
    "a web client on an Ethernet shield": createBoardCase("uno", buildWebServerLoop("warning: never closed")),
    "a web client on an ESP, which closes the old socket": createBoardCase(
      "esp32",
      buildWebServerLoop("info: log in again"),
    ),
  },
});
