// Every index and address reads the one sensor.
#pragma once

#include "OneWire.h"

#define DEVICE_DISCONNECTED_C -127
#define DEVICE_DISCONNECTED_F -196.6
#define DEVICE_DISCONNECTED_RAW -7040
typedef uint8_t DeviceAddress[8];

class DallasTemperature {
 public:
  BOARD_SENSOR_CONSTRUCTOR(DallasTemperature)
  BOARD_SENSOR_SETTING(begin)
  BOARD_SENSOR_SETTING(setOneWire)
  BOARD_SENSOR_SETTING(setResolution)
  BOARD_SENSOR_SETTING(isConversionComplete)
  void setWaitForConversion(bool waits) { waits_ = waits; }
  bool requestTemperatures() {
    if (waits_) delay(750);
    return true;
  }
  bool requestTemperaturesByIndex(uint8_t) { return requestTemperatures(); }
  bool requestTemperaturesByAddress(const uint8_t*) { return requestTemperatures(); }
  static uint8_t getDeviceCount() { return OneWire::reset(); }
  static uint8_t getDS18Count() { return OneWire::reset(); }
  static bool isConnected(const uint8_t*) { return OneWire::reset(); }
  static bool getAddress(uint8_t* address, uint8_t) { return OneWire().search(address); }
  static uint8_t getResolution(const uint8_t* = nullptr) { return 12; }
  static bool isParasitePowerMode() { return false; }
  static float getTempC(const uint8_t*) {
    return OneWire::reset() ? lround(OneWire::celsius() * 16) / 16.0F : DEVICE_DISCONNECTED_C;
  }
  // In 128ths of a degree.
  static int32_t getTemp(const uint8_t*) {
    return OneWire::reset() ? lround(getTempC(nullptr) * 128) : DEVICE_DISCONNECTED_RAW;
  }
  static float getTempF(const uint8_t*) { return toFahrenheit(getTempC(nullptr)); }
  static float getTempCByIndex(uint8_t) { return getTempC(nullptr); }
  static float getTempFByIndex(uint8_t) { return getTempF(nullptr); }
  static float toFahrenheit(float celsius) { return celsius * 1.8F + 32; }

 private:
  bool waits_ = true;
};
