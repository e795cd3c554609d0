#pragma once

#include "WString.h"

#define DEC 10
#define HEX 16
#define OCT 8
#define BIN 2

class Print;
struct tm;

class Printable {
 public:
  virtual ~Printable() {}
  virtual size_t printTo(Print& out) const = 0;
};

class Print {
 public:
  virtual ~Print() {}
  virtual size_t write(uint8_t value) = 0;
  virtual size_t write(const uint8_t* bytes, size_t size);
  size_t write(const char* text) { return text ? write(text, strlen(text)) : 0; }
  size_t write(const char* text, size_t size) { return write(reinterpret_cast<const uint8_t*>(text), size); }
  size_t write(int value) { return write(static_cast<uint8_t>(value)); }
  size_t write(unsigned value) { return write(static_cast<uint8_t>(value)); }
  size_t write(long value) { return write(static_cast<uint8_t>(value)); }
  size_t write(unsigned long value) { return write(static_cast<uint8_t>(value)); }
  virtual int availableForWrite() { return 0; }
  virtual void flush() {}
  int getWriteError() { return write_error_; }
  void clearWriteError() { write_error_ = 0; }

  size_t print(const char* text);
  size_t print(const __FlashStringHelper* text);
  size_t print(const String& text);
  size_t print(char letter);
  size_t print(double number, int decimals = 2);
  size_t print(const Printable& value);
  size_t print(const tm* time, const char* format = nullptr);
  size_t println();
  size_t println(const char* text);
  size_t println(const __FlashStringHelper* text);
  size_t println(const String& text);
  size_t println(char letter);
  size_t println(double number, int decimals = 2);
  size_t println(const Printable& value);
  size_t println(const tm* time, const char* format = nullptr);
#define BOARD_PRINT(Integer)                    \
  size_t print(Integer number, int base = DEC); \
  size_t println(Integer number, int base = DEC);
  BOARD_EACH_INTEGER(BOARD_PRINT)
#undef BOARD_PRINT

  template <typename... Values>
  size_t printf(const char* format, const Values&... values) {
    return print_formatted(format, passed(values)...);
  }

 protected:
  void setWriteError(int error = 1) { write_error_ = error; }

 private:
  size_t print_formatted(const char* format, ...);
  template <typename Value>
  static const Value& passed(const Value& value) {
    return value;
  }
  // An ESP's compiler passes a String's address, where only a short String stores its characters.
  static const char* passed(const String& text) { return text.length() < 11 ? text.c_str() : "\xEF\xBF\xBD"; }

  int write_error_ = 0;
};
