// A value for a `?`. It points to the caller's variable and to the one function that writes that type as SQL, so a
// sketch links the code of only the types it sends.
#pragma once

#include "../session/session.h"

// Binary data as a query's value.
struct MySQL_Bytes {
  MySQL_Bytes(const void* data, size_t length) : bytes(static_cast<const uint8_t*>(data)), size(length) {}

  const uint8_t* bytes;
  size_t size;
};

namespace mysql_direct {

class Parameter {
 public:
  // Narrower integers, bool and enums are promoted to these.
  Parameter(const int& value) : Parameter(write_signed<int>, &value) {}
  Parameter(const long& value) : Parameter(write_signed<long>, &value) {}
  Parameter(const long long& value) : Parameter(write_signed<long long>, &value) {}
  Parameter(const unsigned& value) : Parameter(write_unsigned<unsigned>, &value) {}
  Parameter(const unsigned long& value) : Parameter(write_unsigned<unsigned long>, &value) {}
  Parameter(const unsigned long long& value) : Parameter(write_unsigned<unsigned long long>, &value) {}
  Parameter(const float& value) : Parameter(write_float, &value) {}
  Parameter(const double& value) : Parameter(write_double, &value) {}
  Parameter(const char& character) : Parameter(write_character, &character) {}
  Parameter(const char* text) : Parameter(write_text, text) {}
  Parameter(const String& text) : Parameter(write_string, &text) {}
  Parameter(const __FlashStringHelper* text) : Parameter(write_flash_text, text) {}
  Parameter(const MySQL_Bytes& bytes) : Parameter(write_bytes, &bytes) {}
  Parameter(decltype(nullptr)) : Parameter(write_null, nullptr) {}

  void write_to(Session& session) const { (value_ ? write_ : write_null)(session, value_); }

 private:
  typedef void (*Write)(Session& session, const void* value);

  Parameter(Write write, const void* value) : write_(write), value_(value) {}

  template <typename Integer>
  static void write_signed(Session& session, const void* value) {
    write_integer(session, value, sizeof(Integer), *static_cast<const Integer*>(value) < 0);
  }
  template <typename Integer>
  static void write_unsigned(Session& session, const void* value) {
    write_integer(session, value, sizeof(Integer), false);
  }

  // parameter_numbers.impl.h
  static void write_integer(Session& session, const void* value, uint8_t size, bool negative);
  static void write_floating_point(Session& session, const void* value, uint8_t size);
  static void write_float(Session& session, const void* value);
  static void write_double(Session& session, const void* value);

  // parameter_texts.impl.h
  static void write_null(Session& session, const void* unused);
  static void write_character(Session& session, const void* value);
  static void write_text(Session& session, const void* value);
  static void write_string(Session& session, const void* value);
  static void write_flash_text(Session& session, const void* value);
  static void write_bytes(Session& session, const void* value);

  Write write_;
  const void* value_;
};

// Copies a volatile value. A long statement is written twice, and an interrupt must not change it in between.
template <typename T>
const T& copy_if_volatile(const T& value) {
  return value;
}
template <typename T>
T copy_if_volatile(const volatile T& value) {
  return value;
}

}  // namespace mysql_direct
