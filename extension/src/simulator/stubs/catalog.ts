import type { Architecture } from "../../targets/platforms";
import { SENSORS, type Sensor } from "./sensors";

/** A library that extension/core has its own version of. */
export interface CoreLibrary {
  /** The path relative to extension/core. */
  readonly file: string;
  /** The headers by which sketches include it. */
  readonly headers: readonly string[];
  /** Set for a stub, which a run reports by this name. Other libraries are part of the model of the core. */
  readonly stubName?: string;
  /** The name prefix of its sensors. */
  readonly sensors?: string;
  /** The only family that has these headers. */
  readonly family?: Architecture;
}

type Row = readonly [file: string, headers: string, more?: Omit<CoreLibrary, "file" | "headers">];
const ESP8266 = { family: "esp8266" } as const;
const ESP32 = { family: "esp32" } as const;
const HTTP = { stubName: "HTTP client", sensors: "http." };
const WEB_SERVER = { stubName: "web server" };
const SERVICES = { stubName: "OTA, mDNS and DNS server" };

// biome-ignore format: a table
const ROWS: readonly Row[] = [
  ["arduino/Arduino.h", "WProgram.h WCharacter.h Printable.h Server.h avr/pgmspace.h"],
  ["arduino/Arduino.h", "user_interface.h core_version.h coredecls.h", ESP8266],
  ["arduino/Arduino.h", "esp_system.h esp_sleep.h esp_task_wdt.h esp_timer.h esp_heap_caps.h esp_log.h esp_sntp.h esp32-hal.h soc/soc.h soc/rtc_cntl_reg.h driver/adc.h driver/gpio.h freertos/FreeRTOS.h freertos/task.h freertos/semphr.h", ESP32],
  ["libraries/WiFi.h", "WiFi.h WiFiClient.h WiFiServer.h WiFiNINA.h WiFi101.h WiFiS3.h", { sensors: "wifi." }],
  ["libraries/WiFi.h", "ESP8266WiFi.h ESP8266WiFiSTA.h", { ...ESP8266, sensors: "wifi." }],
  ["libraries/WiFi.h", "esp_wifi.h WiFiAP.h NetworkClient.h", ESP32],
  ["libraries/WiFiMulti.h", "WiFiMulti.h ESP8266WiFiMulti.h"],
  ["libraries/WiFiUdp.h", "WiFiUdp.h Udp.h"],
  ["libraries/WiFiClientSecure.h", "WiFiClientSecure.h WiFiClientSecureBearSSL.h WiFiSSLClient.h NetworkClientSecure.h"],
  ["libraries/Ethernet.h", "Ethernet.h EthernetClient.h EthernetServer.h EthernetUdp.h Dns.h"],
  ["libraries/EEPROM.h", "EEPROM.h"],
  ["libraries/Preferences.h", "Preferences.h"],
  ["libraries/Ticker.h", "Ticker.h"],
  ["libraries/Wire.h", "Wire.h"],
  ["libraries/SPI.h", "SPI.h"],
  ["libraries/FS.h", "FS.h SPIFFS.h LittleFS.h SD.h", { stubName: "files" }],
  ["sensors/DHT.h", "DHT.h DHT_U.h DHTesp.h SimpleDHT.h", { stubName: "DHT", sensors: "dht." }],
  ["sensors/Adafruit_Sensor.h", "Adafruit_Sensor.h"],
  ["sensors/OneWire.h", "OneWire.h", { stubName: "DS18B20", sensors: "ds18b20." }],
  ["sensors/DallasTemperature.h", "DallasTemperature.h", { stubName: "DS18B20", sensors: "ds18b20." }],
  ["sensors/Adafruit_BME280.h", "Adafruit_BME280.h Adafruit_BMP280.h Adafruit_BMP085.h SFE_BMP180.h", { stubName: "BME280 or BMP", sensors: "bme280." }],
  ["sensors/MFRC522.h", "MFRC522.h", { stubName: "MFRC522", sensors: "rfid." }],
  ["sensors/Adafruit_SHT31.h", "Adafruit_SHT31.h Adafruit_HTU21DF.h SparkFunHTU21D.h", { stubName: "SHT31 or HTU21D", sensors: "sht." }],
  ["sensors/BH1750.h", "BH1750.h", { stubName: "BH1750", sensors: "bh1750." }],
  ["libraries/LiquidCrystal.h", "LiquidCrystal.h LiquidCrystal_I2C.h", { stubName: "LCD" }],
  ["libraries/Adafruit_GFX.h", "Adafruit_GFX.h Adafruit_SSD1306.h Adafruit_SH110X.h", { stubName: "OLED" }],
  ["libraries/SSD1306Wire.h", "SSD1306Wire.h SSD1306.h SH1106Wire.h", { stubName: "OLED" }],
  ["libraries/PubSubClient.h", "PubSubClient.h", { stubName: "MQTT", sensors: "mqtt." }],
  ["libraries/HTTPClient.h", "HTTPClient.h", HTTP],
  ["libraries/HTTPClient.h", "ESP8266HTTPClient.h", { ...HTTP, ...ESP8266 }],
  ["libraries/WebServer.h", "WebServer.h ESPAsyncWebServer.h AsyncTCP.h ESPAsyncTCP.h", WEB_SERVER],
  ["libraries/WebServer.h", "ESP8266WebServer.h", { ...WEB_SERVER, ...ESP8266 }],
  ["libraries/NTPClient.h", "NTPClient.h", { stubName: "NTPClient" }],
  ["libraries/RTClib.h", "RTClib.h", { stubName: "real-time clock" }],
  ["libraries/WiFiManager.h", "WiFiManager.h", { stubName: "WiFiManager" }],
  ["libraries/ArduinoOTA.h", "ArduinoOTA.h ESPmDNS.h ESP8266mDNS.h DNSServer.h", SERVICES],
  ["libraries/SoftwareSerial.h", "SoftwareSerial.h", { stubName: "SoftwareSerial" }],
  ["libraries/LoRa.h", "LoRa.h", { stubName: "LoRa", sensors: "lora." }],
  ["libraries/mbedtls.h", "mbedtls/aes.h mbedtls/ctr_drbg.h mbedtls/entropy.h mbedtls/md.h mbedtls/net_sockets.h mbedtls/pk.h mbedtls/rsa.h mbedtls/ssl.h", { stubName: "Mbed TLS", ...ESP32 }],
  ["libraries/Servo.h", "Servo.h ESP32Servo.h", { stubName: "Servo" }],
];

export const CORE_LIBRARIES: readonly CoreLibrary[] = ROWS.map(([file, headers, more]) => ({
  file,
  headers: headers.split(" "),
  ...more,
}));

/** Ignores case, as the file systems of Windows and macOS do. */
export function findCoreLibrary(header: string): CoreLibrary | undefined {
  return CORE_LIBRARIES.find(({ headers }) => headers.some((each) => each.toLowerCase() === header.toLowerCase()));
}

/** Whether a compiler's message names the class of a stub, which has the same name as its header. */
export function mentionsStubClass(message: string): boolean {
  const words = message.split(/\W+/);
  return CORE_LIBRARIES.some(
    ({ stubName, headers }) => stubName && headers.some((header) => words.includes(header.replace(/\.h$/, ""))),
  );
}

/** The stubs that a build used instead of real libraries. */
export interface StubUsage {
  readonly names: readonly string[];
  readonly sensors: readonly Sensor[];
}

export function getStubUsage(libraries: readonly Pick<CoreLibrary, "stubName" | "sensors">[]): StubUsage {
  return {
    names: [...new Set(libraries.flatMap(({ stubName }) => stubName ?? []))],
    sensors: SENSORS.filter(({ name }) => libraries.some(({ sensors }) => sensors && name.startsWith(sensors))),
  };
}
