import type { Board } from "./board";
import { BOARDS, type BoardRow, createBoardFromRow, MEGA_PINS, NANO_PINS, UNO_PINS } from "./boards";

const USB_BOOTLOADER = { flashBytes: 28672 };
const MBED_RP2040 = { architecture: "mbed", sramBytes: 270336, flashBytes: 2097152 } as const;
const ST = "STMicroelectronics:stm32";

// biome-ignore format: a table
const ROWS: readonly BoardRow[] = [
  ["Uno Mini", "atmega328p", "arduino:avr:unomini", "uno_mini", "AVR_UNO", { ...UNO_PINS, flashBytes: 32256 }],
  ["Arduino Ethernet", "atmega328p", "arduino:avr:ethernet", "ethernet", "AVR_ETHERNET", { ...UNO_PINS, variant: "ethernet", flashBytes: 32256 }],
  ["Duemilanove", "atmega328p", "arduino:avr:diecimila", "diecimilaatmega328", "AVR_DUEMILANOVE", { ...UNO_PINS, flashBytes: 30720 }],
  ["Pro Mini (5 V)", "atmega328p", "arduino:avr:pro", "pro16MHzatmega328", "AVR_PRO", { ...NANO_PINS, flashBytes: 30720 }],
  ["Pro Mini (3.3 V)", "atmega328p", "arduino:avr:pro:cpu=8MHzatmega328", "pro8MHzatmega328", "AVR_PRO", { ...NANO_PINS, megahertz: 8, flashBytes: 30720 }],
  ["Mega ADK", "atmega2560", "arduino:avr:megaADK", "megaADK", "AVR_ADK", { ...MEGA_PINS, flashBytes: 253952 }],
  ["Micro", "atmega32u4", "arduino:avr:micro", "micro", "AVR_MICRO", USB_BOOTLOADER],
  ["Leonardo ETH", "atmega32u4", "arduino:avr:leonardoeth", "leonardoeth", "AVR_LEONARDO_ETH", USB_BOOTLOADER],
  ["Yún", "atmega32u4", "arduino:avr:yun", "yun", "AVR_YUN", USB_BOOTLOADER],
  ["ATmega1284P (MightyCore)", "atmega1284p", "MightyCore:avr:1284", "ATmega1284P", "AVR_ATmega1284", { flashBytes: 130560 }],
  ["ATmega644P (MightyCore)", "atmega644p", "MightyCore:avr:644", "ATmega644P", "AVR_ATmega644", { flashBytes: 65024 }],

  ["Uno R4 Minima", "ra4m1", "arduino:renesas_uno:minima", "uno_r4_minima", "MINIMA UNOR4_MINIMA"],
  ["Nano R4", "ra4m1", "arduino:renesas_uno:nanor4", "nano_r4", "NANO_R4"],
  ["Portenta C33", "r7fa6m5", "arduino:renesas_portenta:portenta_c33", "portenta_c33", "PORTENTA_C33"],

  ["Zero", "samd21g18a", "arduino:samd:arduino_zero_edbg arduino:samd:arduino_zero_native", "zero zeroUSB", "SAMD_ZERO"],
  ["MKR WiFi 1010", "samd21g18a", "arduino:samd:mkrwifi1010", "mkrwifi1010", "SAMD_MKRWIFI1010", { radio: "wifinina" }],
  ["MKR Zero", "samd21g18a", "arduino:samd:mkrzero", "mkrzero", "SAMD_MKRZERO"],
  ["MKR GSM 1400", "samd21g18a", "arduino:samd:mkrgsm1400", "mkrgsm1400", "SAMD_MKRGSM1400"],
  ["MKR NB 1500", "samd21g18a", "arduino:samd:mkrnb1500", "mkrnb1500", "SAMD_MKRNB1500"],
  ["Feather M0", "samd21g18a", "adafruit:samd:adafruit_feather_m0", "adafruit_feather_m0", "SAMD_ZERO"],
  ["Feather M4 Express", "samd51j19a", "adafruit:samd:adafruit_feather_m4", "adafruit_feather_m4", "FEATHER_M4"],
  ["Metro M4", "samd51j19a", "adafruit:samd:adafruit_metro_m4", "adafruit_metro_m4", "METRO_M4"],
  ["Grand Central M4", "samd51p20a", "adafruit:samd:adafruit_grandcentral_m4", "adafruit_grandcentral_m4", "GRAND_CENTRAL_M4"],

  ["Nano 33 BLE", "nrf52840", "arduino:mbed_nano:nano33ble", "nano33ble", "ARDUINO_NANO33BLE"],
  ["Nano RP2040 Connect", "rp2040", "arduino:mbed_nano:nanorp2040connect", "nanorp2040connect", "NANO_RP2040_CONNECT", { ...MBED_RP2040, flashBytes: 16777216, radio: "wifinina" }],
  ["Pico (Mbed core)", "rp2040", "arduino:mbed_rp2040:pico", "pico", "RASPBERRY_PI_PICO", MBED_RP2040],
  ["Portenta H7", "stm32h747", "arduino:mbed_portenta:envie_m7", "portenta_h7_m7", "PORTENTA_H7_M7", { radio: "mbed-wifi" }],
  ["Opta", "stm32h747", "arduino:mbed_opta:opta", "opta", "OPTA"],

  ["Pico (Arduino-Pico core)", "rp2040", "rp2040:rp2040:rpipico", "rpipico", "RASPBERRY_PI_PICO"],
  ["Pico 2", "rp2350", "rp2040:rp2040:rpipico2", "rpipico2", "RASPBERRY_PI_PICO_2"],
  ["Pico 2 W", "rp2350", "rp2040:rp2040:rpipico2w", "rpipico2w", "RASPBERRY_PI_PICO_2W", { radio: "pico-w" }],
  ["W5100S-EVB-Pico", "rp2040", "rp2040:rp2040:wiznet_5100s_evb_pico", "wiznet_5100s_evb_pico", "WIZNET_5100S_EVB_PICO"],
  ["W5500-EVB-Pico", "rp2040", "rp2040:rp2040:wiznet_5500_evb_pico", "wiznet_5500_evb_pico", "WIZNET_5500_EVB_PICO"],

  ["Generic ESP8266 Module", "esp8266", "esp8266:esp8266:generic", "esp01 esp01_1m esp07 esp12e", "ESP8266_GENERIC"],
  ["NodeMCU 0.9", "esp8266", "esp8266:esp8266:nodemcu", "nodemcu", "ESP8266_NODEMCU_ESP12"],
  ["D1 R1", "esp8266", "esp8266:esp8266:d1", "d1", "ESP8266_WEMOS_D1R1"],
  ["D1 mini Lite", "esp8266", "esp8266:esp8266:d1_mini_lite", "d1_mini_lite", "ESP8266_WEMOS_D1MINILITE"],
  ["D1 mini Pro", "esp8266", "esp8266:esp8266:d1_mini_pro", "d1_mini_pro", "ESP8266_WEMOS_D1MINIPRO"],
  ["Feather HUZZAH", "esp8266", "esp8266:esp8266:huzzah", "huzzah", "ESP8266_ADAFRUIT_HUZZAH"],

  ["DOIT ESP32 DevKit V1", "esp32", "esp32:esp32:esp32doit-devkit-v1", "esp32doit-devkit-v1", "ESP32_DEV"],
  ["ESP32 Wrover Module", "esp32", "esp32:esp32:esp32wrover", "esp-wrover-kit", "ESP32_DEV"],
  ["NodeMCU-32S", "esp32", "esp32:esp32:nodemcu-32s", "nodemcu-32s", "NodeMCU_32S"],
  ["AZ-Delivery ESP32 DevKit V4", "esp32", "", "az-delivery-devkit-v4", "ESP32_DEV", { id: "az-delivery-devkit-v4" }],
  ["ESP32-CAM", "esp32", "esp32:esp32:esp32cam", "esp32cam", "ESP32_DEV"],
  ["Lolin32", "esp32", "esp32:esp32:lolin32", "lolin32", "LOLIN32"],
  ["D1 Mini ESP32", "esp32", "esp32:esp32:d1_mini32", "wemos_d1_mini32", "D1_MINI32"],
  ["ESP32 Feather", "esp32", "esp32:esp32:featheresp32", "featheresp32", "FEATHER_ESP32"],
  ["Olimex ESP32-PoE", "esp32", "esp32:esp32:esp32-poe", "esp32-poe", "ESP32_POE"],
  ["WT32-ETH01", "esp32", "esp32:esp32:wt32-eth01", "wt32-eth01", "WT32_ETH01"],
  ["ESP32-S2 Dev Module", "esp32s2", "esp32:esp32:esp32s2", "esp32-s2-saola-1", "ESP32S2_DEV"],
  ["ESP32-S3 Dev Module", "esp32s3", "esp32:esp32:esp32s3", "esp32-s3-devkitc-1 esp32-s3-devkitm-1", "ESP32S3_DEV"],
  ["ESP32-C3 Dev Module", "esp32c3", "esp32:esp32:esp32c3", "esp32-c3-devkitm-1 esp32-c3-devkitc-02", "ESP32C3_DEV"],
  ["ESP32-C6 Dev Module", "esp32c6", "esp32:esp32:esp32c6", "esp32-c6-devkitc-1 esp32-c6-devkitm-1", "ESP32C6_DEV"],
  ["Nano ESP32", "esp32s3", "arduino:esp32:nano_nora esp32:esp32:nano_nora", "arduino_nano_esp32", "NANO_ESP32"],
  ["XIAO ESP32C3", "esp32c3", "esp32:esp32:XIAO_ESP32C3", "seeed_xiao_esp32c3", "XIAO_ESP32C3"],
  ["XIAO ESP32S3", "esp32s3", "esp32:esp32:XIAO_ESP32S3", "seeed_xiao_esp32s3", "XIAO_ESP32S3"],

  ["Black Pill F401CC", "stm32f401cc", `${ST}:GenF4:pnum=BLACKPILL_F401CC`, "blackpill_f401cc", "BLACKPILL_F401CC"],
  ["Black Pill F411CE", "stm32f411ce", `${ST}:GenF4:pnum=BLACKPILL_F411CE`, "blackpill_f411ce", "BLACKPILL_F411CE"],
  ["Nucleo F401RE", "stm32f401re", `${ST}:Nucleo_64:pnum=NUCLEO_F401RE`, "nucleo_f401re", "NUCLEO_F401RE"],
  ["Nucleo F446RE", "stm32f446re", `${ST}:Nucleo_64:pnum=NUCLEO_F446RE`, "nucleo_f446re", "NUCLEO_F446RE"],
  ["Nucleo F429ZI", "stm32f429zi", `${ST}:Nucleo_144:pnum=NUCLEO_F429ZI`, "nucleo_f429zi", "NUCLEO_F429ZI"],
  ["Nucleo F767ZI", "stm32f767zi", `${ST}:Nucleo_144:pnum=NUCLEO_F767ZI`, "nucleo_f767zi", "NUCLEO_F767ZI"],

  ["Teensy 2.0", "atmega32u4", "teensy:avr:teensy2", "teensy2", "TEENSY2", { flashBytes: 32256 }],
  ["Teensy++ 2.0", "at90usb1286", "teensy:avr:teensypp2", "teensy2pp", "TEENSY2PP", { flashBytes: 130048 }],
  ["Teensy LC", "mkl26z64", "teensy:avr:teensyLC", "teensylc", "TEENSYLC"],
  ["Teensy 3.2", "mk20dx256", "teensy:avr:teensy31", "teensy31", "TEENSY32"],
  ["Teensy 3.5", "mk64fx512", "teensy:avr:teensy35", "teensy35", "TEENSY35"],
  ["Teensy 3.6", "mk66fx1m0", "teensy:avr:teensy36", "teensy36", "TEENSY36"],
  ["Teensy 4.0", "imxrt1062", "teensy:avr:teensy40", "teensy40", "TEENSY40"],
];

/** Every board that is known without a core or a PlatformIO platform being installed. */
export const COMMON_BOARDS: readonly Board[] = [...BOARDS, ...ROWS.map(createBoardFromRow)];
