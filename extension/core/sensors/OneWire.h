// A bus with one DS18B20 on it.
#pragma once

#include "board_sensor.h"

class OneWire {
 public:
  BOARD_SENSOR_CONSTRUCTOR(OneWire)
  BOARD_SENSOR_SETTING(begin)
  BOARD_SENSOR_SETTING(select)
  BOARD_SENSOR_SETTING(skip)
  BOARD_SENSOR_SETTING(depower)
  static float celsius() { return BOARD_SENSOR("ds18b20.temperature"); }
  static uint8_t reset() { return !isnan(celsius()); }
  void reset_search() { is_found_ = false; }
  bool search(uint8_t* address, bool = true) {
    if (is_found_ || !reset()) return false;
    for (uint8_t index = 0; index < 7; ++index) address[index] = index == 0 ? 0x28 : index;
    address[7] = crc8(address, 7);
    return is_found_ = true;
  }
  void write(uint8_t command, uint8_t = 0) { next_ = command == kReadScratchpad && reset() ? 0 : kScratchpadBytes; }
  uint8_t read() {
    if (next_ >= kScratchpadBytes || !reset()) return 0xFF;
    const int16_t raw = static_cast<int16_t>(lround(celsius() * 16));
    const uint8_t scratchpad[] = {lowByte(raw), highByte(raw), 75, 70, 0x7F, 0xFF, 0x0C, 0x10};
    return next_++ < sizeof scratchpad ? scratchpad[next_ - 1] : crc8(scratchpad, sizeof scratchpad);
  }
  void read_bytes(uint8_t* bytes, uint16_t count) {
    while (count--) *bytes++ = read();
  }
  static uint8_t crc8(const uint8_t* bytes, uint8_t count) {
    uint8_t crc = 0;
    while (count--) {
      crc ^= *bytes++;
      for (uint8_t shifts = 0; shifts < 8; ++shifts) crc = crc & 1 ? crc >> 1 ^ 0x8C : crc >> 1;
    }
    return crc;
  }

 private:
  enum { kReadScratchpad = 0xBE, kScratchpadBytes = 9 };
  bool is_found_ = false;
  uint8_t next_ = kScratchpadBytes;
};
