#include "stdlib_noniso.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

char* ulltoa(unsigned long long value, char* text, int base) {
  int length = 0;
  if (base >= 2 && base <= 36) {
    for (unsigned long long rest = value; rest > 0 || length == 0; rest /= base) ++length;
  }
  text[length] = '\0';
  for (; length > 0; value /= base) text[--length] = "0123456789abcdefghijklmnopqrstuvwxyz"[value % base];
  return text;
}

char* lltoa(long long value, char* text, int base) {
  if (value >= 0 || base != 10) return ulltoa(value, text, base);
  *text = '-';
  ulltoa(0ULL - value, text + 1, base);
  return text;
}

char* ultoa(unsigned long value, char* text, int base) { return ulltoa(value, text, base); }
char* utoa(unsigned value, char* text, int base) { return ulltoa(value, text, base); }
char* ltoa(long value, char* text, int base) { return base == 10 ? lltoa(value, text, 10) : ultoa(value, text, base); }
char* itoa(int value, char* text, int base) { return base == 10 ? lltoa(value, text, 10) : utoa(value, text, base); }

// runtime/c_library.cpp exempts this format from the limits of the board's printf, since a core's dtostrf() links what
// it needs.
extern "C" const char board_dtostrf_format[] = "%*.*f";

char* dtostrf(double value, signed char width, unsigned char decimals, char* text) {
  if (isnan(value)) return strcpy(text, "nan");
  if (isinf(value)) return strcpy(text, "inf");
  // The cores round a half away from zero, and printf() to the even digit.
  sprintf(text, board_dtostrf_format, width, decimals,
          fabs(value) < 1e12 && value != 0 ? nextafter(value, 2 * value) : value);
  return text;
}
