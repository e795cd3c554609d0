#pragma once

#include "../platform/flash.h"
#include "rotate.h"

namespace mysql_direct {

#ifdef __AVR__

// AVR shifts one bit at a time, but moves whole bytes for nothing: overshoot by bytes, then come back by bits.
MYSQL_DIRECT_NOINLINE uint32_t rotate_left(uint32_t value, uint8_t bits) {
  int8_t left = static_cast<int8_t>(bits);
  for (; left > 4; left -= 8) value = value << 8 | value >> 24;
  for (; left > 0; --left) value = value << 1 | value >> 31;
  for (; left < 0; ++left) value = value >> 1 | value << 31;
  return value;
}

#else

uint32_t rotate_left(uint32_t value, uint8_t bits) { return value << bits | value >> (32 - bits); }

#endif

}  // namespace mysql_direct
