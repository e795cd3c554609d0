// Bosch's barometers: the BME280, BMP280, BMP180 and BMP085.
#pragma once

#include <SPI.h>
#include <Wire.h>

#include "Adafruit_Sensor.h"

#define BME280_ADDRESS 0x77
#define BME280_ADDRESS_ALTERNATE 0x76
#define BMP280_ADDRESS 0x77
#define BMP280_ADDRESS_ALT 0x76
#define BMP280_CHIPID 0x58

class Adafruit_BME280 {
 public:
  // clang-format off
  enum Setting {
    MODE_SLEEP, MODE_FORCED, MODE_NORMAL, SAMPLING_NONE, SAMPLING_X1, SAMPLING_X2, SAMPLING_X4, SAMPLING_X8,
    SAMPLING_X16, FILTER_OFF, FILTER_X2, FILTER_X4, FILTER_X8, FILTER_X16, STANDBY_MS_0_5, STANDBY_MS_1, STANDBY_MS_10,
    STANDBY_MS_20, STANDBY_MS_125, STANDBY_MS_250, STANDBY_MS_500, STANDBY_MS_1000
  };
  // clang-format on

  BOARD_SENSOR_CONSTRUCTOR(Adafruit_BME280)
  BOARD_SENSOR_SETTING(setSampling)
  BOARD_SENSOR_SETTING(takeForcedMeasurement)
  template <typename... Wiring>
  static bool begin(const Wiring&...) {
    return !isnan(readTemperature()) || !isnan(readPressure());
  }
  static uint32_t sensorID() { return begin() ? 0x60 : 0xFF; }
  static float readTemperature() { return BOARD_SENSOR("bme280.temperature"); }
  static float readHumidity() { return BOARD_SENSOR("bme280.humidity"); }
  static float readPressure() { return 100 * BOARD_SENSOR("bme280.pressure"); }
  static float readAltitude(float sea_level_hpa = 1013.25F) {
    return 44330 * (1 - pow(readPressure() / 100 / sea_level_hpa, 0.1903));
  }
  static float seaLevelForAltitude(float metres, float pressure) { return pressure / pow(1 - metres / 44330, 5.255); }
};

typedef Adafruit_BME280 Adafruit_BMP280;

struct Adafruit_BMP085 : Adafruit_BME280 {
  static int32_t readPressure() { return readSealevelPressure(); }
  static int32_t readSealevelPressure(float metres = 0) {
    const float pascal = seaLevelForAltitude(metres, Adafruit_BME280::readPressure());
    return isnan(pascal) ? 0 : lround(pascal);
  }
  static float readAltitude(float sea_level_pa = 101325) { return Adafruit_BME280::readAltitude(sea_level_pa / 100); }
};

// Starting a measurement returns its duration in milliseconds, or 0 for a failure.
struct SFE_BMP180 {
  static char begin() { return Adafruit_BME280::begin(); }
  static char startTemperature() { return begin() ? 5 : 0; }
  static char startPressure(char) { return begin() ? 26 : 0; }
  static char getTemperature(double& celsius) { return !isnan(celsius = Adafruit_BME280::readTemperature()); }
  static char getPressure(double& hpa, double&) { return !isnan(hpa = Adafruit_BME280::readPressure() / 100); }
  static double sealevel(double hpa, double metres) { return hpa / pow(1 - metres / 44330, 5.255); }
  static double altitude(double hpa, double base_hpa) { return 44330 * (1 - pow(hpa / base_hpa, 0.1903)); }
};
