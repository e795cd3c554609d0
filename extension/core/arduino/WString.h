#pragma once

#include <stddef.h>

#include "pgmspace.h"

#define BOARD_EACH_INTEGER(each) \
  each(unsigned char) each(int) each(unsigned) each(long) each(unsigned long) each(long long) each(unsigned long long)

// As on an ESP, a short text takes no heap, and a longer one grows in steps of 16 bytes.
class String {
  typedef void (String::*Truth)() const;

 public:
  String() {}
  String(const char* text) { concat(text); }
  String(const char* text, unsigned length) { concat(text, length); }
  String(const uint8_t* text, unsigned length) { concat(text, length); }
  String(const __FlashStringHelper* text) { concat(text); }
  String(const String& other) { concat(other); }
  String(String&& other) noexcept { take(other); }
  explicit String(char letter) { concat(letter); }
  explicit String(float number, unsigned char decimals = 2) : String(static_cast<double>(number), decimals) {}
  explicit String(double number, unsigned char decimals = 2);
  ~String();

  String& operator=(const String& other);
  String& operator=(String&& other) noexcept;
  String& operator=(const char* text);
  String& operator=(const __FlashStringHelper* text) { return *this = reinterpret_cast<const char*>(text); }
  String& operator=(char letter) { return *this = String(letter); }
  String& operator=(double number) { return *this = String(number); }

#define BOARD_STRING_OF(Integer)                                       \
  explicit String(Integer number, unsigned char base = 10);            \
  String& operator=(Integer number) { return *this = String(number); } \
  bool concat(Integer number) { return concat(String(number)); }
  BOARD_EACH_INTEGER(BOARD_STRING_OF)
#undef BOARD_STRING_OF

  bool concat(const char* text, unsigned length);
  bool concat(const uint8_t* text, unsigned length) { return concat(reinterpret_cast<const char*>(text), length); }
  bool concat(const char* text);
  bool concat(const String& other);
  bool concat(const __FlashStringHelper* text) { return concat(reinterpret_cast<const char*>(text)); }
  bool concat(char letter);
  bool concat(double number);
  template <typename Value>
  String& operator+=(const Value& value) {
    concat(value);
    return *this;
  }

  bool reserve(unsigned capacity);
  void clear() { remove(0); }
  unsigned length() const { return length_; }
  bool isEmpty() const { return length_ == 0; }
  const char* c_str() const { return heap_ ? heap_ : small_; }
  char* begin() { return heap_ ? heap_ : small_; }
  char* end() { return begin() + length_; }
  const char* begin() const { return c_str(); }
  const char* end() const { return c_str() + length_; }
  // Any String is true, even an empty one.
  operator Truth() const { return &String::truth; }

  int compareTo(const String& other) const;
  bool equals(const String& other) const;
  bool equals(const char* text) const;
  bool equalsIgnoreCase(const String& other) const;
  bool operator==(const String& other) const { return equals(other); }
  bool operator==(const char* text) const { return equals(text); }
  bool operator!=(const String& other) const { return !equals(other); }
  bool operator!=(const char* text) const { return !equals(text); }
  bool operator<(const String& other) const { return compareTo(other) < 0; }
  bool operator>(const String& other) const { return compareTo(other) > 0; }
  bool operator<=(const String& other) const { return compareTo(other) <= 0; }
  bool operator>=(const String& other) const { return compareTo(other) >= 0; }
  bool startsWith(const String& prefix, unsigned offset = 0) const;
  bool endsWith(const String& suffix) const;

  char charAt(unsigned index) const;
  void setCharAt(unsigned index, char letter) { (*this)[index] = letter; }
  char operator[](unsigned index) const { return charAt(index); }
  char& operator[](unsigned index);
  void getBytes(unsigned char* bytes, unsigned size, unsigned index = 0) const;
  void toCharArray(char* text, unsigned size, unsigned index = 0) const;

  int indexOf(char letter, unsigned from = 0) const;
  int indexOf(const String& part, unsigned from = 0) const;
  int lastIndexOf(char letter, unsigned from = ~0U) const;
  int lastIndexOf(const String& part, unsigned from = ~0U) const;
  String substring(unsigned from, unsigned to = ~0U) const;

  void replace(char old_letter, char new_letter);
  void replace(const String& old_part, const String& new_part);
  void remove(unsigned index, unsigned count = ~0U);
  void toLowerCase();
  void toUpperCase();
  void trim();
  long toInt() const;
  float toFloat() const { return static_cast<float>(toDouble()); }
  double toDouble() const;

 private:
  void truth() const {}
  void take(String& other);

  char* heap_ = nullptr;
  unsigned length_ = 0;
  union {
    char small_[12] = {};
    unsigned capacity_;
  };
};

// Libraries use this name for the type of a concatenation.
class StringSumHelper : public String {
 public:
  using String::String;
};

String operator+(String left, const String& right);
String operator+(String left, const char* right);
String operator+(String left, const __FlashStringHelper* right);
#define BOARD_CONCAT_WITH(Number)              \
  String operator+(String left, Number right); \
  String operator+(Number left, const String& right);
BOARD_EACH_INTEGER(BOARD_CONCAT_WITH)
BOARD_CONCAT_WITH(char)
BOARD_CONCAT_WITH(double)
#undef BOARD_CONCAT_WITH
inline bool operator==(const char* left, const String& right) { return right == left; }
inline bool operator!=(const char* left, const String& right) { return right != left; }

extern const String emptyString;
