// Gives a sensor's stub its value, on either engine. NAN is a failed reading.
#pragma once

#include <Arduino.h>

#ifdef __AVR__
// extension/src/simulator/avr/sensor-port.ts listens on two registers that have no other use.
inline float board_read_sensor_port(const char* name_in_flash) {
  union {
    float value;
    uint8_t bytes[4];
  } reading;
  while ((GPIOR1 = pgm_read_byte(name_in_flash), pgm_read_byte(name_in_flash++))) {
  }
  for (uint8_t& part : reading.bytes) part = GPIOR2;
  return reading.value;
}
#define BOARD_SENSOR(name) board_read_sensor_port(PSTR(name))
#else
#define BOARD_SENSOR(name) static_cast<float>(board_sensor(name))
#endif

#define BOARD_SENSOR_SETTING(name)        \
  template <typename... Arguments>        \
  static bool name(const Arguments&...) { \
    return true;                          \
  }
#define BOARD_SENSOR_CONSTRUCTOR(Class) \
  template <typename... Arguments>      \
  Class(const Arguments&...) {}
