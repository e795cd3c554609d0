// Text that may be in RAM or in flash, which AVR and ESP8266 read with different instructions.
#pragma once

#include <Arduino.h>

// Keeps a function's locals out of its caller's frame, and one copy of its code in flash. Used where the benchmark
// shows that it saves stack or flash.
#define MYSQL_DIRECT_NOINLINE __attribute__((noinline))
// For functions that run once per byte.
#define MYSQL_DIRECT_INLINE __attribute__((always_inline))

namespace mysql_direct {

inline const __FlashStringHelper* as_flash(const char* text) {
  return reinterpret_cast<const __FlashStringHelper*>(text);
}

class Text {
 public:
  Text(const char* text, bool in_flash = false) : next_(text), in_flash_(in_flash) {}
  Text(const __FlashStringHelper* text) : Text(reinterpret_cast<const char*>(text), true) {}
  Text(const String& text) : Text(text.c_str()) {}

  bool is_null() const { return next_ == nullptr; }
  const char* get_pointer() const { return next_; }
  // Returns a Text at `pointer`, in the same address space.
  Text at(const char* pointer) const { return Text(pointer, in_flash_); }
  MYSQL_DIRECT_INLINE char peek() const { return in_flash_ ? static_cast<char>(pgm_read_byte(next_)) : *next_; }
  MYSQL_DIRECT_INLINE char consume() {
    const char character = peek();
    ++next_;
    return character;
  }

 private:
  const char* next_;
  bool in_flash_;
};

}  // namespace mysql_direct
