#pragma once

#include "Print.h"

class IPAddress : public Printable {
 public:
  IPAddress() {}
  IPAddress(uint8_t a, uint8_t b, uint8_t c, uint8_t d) : bytes_{a, b, c, d} {}
  IPAddress(uint32_t address) { memcpy(bytes_, &address, sizeof bytes_); }
  IPAddress(int address) : IPAddress(static_cast<uint32_t>(address)) {}
#ifdef __wasm__
  IPAddress(unsigned long address) : IPAddress(static_cast<uint32_t>(address)) {}
#endif
  IPAddress(const uint8_t* bytes) { memcpy(bytes_, bytes, sizeof bytes_); }
  explicit IPAddress(const char* text) { fromString(text); }

  bool fromString(const char* text);
  bool fromString(const String& text) { return fromString(text.c_str()); }
  String toString() const;
  bool isSet() const { return *this != 0U; }
  operator uint32_t() const;
  uint8_t operator[](int index) const { return bytes_[index]; }
  uint8_t& operator[](int index) { return bytes_[index]; }
  size_t printTo(Print& out) const override;

 private:
  uint8_t bytes_[4] = {};
};
