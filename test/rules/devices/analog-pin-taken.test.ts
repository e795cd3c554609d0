import { onWifi } from "../case-options";
import { testRule } from "../rule-cases";

testRule("analog-pin-taken", {
  valid: onWifi(
    {
      "a pin of the other converter": "analogRead(34);",
      "a digital read": "digitalRead(25);",
      "a read before Wi-Fi starts": "void setup() { analogRead(25); join(); } void loop() {}",
      "a read between two spells of Wi-Fi": `
        void setup() {}
        void loop() { analogRead(25); join(); login(); WiFi.mode(WIFI_OFF); }`,
      "a radio that is switched off for it": "WiFi.disconnect(true); analogRead(25); join();",
      "a chip that takes turns": { board: "esp32:esp32:esp32s3", code: "analogRead(13);" },
    },
    "esp32",
  ),
  invalid: onWifi(
    {
      "a helper's read": `
        const int SOIL = 25;
        int level(int pin) { return analogRead(pin); }
                                 // ^ warning: pin 25 is on ADC2
        void setup() { join(); }
        void loop() { level(SOIL); }`,
      "a radio that has only left its network": `
        WiFi.disconnect(); analogReadMilliVolts(4);
                        // ^ warning: 32 to 39`,
    },
    "esp32",
  ),
});
