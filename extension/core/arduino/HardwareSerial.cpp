#include "HardwareSerial.h"

// Before the sketch's own globals, whose constructors may print.
HardwareSerial Serial __attribute__((init_priority(200))) (0);
HardwareSerial Serial1(1), Serial2(2);

int HardwareSerial::available() {
  const int count = is_monitor_ ? board_serial_available() : 0;
  if (count == 0) board_wait(0);
  return count;
}

int HardwareSerial::read() { return is_monitor_ ? board_serial_read(false) : -1; }
int HardwareSerial::peek() { return is_monitor_ ? board_serial_read(true) : -1; }
size_t HardwareSerial::write(uint8_t value) { return write(&value, 1); }

size_t HardwareSerial::write(const uint8_t* bytes, size_t size) {
  if (is_monitor_) board_serial_write(bytes, size);
  return size;
}
