// Platform-specific sizes, stack checks, yielding and entropy.
#pragma once

#include <Arduino.h>

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Numbers are copied to and from the session as they are.");

namespace mysql_direct {

constexpr size_t kMinKeyBytes = 256;

#ifdef __AVR__

typedef uint8_t BufferIndex;
typedef __uint24 PacketLength;
// The higher bits of the clock are easy to guess.
typedef uint16_t Entropy;
constexpr size_t kBufferSize = 128;
constexpr size_t kMaxKeyBytes = 256;

// Weak, so that asking where the heap ends does not link malloc().
extern "C" char* __brkval __attribute__((weak));
extern "C" char __heap_start;

inline bool has_free_stack(size_t bytes) {
  const char* heap_end = &__brkval && __brkval ? __brkval : &__heap_start;
  return SP - reinterpret_cast<size_t>(heap_end) >= bytes;
}

#else

typedef size_t BufferIndex;
typedef uint32_t PacketLength;
typedef uint32_t Entropy;
constexpr size_t kBufferSize = 512;
constexpr size_t kMaxKeyBytes = 512;

// Other cores have no portable way to measure the free stack.
inline bool has_free_stack(size_t) { return true; }

#endif

#ifdef ESP32

// The idle task feeds the ESP32's watchdog. It runs only while this task sleeps, and yield() does not sleep.
inline void yield_cpu() { delay(1); }

// Yields every 500 ms, during long work that never waits.
inline void yield_if_due() {
  static uint32_t last_yield_millis;
  if (static_cast<uint32_t>(millis()) - last_yield_millis < 500) return;
  yield_cpu();
  last_yield_millis = millis();
}

#else

inline void yield_cpu() { yield(); }
inline void yield_if_due() {}

#endif

inline Entropy read_entropy() {
#if defined(ESP8266) || defined(ESP32)
  // The hardware generator, unless the sketch has called randomSeed().
  return micros() ^ static_cast<uint32_t>(random(0x7FFFFFFF));
#else
  return static_cast<Entropy>(micros());
#endif
}

}  // namespace mysql_direct
