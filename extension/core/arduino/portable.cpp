#include "portable.h"

unsigned long millis() { return static_cast<uint32_t>(static_cast<uint64_t>(board_micros()) / 1000); }
unsigned long micros() { return static_cast<uint32_t>(static_cast<uint64_t>(board_micros())); }
void delay(unsigned long ms) { board_wait(1000.0 * ms); }
void delayMicroseconds(unsigned micros) { board_busy(micros); }
void yield() { board_yield(); }

static bool is_seeded = false;

void randomSeed(unsigned long seed) {
  if (seed == 0) return;
  srand(seed);
  is_seeded = true;
}

long random(long limit) { return limit <= 0 ? 0 : (is_seeded ? rand() : board_random()) % limit; }
long random(long minimum, long limit) { return minimum >= limit ? minimum : minimum + random(limit - minimum); }

long map(long value, long from_low, long from_high, long to_low, long to_high) {
  return from_high == from_low ? -1 : (value - from_low) * (to_high - to_low) / (from_high - from_low) + to_low;
}

void pinMode(uint8_t pin, uint8_t mode) { board_pin_mode(pin, mode == OUTPUT, mode == INPUT_PULLUP); }
void digitalWrite(uint8_t pin, uint8_t level) { board_digital_write(pin, level); }
int digitalRead(uint8_t pin) { return board_digital_read(pin); }
int analogRead(uint8_t pin) { return board_analog_read(pin); }

unsigned long pulseIn(uint8_t, uint8_t, unsigned long timeout) {
  const double length = board_sensor("pulse");
  board_busy(length <= timeout ? length : timeout);
  return length <= timeout ? static_cast<unsigned long>(length) : 0;
}

static void call_handler(void* handler) { reinterpret_cast<void (*)()>(handler)(); }

void attachInterrupt(uint8_t pin, void (*handler)(), int mode) {
  if (!board_check_interrupt(pin, handler)) return;
  board_on_edge(pin, mode & RISING, mode & FALLING, call_handler, reinterpret_cast<void*>(handler));
}

void detachInterrupt(uint8_t pin) { board_on_edge(pin, false, false, nullptr, nullptr); }
