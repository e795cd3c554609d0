#include "Print.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <time.h>

#include "stdlib_noniso.h"

namespace {

size_t print_digits(Print& out, char* digits) {
  for (char* digit = digits; *digit; ++digit) *digit = static_cast<char>(toupper(*digit));
  return out.write(digits);
}

}  // namespace

size_t Print::write(const uint8_t* bytes, size_t size) {
  size_t written = 0;
  while (written < size && write(pgm_read_byte(bytes + written))) ++written;
  return written;
}

#define BOARD_PRINT_LINE(parameters, arguments) \
  size_t Print::println parameters {            \
    const size_t written = print arguments;     \
    return written + println();                 \
  }
#define BOARD_PRINT(Integer, convert)                                          \
  size_t Print::print(Integer number, int base) {                              \
    char digits[8 * sizeof number + 2];                                        \
    if (base == 0) return write(static_cast<uint8_t>(number));                 \
    return print_digits(*this, convert(number, digits, base < 2 ? 10 : base)); \
  }                                                                            \
  BOARD_PRINT_LINE((Integer number, int base), (number, base))
BOARD_PRINT(unsigned char, utoa)
BOARD_PRINT(int, itoa)
BOARD_PRINT(unsigned, utoa)
BOARD_PRINT(long, ltoa)
BOARD_PRINT(unsigned long, ultoa)
BOARD_PRINT(long long, lltoa)
BOARD_PRINT(unsigned long long, ulltoa)
BOARD_PRINT_LINE((const char* text), (text))
BOARD_PRINT_LINE((const __FlashStringHelper* text), (text))
BOARD_PRINT_LINE((const String& text), (text))
BOARD_PRINT_LINE((char letter), (letter))
BOARD_PRINT_LINE((double number, int decimals), (number, decimals))
BOARD_PRINT_LINE((const Printable& value), (value))
BOARD_PRINT_LINE((const tm* time, const char* format), (time, format))

size_t Print::println() { return write("\r\n"); }
size_t Print::print(const char* text) { return write(text); }
size_t Print::print(const __FlashStringHelper* text) { return write(reinterpret_cast<const char*>(text)); }
size_t Print::print(const String& text) { return write(text.c_str(), text.length()); }
size_t Print::print(char letter) { return write(static_cast<uint8_t>(letter)); }
size_t Print::print(const Printable& value) { return value.printTo(*this); }

size_t Print::print(double number, int decimals) {
  char text[48];
  if (isfinite(number) && fabs(number) > 4294967040.0) return write("ovf");
  return write(dtostrf(number, 0, static_cast<unsigned char>(decimals < 0 ? 2 : decimals > 32 ? 32 : decimals), text));
}

size_t Print::print(const tm* time, const char* format) {
  char text[64];
  return write(text, strftime(text, sizeof text, format ? format : "%c", time));
}

size_t Print::print_formatted(const char* format, ...) {
  char small[64];
  va_list values;
  va_start(values, format);
  const int length = vsnprintf(small, sizeof small, format, values);
  va_end(values);
  if (length < static_cast<int>(sizeof small)) return length < 0 ? 0 : write(small, length);
  char* const large = static_cast<char*>(malloc(length + 1));
  if (!large) return 0;
  va_start(values, format);
  vsnprintf(large, length + 1, format, values);
  va_end(values);
  const size_t written = write(large, length);
  free(large);
  return written;
}
