// The simulated serial port, heap and clock, which tests control and inspect.
#pragma once

#include <cstdint>
#include <string>

struct Board {
  std::string serial;
  long live_blocks = 0;
  long allocations = 0;
  // The allocation with this number fails.
  long failing_allocation = -1;
  // The duration of one yield() while the network is scripted.
  uint32_t tick_millis = 100;
  // The longest time without a delay(), in which an ESP32's idle task cannot run.
  uint32_t max_millis_without_delay = 0;
  uint32_t last_delay_millis = 0;

  // Advances the clock without waiting.
  void advance_clock(uint32_t milliseconds);
};

extern Board board;
