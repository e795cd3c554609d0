#include "WString.h"

#include <ctype.h>
#include <stdlib.h>

#include "stdlib_noniso.h"

const String emptyString;

#define BOARD_STRING_OF(Integer, convert)              \
  String::String(Integer number, unsigned char base) { \
    char text[8 * sizeof number + 2];                  \
    concat(convert(number, text, base));               \
  }
BOARD_STRING_OF(unsigned char, utoa)
BOARD_STRING_OF(int, itoa)
BOARD_STRING_OF(unsigned, utoa)
BOARD_STRING_OF(long, ltoa)
BOARD_STRING_OF(unsigned long, ultoa)
BOARD_STRING_OF(long long, lltoa)
BOARD_STRING_OF(unsigned long long, ulltoa)

#define BOARD_CONCAT_WITH_RIGHT(Value)         \
  String operator+(String left, Value right) { \
    left.concat(right);                        \
    return left;                               \
  }
#define BOARD_CONCAT_WITH(Number) \
  BOARD_CONCAT_WITH_RIGHT(Number) \
  String operator+(Number left, const String& right) { return String(left) + right; }
BOARD_CONCAT_WITH_RIGHT(const String&)
BOARD_CONCAT_WITH_RIGHT(const char*)
BOARD_CONCAT_WITH_RIGHT(const __FlashStringHelper*)
BOARD_EACH_INTEGER(BOARD_CONCAT_WITH)
BOARD_CONCAT_WITH(char)
BOARD_CONCAT_WITH(double)

String::String(double number, unsigned char decimals) {
  // Static, so that the buffer for the widest double does not count as the sketch's stack.
  static char text[312 + 255];
  concat(dtostrf(number, static_cast<signed char>(decimals + 2), decimals, text));
}

String::~String() {
  if (heap_) free(heap_);
}

void String::take(String& other) {
  heap_ = other.heap_;
  length_ = other.length_;
  memcpy(small_, other.small_, sizeof small_);
  other.heap_ = nullptr;
  other.length_ = 0;
  other.small_[0] = '\0';
}

String& String::operator=(const String& other) {
  if (this == &other) return *this;
  clear();
  concat(other);
  return *this;
}

String& String::operator=(String&& other) noexcept {
  if (this == &other) return *this;
  if (heap_) free(heap_);
  take(other);
  return *this;
}

String& String::operator=(const char* text) {
  const unsigned length = text ? strlen(text) : 0;
  if (length == 0 || !reserve(length)) {
    clear();
  } else {
    memmove(begin(), text, length + 1);
    length_ = length;
  }
  return *this;
}

bool String::reserve(unsigned capacity) {
  if (capacity <= (heap_ ? capacity_ : sizeof small_ - 1)) return true;
  const unsigned size = (capacity + 16) & ~15U;
  char* const grown = size > capacity ? static_cast<char*>(realloc(heap_, size)) : nullptr;
  if (!grown) return false;
  if (!heap_) memcpy(grown, small_, length_ + 1);
  heap_ = grown;
  capacity_ = size - 1;
  return true;
}

bool String::concat(const char* text, unsigned length) {
  if (!text) return false;
  const bool is_own = text >= c_str() && text <= end();
  const size_t offset = is_own ? text - c_str() : 0;
  if (!reserve(length_ + length)) return false;
  memmove(end(), is_own ? c_str() + offset : text, length);
  length_ += length;
  *end() = '\0';
  return true;
}

bool String::concat(const char* text) { return text && concat(text, strlen(text)); }
bool String::concat(const String& other) { return concat(other.c_str(), other.length_); }
bool String::concat(char letter) { return concat(&letter, 1); }
bool String::concat(double number) { return concat(String(number)); }

int String::compareTo(const String& other) const { return strcmp(c_str(), other.c_str()); }
bool String::equals(const String& other) const { return length_ == other.length_ && compareTo(other) == 0; }
bool String::equals(const char* text) const { return strcmp(c_str(), text ? text : "") == 0; }
bool String::equalsIgnoreCase(const String& other) const { return strcasecmp(c_str(), other.c_str()) == 0; }

bool String::startsWith(const String& prefix, unsigned offset) const {
  return offset <= length_ && strncmp(c_str() + offset, prefix.c_str(), prefix.length_) == 0;
}

bool String::endsWith(const String& suffix) const { return startsWith(suffix, length_ - suffix.length_); }
char String::charAt(unsigned index) const { return index < length_ ? c_str()[index] : '\0'; }

char& String::operator[](unsigned index) {
  static char beyond;
  beyond = '\0';
  return index < length_ ? begin()[index] : beyond;
}

void String::getBytes(unsigned char* bytes, unsigned size, unsigned index) const {
  toCharArray(reinterpret_cast<char*>(bytes), size, index);
}

void String::toCharArray(char* text, unsigned size, unsigned index) const {
  if (size == 0 || !text) return;
  unsigned count = index < length_ ? length_ - index : 0;
  if (count >= size) count = size - 1;
  if (count > 0) memcpy(text, c_str() + index, count);
  text[count] = '\0';
}

int String::indexOf(char letter, unsigned from) const {
  const char* const found = from < length_ ? strchr(c_str() + from, letter) : nullptr;
  return found ? static_cast<int>(found - c_str()) : -1;
}

int String::indexOf(const String& part, unsigned from) const {
  const char* const found = from < length_ ? strstr(c_str() + from, part.c_str()) : nullptr;
  return found ? static_cast<int>(found - c_str()) : -1;
}

int String::lastIndexOf(char letter, unsigned from) const { return lastIndexOf(String(letter), from); }

int String::lastIndexOf(const String& part, unsigned from) const {
  int index = static_cast<int>(from < length_ ? from : length_ - 1);
  while (index >= 0 && !startsWith(part, index)) --index;
  return part.isEmpty() ? -1 : index;
}

String String::substring(unsigned from, unsigned to) const {
  if (from > to) return substring(to, from);
  return from < length_ ? String(c_str() + from, (to < length_ ? to : length_) - from) : String();
}

void String::replace(char old_letter, char new_letter) {
  for (char& letter : *this) {
    if (letter == old_letter) letter = new_letter;
  }
}

void String::replace(const String& old_part, const String& new_part) {
  if (old_part.isEmpty()) return;
  for (int at = indexOf(old_part); at >= 0; at = indexOf(old_part, at + new_part.length_)) {
    const unsigned length = length_ - old_part.length_ + new_part.length_;
    if (!reserve(length)) return;
    char* const destination = begin() + at;
    memmove(destination + new_part.length_, destination + old_part.length_, length_ - at - old_part.length_ + 1);
    memmove(destination, new_part.c_str(), new_part.length_);
    length_ = length;
  }
}

void String::remove(unsigned index, unsigned count) {
  if (index >= length_) return;
  if (count > length_ - index) count = length_ - index;
  length_ -= count;
  memmove(begin() + index, begin() + index + count, length_ - index + 1);
}

void String::toLowerCase() {
  for (char& letter : *this) letter = static_cast<char>(tolower(letter));
}

void String::toUpperCase() {
  for (char& letter : *this) letter = static_cast<char>(toupper(letter));
}

void String::trim() {
  unsigned last = length_;
  while (last > 0 && isspace(charAt(last - 1))) --last;
  remove(last);
  unsigned first = 0;
  while (isspace(charAt(first))) ++first;
  remove(0, first);
}

long String::toInt() const { return strtol(c_str(), nullptr, 10); }
double String::toDouble() const { return atof(c_str()); }
