import { onWifi } from "../case-options";
import { testRule } from "../rule-cases";

const SAVE = `void save() { if (conn.connected() || login()) MySQL_Cursor(&conn).execute("DELETE FROM d.t"); }`;

testRule("query-in-callback", {
  valid: onWifi({
    "a flag": `${SAVE}
      Ticker ticker;
      volatile bool due;
      void setup() { ticker.attach(5, [] { due = true; }); }
      void loop() { if (due) save(); }`,
    "a scheduled Ticker": `${SAVE}
      Ticker ticker;
      void setup() { ticker.attach_scheduled(5, save); }
      void loop() {}`,
    "handlers that loop() runs": `${SAVE}
      ESP8266WebServer web(80);
      PubSubClient mqtt(other);
      void heard(char *topic, byte *payload, unsigned length) { save(); }
      void setup() { web.on("/", save); mqtt.setCallback(heard); }
      void loop() { web.handleClient(); mqtt.loop(); }`,
    "a helper that sends only for loop()": `${SAVE}
      void note(bool isSaved) { if (isSaved) save(); }
      void pressed() { note(false); }
      void setup() { attachInterrupt(4, pressed, RISING); }
      void loop() { note(true); }`,
  }),
  invalid: {
    ...onWifi({
      "an async handler": `
      AsyncWebServer web(80);
      void setup() {
        web.on("/n", HTTP_GET, [](AsyncWebServerRequest *request) {
          if (conn.connected() || login()) { MySQL_Cursor cursor(&conn); cursor.execute("DELETE FROM d.t"); }
                                                                      // ^ warning: a handler of AsyncWebServer
        });
      }
      void loop() {}`,
      "a Ticker": `${SAVE}
      Ticker ticker;
      void tick() { save(); }
                 // ^ warning: the query fails or the board restarts
      void setup() { ticker.attach_ms(500, &tick); }
      void loop() {}`,
      "a Ticker on an ESP32, as a hint": {
        board: "esp32",
        code: `${SAVE}
      Ticker ticker;
      void tick() { save(); }
                 // ^ info: every other timer
      void setup() { ticker.attach(5, tick); }
      void loop() {}`,
      },
    }),
    "a pin's interrupt": `${SAVE}
      void pressed() { save(); }
                    // ^ warning: millis() does not advance
      void setup() { attachInterrupt(digitalPinToInterrupt(2), pressed, FALLING); }
      void loop() {}`,
    "a timer's vector": `${SAVE}
      ISR(TIMER1_COMPA_vect) { save(); }
                            // ^ warning: an interrupt
      void setup() {}
      void loop() {}`,
  },
});
