import { onWifi } from "../case-options";
import { testRule } from "../rule-cases";

const LOGIN = "conn.connect(server, 3306, user, password);";
const buildSetup = (code: string) => `void setup() { WiFi.begin("a", "b"); ${code} ${LOGIN} }\nvoid loop() {}`;

testRule("wifi-not-joined", {
  valid: onWifi({
    "a loop on the status": buildSetup("while (WiFi.status() != WL_CONNECTED) delay(100);"),
    "the library's wait": buildSetup("if (WiFi.waitForConnectResult() != WL_CONNECTED) ESP.restart();"),
    "a long pause": buildSetup("delay(8000);"),
    "a counted wait, and then a restart": buildSetup(
      "for (int n = 0; n < 50 && WiFi.status() != WL_CONNECTED; n++) delay(200); if (WiFi.status() != WL_CONNECTED) ESP.restart();",
    ),
    "a flag that an event sets": `volatile bool up; void got(WiFiEvent_t e) { up = true; }\n${buildSetup("WiFi.onEvent(got); while (!up);")}`,
    "a login that is repeated": `
      void setup() { WiFi.begin("a", "b"); while (!conn.connect(server, 3306, user, password)) delay(500); }
      void loop() {}`,
    "a login in loop()": `
      void setup() { WiFi.begin("a", "b"); }
      void loop() { if (!conn.connected()) ${LOGIN} }`,
    "a library whose begin() waits": {
      board: "nano-33-iot",
      code: `
      void setup() { if (WiFi.begin("a", "b") != WL_CONNECTED) for (;;) {} ${LOGIN} }
      void loop() {}`,
    },
  }),
  invalid: onWifi({
    "a halt on the answer of begin()": {
      board: "esp32",
      code: `
      void up() { if (WiFi.begin("a", "b") != WL_CONNECTED) for (;;) {} }
                   // ^ warning: gives up
      void setup() { up(); }
      void loop() { if (!conn.connected()) ${LOGIN} }`,
      fixed: ['WiFi.begin("a", "b"); if (WiFi.waitForConnectResult() != WL_CONNECTED)'],
    },
    "the answer in a variable": {
      code: `
      void setup() {
        int status = WiFi.begin("a", "b");
                  // ^ warning
        if (status != WL_CONNECTED) { Serial.println("No Wi-Fi"); while (true); }
      }
      void loop() {}`,
      fixed: ["status = (wl_status_t)WiFi.waitForConnectResult();"],
    },
    "a restart on the status": `
      void setup() { WiFi.begin("a", "b"); delay(100); if (!WiFi.isConnected()) ESP.restart(); }
                  // ^ warning: gives up
      void loop() {}`,
    "the only login": {
      code: `
      void setup() { WiFi.begin("a", "b"); Serial.println(WiFi.localIP()); ${LOGIN} }
                  // ^ warning: nothing tries it again
      void loop() {}`,
      fixed: ['WiFi.begin("a", "b"); WiFi.waitForConnectResult();'],
    },
  }),
});
