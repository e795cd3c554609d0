#pragma once

#include <Arduino.h>

class Preferences {
 public:
  bool begin(const char* name, bool is_read_only = false, const char* = nullptr) {
    if (!prefix_.isEmpty() || strlen(name) > kLongestName) return false;
    prefix_ = String("nvs/") + name + '/';
    is_read_only_ = is_read_only;
    return true;
  }
  void end() { prefix_ = ""; }
  bool clear() { return erase(""); }
  bool remove(const char* key) { return isKey(key) && erase(key); }
  bool isKey(const char* key) { return load(key, nullptr, 0) >= 0; }

  size_t putBytes(const char* key, const void* bytes, size_t size) {
    return *key && strlen(key) <= kLongestName && erase(key) && board_store((prefix_ + key).c_str(), 0, bytes, size)
               ? size
               : 0;
  }
  size_t getBytesLength(const char* key) { return max(0, load(key, nullptr, 0)); }
  size_t getBytes(const char* key, void* bytes, size_t size) {
    return isKey(key) && getBytesLength(key) <= size ? load(key, bytes, size) : 0;
  }
  size_t putString(const char* key, const String& text) {
    return putBytes(key, text.c_str(), text.length() + 1) ? text.length() : 0;
  }
  size_t getString(const char* key, char* text, size_t size) { return getBytes(key, text, size); }
  String getString(const char* key, const String& fallback = String()) {
    String buffer;
    const size_t size = getBytesLength(key);
    return size > 0 && buffer.reserve(size) && getBytes(key, buffer.begin(), size) ? String(buffer.c_str(), size - 1)
                                                                                   : fallback;
  }

#define BOARD_PREFERENCE(Name, Value, default_value)                                             \
  size_t put##Name(const char* key, Value value) { return putBytes(key, &value, sizeof value); } \
  Value get##Name(const char* key, Value value = default_value) {                                \
    if (getBytesLength(key) == sizeof value) load(key, &value, sizeof value);                    \
    return value;                                                                                \
  }
  BOARD_PREFERENCE(Bool, bool, false)
  BOARD_PREFERENCE(Char, int8_t, 0)
  BOARD_PREFERENCE(UChar, uint8_t, 0)
  BOARD_PREFERENCE(Short, int16_t, 0)
  BOARD_PREFERENCE(UShort, uint16_t, 0)
  BOARD_PREFERENCE(Int, int32_t, 0)
  BOARD_PREFERENCE(UInt, uint32_t, 0)
  BOARD_PREFERENCE(Long, int32_t, 0)
  BOARD_PREFERENCE(ULong, uint32_t, 0)
  BOARD_PREFERENCE(Long64, int64_t, 0)
  BOARD_PREFERENCE(ULong64, uint64_t, 0)
  BOARD_PREFERENCE(Float, float, NAN)
  BOARD_PREFERENCE(Double, double, NAN)
#undef BOARD_PREFERENCE

 private:
  static constexpr size_t kLongestName = 15;

  int load(const char* key, void* bytes, size_t size) {
    return prefix_.isEmpty() ? -1 : board_load((prefix_ + key).c_str(), 0, bytes, size);
  }
  bool erase(const char* key) {
    if (prefix_.isEmpty() || is_read_only_) return false;
    board_erase((prefix_ + key).c_str(), *key == '\0');
    return true;
  }

  String prefix_;
  bool is_read_only_ = false;
};
