#pragma once

#include "float_to_decimal.h"
#include "parameter.h"

namespace mysql_direct {
namespace {

// Not inlined, so that the interval is not on the stack while the text is sent.
MYSQL_DIRECT_NOINLINE void convert_to_decimal(FloatBits bits, FloatFormat format, ShortestDecimal& decimal) {
  RoundingInterval(bits, format).write_shortest(decimal);
}

}  // namespace

MYSQL_DIRECT_NOINLINE void Parameter::write_integer(Session& session, const void* value, uint8_t size, bool negative) {
  uint8_t bytes[kMaxIntegerSize];
  memcpy(bytes, value, size);
  if (negative) {
    session.put('-');
    negate(bytes, size);
  }
  uint8_t digits[20];
  uint8_t count = 0;
  do {
    digits[count++] = pop_digit(bytes, size);
  } while (!is_zero(bytes, size));
  while (count) session.put(static_cast<uint8_t>('0' + digits[--count]));
}

// With an exponent, a literal is a DOUBLE to the server, as in 21.3e0. Without one, 1.5 / 7 would have 5 decimals.
void Parameter::write_floating_point(Session& session, const void* value, uint8_t size) {
  const FloatFormat format(size);
  FloatBits bits = 0;
  memcpy(&bits, value, format.get_size());
  const bool is_negative = bits & format.get_sign_bit();
  bits &= ~format.get_sign_bit();
  if (bits >= format.get_infinity()) return write_null(session, nullptr);

  ShortestDecimal decimal;
  convert_to_decimal(bits, format, decimal);
  if (is_negative) session.put('-');
  const uint8_t integer_size = static_cast<uint8_t>(get_significant_size(decimal.integer_part, kMaxIntegerSize));
  write_integer(session, decimal.integer_part, integer_size, false);
  // From 2^53 on, the server would round a DOUBLE to 17 digits for a DECIMAL column. A DECIMAL literal stays exact.
  if (integer_size == kMaxIntegerSize || decimal.integer_part[6] >= 0x20) return session.put('.');
  if (decimal.fraction_count) session.put('.');
  for (uint8_t index = 0; index < decimal.fraction_count; ++index) {
    session.put(static_cast<uint8_t>('0' + decimal.fraction_digits[index]));
  }
  session.put('e');
  write_signed<int>(session, &decimal.exponent);
}

void Parameter::write_float(Session& session, const void* value) {
  write_floating_point(session, value, sizeof(float));
}

void Parameter::write_double(Session& session, const void* value) {
  write_floating_point(session, value, sizeof(double));
}

}  // namespace mysql_direct
