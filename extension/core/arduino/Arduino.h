// A model of the Arduino core of 32-bit boards, for the virtual board.
#pragma once

#ifdef __cplusplus
#include "pins_arduino.h"
#include "portable.h"
#if defined(ESP8266) || defined(ESP32)
#include "Esp.h"
#elif defined(ARDUINO_ARCH_RP2040)
struct RP2040 {
  static void reboot() { board_restart(-1); }
  static int getFreeHeap() { return board_get_memory(kHeapFree); }
};
static RP2040 rp2040 __attribute__((unused));
#else
inline void NVIC_SystemReset() { board_restart(-1); }
#endif
#if defined(ARDUINO_ARCH_SAM) || defined(ARDUINO_ARCH_SAMD) || defined(ARDUINO_ARCH_MBED)
// These cores declare it only in avr/dtostrf.h.
#define dtostrf dtostrf_needs_include_avr_dtostrf_h
#endif
#else
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "pgmspace.h"
#include "stdlib_noniso.h"
#endif
