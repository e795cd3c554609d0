#pragma once

#include <Arduino.h>

namespace mysql_direct {

// `bits` is from 1 to 31.
uint32_t rotate_left(uint32_t value, uint8_t bits);

}  // namespace mysql_direct
