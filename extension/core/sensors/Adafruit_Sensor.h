#pragma once

#include "board_sensor.h"

#define SENSORS_PRESSURE_SEALEVELHPA 1013.25F

struct sensors_event_t {
  uint32_t timestamp;
  union {
    float temperature, relative_humidity, pressure, light;
  };
};

struct sensor_t {
  char name[12];
  int32_t version, sensor_id, type;
  float max_value, min_value, resolution;
  int32_t min_delay;
};
