// The IEEE 754 layout of float and double. The library converts them itself: the C libraries of the cores round
// incorrectly (AVR), use the heap (newlib), or lack the conversion.
#pragma once

#include <float.h>

#include "integer.h"

namespace mysql_direct {

// Holds the encoding of either type.
#if __SIZEOF_DOUBLE__ > 4
typedef uint64_t FloatBits;
#else
typedef uint32_t FloatBits;
#endif

// A finite value is significand * 2^exponent.
struct FloatFormat {
  // `byte_count` is the sizeof of float or double.
  explicit constexpr FloatFormat(uint8_t byte_count) : size(byte_count) {}

  constexpr bool is_float() const { return sizeof(double) == sizeof(float) || size == sizeof(float); }
  // The bits of the significand, with the implicit one.
  constexpr int get_precision() const { return is_float() ? FLT_MANT_DIG : DBL_MANT_DIG; }
  // The exponent of the subnormal values.
  constexpr int get_min_exponent() const { return (is_float() ? FLT_MIN_EXP : DBL_MIN_EXP) - get_precision(); }
  constexpr int get_max_exponent() const { return (is_float() ? FLT_MAX_EXP : DBL_MAX_EXP) - get_precision(); }
  constexpr FloatBits get_implicit_bit() const { return FloatBits{1} << (get_precision() - 1); }
  constexpr FloatBits get_sign_bit() const { return FloatBits{1} << (8 * get_size() - 1); }
  constexpr FloatBits get_infinity() const { return get_sign_bit() - get_implicit_bit(); }
  constexpr uint8_t get_size() const { return is_float() ? sizeof(float) : sizeof(double); }

 private:
  uint8_t size;
};

}  // namespace mysql_direct
