#pragma once

#include <Wire.h>

#include "board_sensor.h"

class BH1750 {
 public:
  enum Mode { CONTINUOUS_HIGH_RES_MODE, CONTINUOUS_HIGH_RES_MODE_2, CONTINUOUS_LOW_RES_MODE, ONE_TIME_HIGH_RES_MODE };

  BOARD_SENSOR_CONSTRUCTOR(BH1750)
  BOARD_SENSOR_SETTING(configure)
  BOARD_SENSOR_SETTING(measurementReady)
  template <typename... Wiring>
  static bool begin(const Wiring&...) {
    return readLightLevel() >= 0;
  }
  static float readLightLevel() {
    const float lux = BOARD_SENSOR("bh1750.lux");
    return isnan(lux) ? -1 : lux;
  }
};
