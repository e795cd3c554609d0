#include "board.h"

#include <chrono>

#include "test_client.h"

Board board;
Network network;

namespace {

// With a script, time passes only while the library waits, so timeouts are fast and deterministic.
unsigned long simulated_millis = 0xFFFFF000;

}  // namespace

// The tests read lines that end with a line feed alone.
void board_serial_write(const uint8_t* bytes, size_t size) {
  const std::string text(reinterpret_cast<const char*>(bytes), size);
  board.serial += text == "\r\n" ? "\n" : text;
}

int board_serial_available() { return 0; }
int board_serial_read(bool) { return -1; }
void board_wait(double) { yield(); }

unsigned long micros() {
  using namespace std::chrono;
  return static_cast<unsigned long>(duration_cast<microseconds>(steady_clock::now().time_since_epoch()).count());
}

void Board::advance_clock(uint32_t milliseconds) { simulated_millis += milliseconds; }

unsigned long millis() { return static_cast<uint32_t>(simulated_millis + (network.scripted ? 0 : micros() / 1000)); }

long random(long) { return 0; }

void yield() {
  if (network.scripted) {
    board.advance_clock(board.tick_millis);
  } else {
    usleep(10);
  }
}

void delay(unsigned long) {
  board.max_millis_without_delay =
      std::max(board.max_millis_without_delay, static_cast<uint32_t>(millis() - board.last_delay_millis));
  yield();
  board.last_delay_millis = static_cast<uint32_t>(millis());
}

// The linker sends the library's calls here: --wrap.
extern "C" {
void* __real_malloc(size_t size);
void* __real_realloc(void* block, size_t size);
void __real_free(void* block);

void* __wrap_malloc(size_t size) {
  if (board.allocations++ == board.failing_allocation) return nullptr;
  ++board.live_blocks;
  return __real_malloc(size);
}

void* __wrap_realloc(void* block, size_t size) {
  if (board.allocations++ == board.failing_allocation) return nullptr;
  if (!block) ++board.live_blocks;
  return __real_realloc(block, size);
}

void __wrap_free(void* block) {
  if (block) --board.live_blocks;
  __real_free(block);
}
}
