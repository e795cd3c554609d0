#pragma once

#include "columns.h"
#include "decimal_to_float.h"
#include "values.h"

namespace mysql_direct {
namespace {

// With kMaxExponent, it keeps a decimal exponent within 16 bits.
constexpr uint16_t kMaxFloatTextLength = 1000;
// Greater exponents saturate. They are out of range with any text of that length.
constexpr int kMaxExponent = 2000;

// Reads an open value one character at a time.
class NumberReader {
 public:
  explicit NumberReader(Session& session) : session_(session) {}

  // Reads a value that is not decimal text into `magnitude`, which starts as zero. False if it is ambiguous or too
  // large.
  MYSQL_DIRECT_NOINLINE bool read_binary(Encoding encoding, uint8_t* magnitude, uint8_t size) {
    bool is_certain = encoding == Encoding::kBinary;
    for (advance(); !is_at_end(); advance()) {
      const PacketLength index = session_.reply.value_bytes_left;
      if (index < size) {
        magnitude[index] = static_cast<uint8_t>(character_);
      } else if (character_) {
        return false;
      }
      if (!is_digit(character_)) is_certain = true;
    }
    return is_certain && encoding != Encoding::kUnknown;
  }

  // Starts on decimal text, which dtostrf() may have padded. Returns whether it has a minus sign.
  bool begin_decimal() {
    do {
      advance();
    } while (character_ == ' ');
    return read_sign();
  }

  bool read_sign() { return !accept('+') && accept('-'); }

  MYSQL_DIRECT_NOINLINE bool accept(char expected) {
    if (character_ != expected) return false;
    advance();
    return true;
  }

  // -1 if the next character is not a digit.
  MYSQL_DIRECT_NOINLINE int8_t read_digit() {
    if (!is_digit(character_)) return -1;
    const int8_t digit = static_cast<int8_t>(character_ - '0');
    has_digit_ = true;
    advance();
    return digit;
  }

  // Whether there was a digit since the last call.
  bool take_has_digit() {
    const bool has_digit = has_digit_;
    has_digit_ = false;
    return has_digit;
  }

  bool is_at_end() const { return character_ < 0; }

 private:
  MYSQL_DIRECT_NOINLINE void advance() { character_ = read_value_byte(session_); }

  Session& session_;
  int character_ = 0;
  bool has_digit_ = false;
};

struct IntegerPart {
  // False for anything but digits with an optional sign and fraction, or if the magnitude exceeds `size` bytes.
  MYSQL_DIRECT_NOINLINE bool read(Session& session, uint8_t size) {
    if (session.reply.value_bytes_left == 0) return false;
    NumberReader reader(session);
    const Encoding encoding = get_value_encoding(session);
    if (encoding != Encoding::kDecimal) return reader.read_binary(encoding, magnitude, size);
    has_minus = reader.begin_decimal();
    for (int8_t digit; (digit = reader.read_digit()) >= 0;) {
      if (!push_digit(magnitude, size, static_cast<uint8_t>(digit))) return false;
    }
    if (reader.accept('.')) {
      for (int8_t digit; (digit = reader.read_digit()) >= 0;) has_fraction |= digit != 0;
    }
    return reader.take_has_digit() && reader.is_at_end();
  }

  uint8_t magnitude[kMaxIntegerSize];
  bool has_minus;
  bool has_fraction;
};

bool read_exponent(NumberReader& reader, ExactDecimal& decimal) {
  if (!reader.accept('e') && !reader.accept('E')) return true;
  const bool has_minus = reader.read_sign();
  int exponent = 0;
  for (int8_t digit; (digit = reader.read_digit()) >= 0;) {
    if (exponent < kMaxExponent) exponent = exponent * 10 + digit;
  }
  decimal.add_to_exponent(has_minus ? -exponent : exponent);
  return reader.take_has_digit();
}

// False if the open value is not a number.
bool read_decimal(Session& session, ExactDecimal& decimal, bool& has_minus) {
  const PacketLength length = session.reply.value_bytes_left;
  if (length == 0 || length > kMaxFloatTextLength) return false;
  NumberReader reader(session);
  const Encoding encoding = get_value_encoding(session);
  if (encoding != Encoding::kDecimal) return reader.read_binary(encoding, decimal.get_significand(), kMaxIntegerSize);
  has_minus = reader.begin_decimal();
  for (bool is_fraction = false;;) {
    const int8_t digit = reader.read_digit();
    if (digit >= 0) {
      decimal.append_digit(static_cast<uint8_t>(digit));
      if (is_fraction) decimal.add_to_exponent(-1);
    } else if (is_fraction || !(is_fraction = reader.accept('.'))) {
      return reader.take_has_digit() && read_exponent(reader, decimal) && reader.is_at_end();
    }
  }
}

MYSQL_DIRECT_NOINLINE bool read_floating_point(Session& session, void* number, FloatFormat format) {
  if (!open_non_null_value(session)) return false;
  ExactDecimal decimal;
  bool has_minus = false;
  if (!read_decimal(session, decimal, has_minus)) return reject_value(session);
  FloatBits bits = decimal.round_to(format);
  if (bits == format.get_infinity()) return reject_value(session);
  if (!close_value(session)) return false;
  if (has_minus) bits |= format.get_sign_bit();
  memcpy(number, &bits, format.get_size());
  return true;
}

}  // namespace

bool read_integer(Session& session, void* integer, uint8_t size, bool is_signed) {
  if (!open_non_null_value(session)) return false;
  IntegerPart part = {};
  if (!part.read(session, size)) return reject_value(session);

  const bool negative = part.has_minus && !is_zero(part.magnitude, size);
  if (negative) negate(part.magnitude, size);
  const bool reads_as_negative = is_signed && part.magnitude[size - 1] & 0x80;
  if (negative != reads_as_negative) return reject_value(session);
  if (!close_value(session)) return false;
  memcpy(integer, part.magnitude, size);
  return true;
}

bool read_value(Session& session, bool& flag) {
  if (!open_non_null_value(session)) return false;
  IntegerPart part = {};
  if (!part.read(session, kMaxIntegerSize)) return reject_value(session);
  if (!close_value(session)) return false;
  flag = part.has_fraction || !is_zero(part.magnitude, kMaxIntegerSize);
  return true;
}

bool read_value(Session& session, float& number) {
  return read_floating_point(session, &number, FloatFormat(sizeof number));
}

bool read_value(Session& session, double& number) {
  return read_floating_point(session, &number, FloatFormat(sizeof number));
}

}  // namespace mysql_direct
