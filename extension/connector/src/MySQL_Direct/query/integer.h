// Integers of any width as bytes, lowest first. On AVR this is far smaller than the compiler's 64-bit arithmetic.
#pragma once

#include <Arduino.h>

namespace mysql_direct {

constexpr uint8_t kMaxIntegerSize = sizeof(long long);

// The decimal conversion of a 64-bit double uses integers of over 255 bytes.
#if __SIZEOF_DOUBLE__ > 4
typedef size_t IntegerSize;
#else
typedef uint8_t IntegerSize;
#endif

inline void negate(uint8_t* bytes, IntegerSize size) {
  uint8_t carry = 1;
  for (; size; --size, ++bytes) {
    *bytes = static_cast<uint8_t>(~*bytes + carry);
    if (*bytes) carry = 0;
  }
}

inline bool is_zero(const uint8_t* bytes, IntegerSize size) {
  while (size--) {
    if (*bytes++) return false;
  }
  return true;
}

// The size without leading zero bytes.
inline IntegerSize get_significant_size(const uint8_t* bytes, IntegerSize size) {
  while (size && !bytes[size - 1]) --size;
  return size;
}

// Divides by ten, and returns the remainder.
inline uint8_t pop_digit(uint8_t* bytes, IntegerSize size) {
  uint8_t remainder = 0;
  while (size--) {
    const uint16_t part = static_cast<uint16_t>(remainder << 8 | bytes[size]);
    bytes[size] = static_cast<uint8_t>(static_cast<uint32_t>(part) * 6554 >> 16);  // part / 10, exact below 16,389.
    remainder = static_cast<uint8_t>(part - bytes[size] * 10);
  }
  return remainder;
}

// Multiplies by `factor` and adds `addend`. False on overflow.
inline bool multiply_add(uint8_t* bytes, IntegerSize size, uint8_t factor, uint8_t addend) {
  uint8_t carry = addend;
  for (; size; --size, ++bytes) {
    const uint16_t part = static_cast<uint16_t>(static_cast<uint16_t>(*bytes) * factor + carry);
    *bytes = static_cast<uint8_t>(part);
    carry = static_cast<uint8_t>(part >> 8);
  }
  return carry == 0;
}

// Multiplies by ten and adds. False on overflow.
inline bool push_digit(uint8_t* bytes, IntegerSize size, uint8_t digit) { return multiply_add(bytes, size, 10, digit); }

}  // namespace mysql_direct
