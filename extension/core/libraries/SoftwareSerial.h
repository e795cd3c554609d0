#pragma once

#include <Arduino.h>

#define SWSERIAL_8N1 SERIAL_8N1

struct SoftwareSerial : SilentStream {
  BOARD_STUB_CONSTRUCTOR(SoftwareSerial)
  BOARD_STUB_NOOP(begin)
  BOARD_STUB_NOOP(end)
  BOARD_STUB_RETURNS(bool, listen, true)
  BOARD_STUB_RETURNS(bool, isListening, true)
  operator bool() const { return true; }
};
