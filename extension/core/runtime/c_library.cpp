// The C library is not instrumented, so the linker sends the calls that overrun buffers through here first.
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "checks.h"

extern "C" {

// Returns `format`, or `buffer` with a format that prints what the board's printf would. It may change `values`.
BOARD_HOST const char* board_adapt_format(const char* format, va_list values, char* buffer, size_t buffer_size);

extern const char board_dtostrf_format[];

size_t __real_strlen(const char*);
int __real_vsnprintf(char*, size_t, const char*, va_list);

size_t __wrap_strlen(const char* text) {
  board_check(text, 1, false);
  const size_t length = __real_strlen(text);
  board_check(text, length + 1, false);
  return length;
}

void* __asan_memmove(void* to, const void* from, size_t size) {
  board_check(from, size, false);
  board_check(to, size, true);
  return __builtin_memmove(to, from, size);
}

void* __asan_memset(void* to, int value, size_t size) {
  board_check(to, size, true);
  return __builtin_memset(to, value, size);
}

void* __asan_memcpy(void* to, const void* from, size_t size) { return __asan_memmove(to, from, size); }
void* __wrap_memmove(void* to, const void* from, size_t size) { return __asan_memmove(to, from, size); }
void* __wrap_memset(void* to, int value, size_t size) { return __asan_memset(to, value, size); }

// The memcpy() of an ESP8266 copies single bytes until `to` is aligned, and after the last whole word.
void* __wrap_memcpy(void* to, const void* from, size_t size) {
  if (size > 0 && (reinterpret_cast<uintptr_t>(to) | size) % 4 != 0) board_check_narrow_read(from);
  return __asan_memmove(to, from, size);
}

char* __wrap_strcpy(char* to, const char* from) {
  return static_cast<char*>(__asan_memmove(to, from, __wrap_strlen(from) + 1));
}

char* __wrap_strcat(char* to, const char* from) {
  __wrap_strcpy(to + __wrap_strlen(to), from);
  return to;
}

char* __wrap_strncpy(char* to, const char* from, size_t size) {
  if (size > 0) board_check(from, 1, false);
  const size_t length = strnlen(from, size);
  __asan_memmove(to, from, length);
  __asan_memset(to + length, 0, size - length);
  return to;
}

char* __wrap_strncat(char* to, const char* from, size_t max_length) {
  char* const end = to + __wrap_strlen(to);
  const size_t length = strnlen(from, max_length);
  __wrap_strncpy(end, from, length);
  __asan_memset(end + length, 0, 1);
  return to;
}

int __wrap_vsnprintf(char* to, size_t size, const char* format, va_list values) {
  board_check(format, 1, false);
  if (size > 0) board_check(to, 1, true);
  static char adapted[8192];
  if (format != board_dtostrf_format) format = board_adapt_format(format, values, adapted, sizeof adapted);
  const int length = __real_vsnprintf(to, size, format, values);
  if (length >= 0) board_check(to, static_cast<size_t>(length) < size ? length + 1 : size, true);
  return length;
}

#define BOARD_CHECK_TEXT(Result, name)     \
  Result __real_##name(const char*);       \
  Result __wrap_##name(const char* text) { \
    board_check(text, 1, false);           \
    return __real_##name(text);            \
  }
BOARD_CHECK_TEXT(int, atoi)
BOARD_CHECK_TEXT(long, atol)
BOARD_CHECK_TEXT(double, atof)

#define BOARD_CHECK_TEXTS(Result, name)                         \
  Result __real_##name(const char*, const char*);               \
  Result __wrap_##name(const char* first, const char* second) { \
    board_check(first, 1, false);                               \
    board_check(second, 1, false);                              \
    return __real_##name(first, second);                        \
  }
BOARD_CHECK_TEXTS(int, strcmp)
BOARD_CHECK_TEXTS(char*, strstr)
}
