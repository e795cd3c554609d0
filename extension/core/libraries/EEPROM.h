// As on an ESP, a copy in RAM that only commit() and end() persist.
#pragma once

#include <Arduino.h>

class EEPROMClass {
 public:
  bool begin(size_t size = 1024) {
    free(bytes_);
    bytes_ = static_cast<uint8_t*>(malloc(size));
    size_ = bytes_ ? size : 0;
    memset(bytes_, 0xFF, size_);
    board_load("eeprom", 0, bytes_, size_);
    return size_ > 0;
  }
  bool commit() { return size_ > 0 && board_store("eeprom", 0, bytes_, size_); }
  bool end() {
    const bool is_kept = commit();
    free(bytes_);
    bytes_ = nullptr;
    size_ = 0;
    return is_kept;
  }
  size_t length() { return holds(0, 0) ? size_ : 0; }
  template <typename Value>
  Value& get(int address, Value& value) {
    if (holds(address, sizeof value)) memcpy(static_cast<void*>(&value), bytes_ + address, sizeof value);
    return value;
  }
  template <typename Value>
  const Value& put(int address, const Value& value) {
    if (holds(address, sizeof value)) memcpy(bytes_ + address, &value, sizeof value);
#if !defined(ESP8266) && !defined(ESP32) && !defined(ARDUINO_ARCH_RP2040)
    commit();
#endif
    return value;
  }
  uint8_t read(int address) { return value_at<uint8_t>(address); }
  void write(int address, uint8_t value) { put(address, value); }
  void update(int address, uint8_t value) { put(address, value); }
  int32_t readInt(int address) { return value_at<int32_t>(address); }
  void writeInt(int address, int32_t value) { put(address, value); }
  float readFloat(int address) { return value_at<float>(address); }
  void writeFloat(int address, float value) { put(address, value); }
  String readString(int address) {
    String text;
    while (const char letter = read(address++)) text += letter;
    return text;
  }
  size_t writeString(int address, const String& text) {
    for (unsigned index = 0; index <= text.length(); ++index) write(address + index, text[index]);
    return text.length();
  }

 private:
  bool holds(int address, size_t size) {
#if !defined(ESP8266) && !defined(ESP32) && !defined(ARDUINO_ARCH_RP2040)
    if (!bytes_) begin();
#endif
    return address >= 0 && address + size <= size_;
  }
  template <typename Value>
  Value value_at(int address) {
    Value value = 0;
    return get(address, value);
  }

  uint8_t* bytes_ = nullptr;
  size_t size_ = 0;
};

inline EEPROMClass EEPROM;
