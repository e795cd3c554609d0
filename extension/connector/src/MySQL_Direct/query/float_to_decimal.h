// The shortest decimal that rounds to a given float or double, by Steele and White's method in fixed point.
#pragma once

#include "../platform/flash.h"
#include "float_format.h"

namespace mysql_direct {

// integer_part.fraction_digits * 10^exponent
struct ShortestDecimal {
  uint8_t integer_part[kMaxIntegerSize];
  uint8_t fraction_digits[DBL_DIG + 3];
  uint8_t fraction_count;
  int exponent;
};

// A value and the distance within which a decimal rounds to it, both in fixed point.
class RoundingInterval {
 public:
  // `bits` encodes a finite value without its sign.
  RoundingInterval(FloatBits bits, FloatFormat format) {
    const FloatBits implicit_bit = format.get_implicit_bit();
    const int biased_exponent = static_cast<int>(bits >> (format.get_precision() - 1));
    const FloatBits significand = (bits & (implicit_bit - 1)) | (biased_exponent ? implicit_bit : 0);
    const int exponent = format.get_min_exponent() + (biased_exponent ? biased_exponent - 1 : 0);
    const int integer_bit_count = exponent + format.get_precision();

    is_large_ = integer_bit_count > 8 * kMaxIntegerSize;
    is_lower_margin_halved_ = significand == implicit_bit && biased_exponent > 1;
    // The server refuses a decimal above the largest float, even one that rounds to it.
    may_round_up_ = bits + 1 != format.get_infinity();
    const int fraction_bit_count = is_large_ ? integer_bit_count + 8 : kMarginBits - (exponent < 0 ? exponent : 0);
    fraction_size_ = static_cast<IntegerSize>(static_cast<unsigned>(fraction_bit_count + 7) / 8);

    const int shift = exponent + 8 * static_cast<int>(fraction_size_);
    assign_shifted(value_, significand, shift);
    // A tie rounds to the even significand. The server rounds to a double first, which turns a decimal within 2^-30
    // units in the last place of a tie into one. So the margin of an odd significand excludes those.
    assign_shifted(margin_, (FloatBits{1} << (kMarginBits - 1)) - (significand & 1 ? 3 : 0), shift - kMarginBits);
  }

  // A whole number below 2^64 keeps all its digits.
  void write_shortest(ShortestDecimal& decimal) {
    decimal.exponent = normalize();
    decimal.fraction_count = 0;
    memcpy(decimal.integer_part, value_ + fraction_size_, kMaxIntegerSize);
    if (is_zero(value_, fraction_size_)) return;

    Rounding rounding;
    while ((rounding = choose_rounding()) == Rounding::kNone) {
      multiply_by_ten();
      decimal.fraction_digits[decimal.fraction_count++] = value_[fraction_size_];
    }
    if (rounding == Rounding::kDown) return;
    // A later digit cannot carry, since the digit before it would have been rounded up.
    if (decimal.fraction_count) {
      ++decimal.fraction_digits[decimal.fraction_count - 1];
    } else if (++decimal.integer_part[0] == 10) {
      decimal.integer_part[0] = 1;
      ++decimal.exponent;
    }
  }

 private:
  enum class Rounding : uint8_t { kNone, kDown, kUp };

  // The margin is half a unit in the last place, with this many bits below that unit.
  static constexpr int kMarginBits = 31;
  // For the largest double: its integer part, and a fraction that is one byte longer.
  static constexpr IntegerSize kCapacity = 2 * (DBL_MAX_EXP / 8) + 3;

  MYSQL_DIRECT_NOINLINE static void assign_shifted(uint8_t* bytes, FloatBits value, int shift) {
    memset(bytes, 0, kCapacity);
    uint8_t* const lowest = bytes + static_cast<unsigned>(shift) / 8;
    memcpy(lowest, &value, sizeof value);
    multiply_add(lowest, sizeof value + 1, static_cast<uint8_t>(1 << (shift & 7)), 0);
  }

  // Scales a value below 1, or of 2^64 or more, to one integer digit. Returns the decimal exponent.
  int normalize() {
    const uint8_t* const integer_part = value_ + fraction_size_;
    int exponent = 0;
    if (is_large_) {
      for (; *integer_part >= 10 || get_significant_size(value_, kCapacity) > fraction_size_ + 1u; ++exponent) {
        pop_digit(value_, kCapacity);
        pop_digit(margin_, kCapacity);
      }
      // Compensates the truncation of both quotients, so that a tie stays within the margin: 1e23 is one.
      multiply_add(margin_, kCapacity, 1, 3);
    }
    for (; is_zero(integer_part, kMaxIntegerSize) && !is_zero(value_, fraction_size_); --exponent) multiply_by_ten();
    return exponent;
  }

  // Replaces the integer part with the next digit.
  MYSQL_DIRECT_NOINLINE void multiply_by_ten() {
    value_[fraction_size_] = 0;
    push_digit(value_, fraction_size_ + 1, 0);
    push_digit(margin_, fraction_size_ + 1, 0);
  }

  // Whether dropping the fraction, or rounding it up, stays within the margin. If both do, it takes the nearer.
  Rounding choose_rounding() const {
    // The carries of margin - fraction (twice the fraction, if the margin is halved) and of margin + fraction.
    int16_t difference = 0;
    uint16_t sum = 0;
    for (IntegerSize index = 0; index < fraction_size_; ++index) {
      const uint8_t margin = margin_[index], value = value_[index];
      difference = static_cast<int16_t>((difference + margin - value - (is_lower_margin_halved_ ? value : 0)) >> 8);
      sum = static_cast<uint16_t>((sum + margin + value) >> 8);
    }
    const bool fits_down = difference + margin_[fraction_size_] >= 0;
    const bool fits_up = may_round_up_ && sum + margin_[fraction_size_] > 0;
    if (fits_up && (!fits_down || value_[fraction_size_ - 1] & 0x80)) return Rounding::kUp;
    return fits_down ? Rounding::kDown : Rounding::kNone;
  }

  IntegerSize fraction_size_;
  bool is_large_;
  // Below a power of two, the values are twice as dense.
  bool is_lower_margin_halved_;
  bool may_round_up_;
  uint8_t value_[kCapacity];
  uint8_t margin_[kCapacity];
};

}  // namespace mysql_direct
