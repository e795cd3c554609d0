// The part of Arduino.h that is the same on every board, and so is compiled only once.
#pragma once

#include <assert.h>
#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <time.h>

#include "HardwareSerial.h"
#include "SocketClient.h"
#include "board_host.h"
#include "stdlib_noniso.h"

typedef uint8_t byte;
typedef bool boolean;
typedef unsigned word;

#define LOW 0
#define HIGH 1
#define INPUT 0
#define OUTPUT 1
#define INPUT_PULLUP 2
#define INPUT_PULLDOWN 3
#define OUTPUT_OPEN_DRAIN 4
#define RISING 1
#define FALLING 2
#define CHANGE 3
#define LSBFIRST 0
#define MSBFIRST 1
#define PI 3.1415926535897932384626433832795
#define HALF_PI (PI / 2)
#define TWO_PI (PI * 2)
#define DEG_TO_RAD (PI / 180)
#define RAD_TO_DEG (180 / PI)
#define EULER 2.718281828459045235360287471352

#define constrain(value, low, high) ((value) < (low) ? (low) : ((value) > (high) ? (high) : (value)))
#define radians(angle) ((angle)*DEG_TO_RAD)
#define degrees(angle) ((angle)*RAD_TO_DEG)
#define sq(value) ((value) * (value))
#define lowByte(value) ((uint8_t)((value)&0xFF))
#define highByte(value) ((uint8_t)((value) >> 8))
#define bit(index) (1UL << (index))
#define _BV(index) (1UL << (index))
#define bitRead(value, index) (((value) >> (index)) & 1)
#define bitSet(value, index) ((value) |= bit(index))
#define bitClear(value, index) ((value) &= ~bit(index))
#define bitWrite(value, index, level) ((level) ? bitSet(value, index) : bitClear(value, index))
#define word(...) makeWord(__VA_ARGS__)
#define digitalPinToInterrupt(pin) (pin)

template <typename A, typename B>
constexpr auto min(A a, B b) -> decltype(true ? A() : B()) {
  return b < a ? b : a;
}
template <typename A, typename B>
constexpr auto max(A a, B b) -> decltype(true ? A() : B()) {
  return a < b ? b : a;
}
inline uint16_t makeWord(uint16_t value) { return value; }
inline uint16_t makeWord(uint8_t high, uint8_t low) { return static_cast<uint16_t>(high << 8 | low); }

inline bool isAlpha(int letter) { return isalpha(letter); }
inline bool isAlphaNumeric(int letter) { return isalnum(letter); }
inline bool isAscii(int letter) { return letter >= 0 && letter < 128; }
inline bool isControl(int letter) { return iscntrl(letter); }
inline bool isDigit(int letter) { return isdigit(letter); }
inline bool isHexadecimalDigit(int letter) { return isxdigit(letter); }
inline bool isLowerCase(int letter) { return islower(letter); }
inline bool isUpperCase(int letter) { return isupper(letter); }
inline bool isPrintable(int letter) { return isprint(letter); }
inline bool isPunct(int letter) { return ispunct(letter); }
inline bool isSpace(int letter) { return isspace(letter); }
inline bool isWhitespace(int letter) { return isblank(letter); }
inline int toLowerCase(int letter) { return tolower(letter); }
inline int toUpperCase(int letter) { return toupper(letter); }

void setup();
void loop();
unsigned long millis();
unsigned long micros();
void delay(unsigned long ms);
void delayMicroseconds(unsigned micros);
void yield();
long random(long limit);
long random(long minimum, long limit);
void randomSeed(unsigned long seed);
long map(long value, long from_low, long from_high, long to_low, long to_high);

void pinMode(uint8_t pin, uint8_t mode);
void digitalWrite(uint8_t pin, uint8_t level);
int digitalRead(uint8_t pin);
int analogRead(uint8_t pin);
unsigned long pulseIn(uint8_t pin, uint8_t level, unsigned long timeout = 1000000);
void attachInterrupt(uint8_t pin, void (*handler)(), int mode);
void detachInterrupt(uint8_t pin);
// A handler runs only while the sketch calls the core, so disabling interrupts has no effect.
inline void interrupts() {}
inline void noInterrupts() {}
inline void sei() {}
inline void cli() {}
BOARD_STUB_NOOP(analogWrite)
BOARD_STUB_NOOP(analogReference)
BOARD_STUB_NOOP(analogReadResolution)
BOARD_STUB_NOOP(analogWriteResolution)
BOARD_STUB_NOOP(tone)
BOARD_STUB_NOOP(noTone)
BOARD_STUB_NOOP(shiftOut)
BOARD_STUB_RETURNS(uint8_t, shiftIn, 0)
