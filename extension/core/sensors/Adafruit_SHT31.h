// Humidity sensors on I2C: the SHT31 and the HTU21D.
#pragma once

#include <Wire.h>

#include "Adafruit_Sensor.h"

struct Adafruit_SHT31 {
  BOARD_SENSOR_CONSTRUCTOR(Adafruit_SHT31)
  BOARD_SENSOR_SETTING(heater)
  template <typename... Wiring>
  static bool begin(const Wiring&...) {
    return !isnan(readTemperature()) || !isnan(readHumidity());
  }
  static float readTemperature() { return BOARD_SENSOR("sht.temperature"); }
  static float readHumidity() { return BOARD_SENSOR("sht.humidity"); }
};

typedef Adafruit_SHT31 Adafruit_HTU21DF;

// SparkFun's library returns 998 after a timeout.
struct HTU21D : Adafruit_SHT31 {
  static float readTemperature() { return or_timeout(Adafruit_SHT31::readTemperature()); }
  static float readHumidity() { return or_timeout(Adafruit_SHT31::readHumidity()); }
  static float or_timeout(float value) { return isnan(value) ? 998 : value; }
};
