import { onWifi } from "../case-options";
import { testRule } from "../rule-cases";

const SEND = 'MySQL_Cursor cursor(&conn); cursor.execute("DELETE FROM d.t");';

testRule("wifi-off-too-soon", {
  valid: onWifi({
    "a pause after the close": `${SEND} conn.close(); delay(300); WiFi.disconnect();`,
    "a client that is stopped": `${SEND} client.stop(); delay(300); ESP.deepSleep(60e6);`,
    "a network that has gone": `${SEND} if (WiFi.status() != WL_CONNECTED) { conn.close(); WiFi.disconnect(); }`,
    "off and on again after a failure": `
      if (!MySQL_Cursor(&conn).execute("DELETE FROM d.t")) { conn.close(); WiFi.disconnect(); join(); }`,
    "sleep after a failed login": `
      void setup() {
        WiFi.disconnect();
        if (!login()) { conn.close(); ESP.deepSleep(60e6); }
        ${SEND} conn.close(); delay(300); ESP.deepSleep(60e6);
      }
      void loop() {}`,
    "the bundled library's close": { library: "bundled", code: `${SEND} conn.close(); WiFi.disconnect();` },
    "a radio that is no ESP's": { board: "nano-33-iot", code: `${SEND} conn.close(); WiFi.disconnect();` },
  }),
  invalid: onWifi({
    "a disconnect right after the close": {
      code: `
      void setup() {}
      void loop() {
        join();
        if (conn.connect(server, 3306, user, password)) { ${SEND} }
        conn.close();
        WiFi.disconnect();
     // ^ warning: before the board has transmitted
        WiFi.mode(WIFI_OFF);
        delay(60000);
      }`,
      fixed: ["conn.close(); delay(300); WiFi.disconnect();"],
    },
    "deep sleep in a helper": {
      board: "esp32",
      code: `
      void rest() { Serial.println("zzz"); esp_sleep_enable_timer_wakeup(60e6); esp_deep_sleep_start(); }
                                                                             // ^ warning
      void setup() { if (login()) { ${SEND} conn.close(); } rest(); }
      void loop() {}`,
    },
    "the ESP8266's slower sleep, as a hint": `${SEND} conn.close();
      ESP.deepSleep(60e6);
   // ^ info`,
    "deep sleep with no close": {
      library: "bundled",
      code: `${SEND} delay(100);
      ESP.deepSleep(60e6);
   // ^ warning: while the connection is open`,
    },
  }),
});
