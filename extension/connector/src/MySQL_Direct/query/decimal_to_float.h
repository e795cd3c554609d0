// The float or double that is nearest to a decimal, with ties to even.
#pragma once

#include "../platform/flash.h"
#include "float_format.h"

namespace mysql_direct {

// significand * 10^exponent, without a sign.
class ExactDecimal {
 public:
  // Holds the 65 digits of a DECIMAL. Of later digits, only whether they are zero is kept.
  static constexpr IntegerSize kSignificandSize = 28;

  ExactDecimal() { memset(static_cast<void*>(this), 0, sizeof *this); }

  uint8_t* get_significand() { return bytes_; }
  void add_to_exponent(int addend) { exponent_ += addend; }

  void append_digit(uint8_t digit) {
    if (!bytes_[kSignificandSize - 1]) return static_cast<void>(push_digit(bytes_, kSignificandSize, digit));
    ++exponent_;
    if (digit) is_truncated_ = true;
  }

  // Returns the encoding, which is infinity on overflow. It consumes this decimal.
  FloatBits round_to(FloatFormat format) {
    if (is_zero(bytes_, kSignificandSize) || exponent_ < kMinExponent) return 0;
    for (; exponent_ > 0; --exponent_) {
      if (!push_digit(bytes_, kCapacity, 0)) return format.get_infinity();
    }
    int exponent = divide_by_power_of_ten();

    // The leading bytes have the significand and at least one more bit.
    const IntegerSize dropped_size =
        static_cast<IntegerSize>(get_significant_size(bytes_, kCapacity) - sizeof(FloatBits));
    FloatBits significand;
    memcpy(&significand, bytes_ + dropped_size, sizeof significand);
    exponent += 8 * static_cast<int>(dropped_size);
    bool has_sticky_bit = is_truncated_ || !is_zero(bytes_, dropped_size);
    bool has_round_bit = false;
    for (; significand >= 2 * format.get_implicit_bit() || exponent < format.get_min_exponent(); ++exponent) {
      has_sticky_bit |= has_round_bit;
      has_round_bit = significand & 1;
      significand >>= 1;
    }
    if (exponent > format.get_max_exponent()) return format.get_infinity();
    if (has_round_bit && (has_sticky_bit || significand & 1)) ++significand;
    // The implicit bit, and a carry out of the rounding, add to the exponent field.
    return static_cast<FloatBits>(exponent - format.get_min_exponent()) * format.get_implicit_bit() + significand;
  }

 private:
  // Below it, 68 digits are less than half of the smallest subnormal double.
  static constexpr int kMinExponent = DBL_MIN_10_EXP - DBL_DIG - 3 - 68;
  // A decimal digit is less than 5/12 of a byte.
  static constexpr IntegerSize kCapacity = sizeof(FloatBits) + 2 + -kMinExponent * 5 / 12;

  // Shifts left first, so that the quotient fills FloatBits. Returns the binary exponent that undoes the shift.
  int divide_by_power_of_ten() {
    const IntegerSize size =
        static_cast<IntegerSize>(sizeof(FloatBits) + 2 + static_cast<unsigned>(-exponent_) * 5 / 12);
    IntegerSize dividend_size = get_significant_size(bytes_, kCapacity);
    const IntegerSize shift_size = size > dividend_size ? static_cast<IntegerSize>(size - dividend_size) : 0;
    memmove(bytes_ + shift_size, bytes_, dividend_size);
    memset(bytes_, 0, shift_size);
    dividend_size += shift_size;
    for (; exponent_ < 0; ++exponent_) {
      if (pop_digit(bytes_, dividend_size)) is_truncated_ = true;
    }
    return -8 * static_cast<int>(shift_size);
  }

  int exponent_;
  bool is_truncated_;
  uint8_t bytes_[kCapacity];
};

}  // namespace mysql_direct
