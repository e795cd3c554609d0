// An I2C bus without devices. A sensor's stub does not use the bus.
#pragma once

#include <Arduino.h>

class TwoWire : public SilentStream {
 public:
  BOARD_STUB_CONSTRUCTOR(TwoWire)
  BOARD_STUB_RETURNS(bool, begin, true)
  BOARD_STUB_RETURNS(bool, setClock, true)
  BOARD_STUB_RETURNS(bool, setPins, true)
  BOARD_STUB_RETURNS(uint8_t, requestFrom, 0)
  // No device has acknowledged its address.
  BOARD_STUB_RETURNS(uint8_t, endTransmission, 2)
  BOARD_STUB_NOOP(beginTransmission)
  BOARD_STUB_NOOP(setClockStretchLimit)
  BOARD_STUB_NOOP(onReceive)
  BOARD_STUB_NOOP(onRequest)
  BOARD_STUB_NOOP(end)
};

inline TwoWire Wire, Wire1;
