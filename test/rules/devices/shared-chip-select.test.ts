import { testRule } from "../rule-cases";

testRule("shared-chip-select", {
  valid: {
    "pins of their own": `
      @global MFRC522 reader(8, 9);
      reader.PCD_Init(); SD.begin(4); pinMode(10, OUTPUT); digitalWrite(10, HIGH);`,
    "a shield that is moved": `
      @global MFRC522 reader(10, 9);
      Ethernet.init(7); reader.PCD_Init();`,
    "a reader that is moved": `
      @global MFRC522 reader(10, 9);
      reader.PCD_Init(8, 9);`,
    "a reader that is never used": `
      @global MFRC522 reader(10, 9);
      delay(1);`,
    "a reader beside Wi-Fi": {
      board: "uno-r4-wifi",
      preamble: "wifi",
      code: `
      @global MFRC522 reader(10, 9);
      reader.PCD_Init();`,
    },
  },
  invalid: {
    "a switch on a data line of the shield": `
      digitalWrite(13, digitalRead(12));
                                // ^ warning: pin 12 carries the data of the Ethernet shield`,
    "a reader on the shield's pin": `
      const byte SS_PIN = 10;
      MFRC522 reader(SS_PIN, 9);
                  // ^ warning: chip select of the Ethernet shield
      void setup() { reader.PCD_Init(); }
      void loop() {}`,
    "an SD card and a radio": `
      RF24 radio(9, 4);
                 // ^ warning: chip select of the SD card
      void setup() { SD.begin(4); radio.begin(); }
      void loop() {}`,
    "a serial port on the shield's pin": `
      SoftwareSerial gps(10, 7);
                      // ^ warning: Wire gps to a free pin
      void setup() { gps.begin(9600); }
      void loop() {}`,
  },
});
