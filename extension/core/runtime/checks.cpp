// The hooks of the compiler's sanitizers. extension/src/simulator/wasm/thread/guarded-memory.ts also maintains the
// shadow memory: one byte for every 8, which holds how many of them are addressable.
#include "checks.h"

// The first writable global of the first file. Data below it is constant, and in flash on a real board.
int board_first_variable = 1;

namespace {

constexpr int kBlocksPerTick = 4096;
int blocks_left = kBlocksPerTick;
uintptr_t min_stack_address = UINTPTR_MAX;
// Encloses the data that may be read only in words.
uintptr_t flash_start, flash_size;

int8_t* get_shadow(uintptr_t address) { return reinterpret_cast<int8_t*>(BOARD_SHADOW + (address >> 3)); }

__attribute__((always_inline)) inline bool is_usable(uintptr_t address) {
  if (address >= BOARD_SHADOW) return false;
  const int8_t usable = *get_shadow(address);
  return usable == 0 || static_cast<int8_t>(address & 7) < usable;
}

void fill_shadow(uintptr_t from, uintptr_t to, uint8_t value) {
  for (uintptr_t at = from; at < to; at += 8) *get_shadow(at) = static_cast<int8_t>(value);
}

void poison_after(uintptr_t end, uintptr_t guard_end, uint8_t kind) {
  fill_shadow(end & ~7, guard_end, kind);
  if (end & 7) *get_shadow(end) = end & 7;
}

struct Global {
  uintptr_t address, size, guarded_size;
  const char *name, *file;
  uintptr_t unused[3];
};

}  // namespace

void board_check(const void* start, size_t size, bool is_write) {
  const uintptr_t address = reinterpret_cast<uintptr_t>(start);
  for (size_t offset = 0; offset < size; offset += 8 - ((address + offset) & 7)) {
    const uintptr_t last_in_group = (address + offset) | 7;
    const uintptr_t last = last_in_group - address < size ? last_in_group : address + size - 1;
    if (!is_usable(last)) return board_report_bad_access(last, is_write);
  }
}

void board_locate_flash() { board_get_flash_bounds(&flash_start, &flash_size); }

void board_check_narrow_read(const void* start) {
  const uintptr_t address = reinterpret_cast<uintptr_t>(start);
  if (address - flash_start < flash_size) board_report_narrow_read(address);
}

extern "C" {

BOARD_HOST void board_report_bad_index();
BOARD_HOST void board_tick(int blocks);
BOARD_HOST uintptr_t board_measure_stack(uintptr_t address);
BOARD_HOST void board_add_global(uintptr_t address, size_t size, const char* file);

// Called at the start of every basic block.
void __sanitizer_cov_trace_pc() {
  uintptr_t stack;
  __asm__(".globaltype __stack_pointer, i32\nglobal.get __stack_pointer\nlocal.set %0" : "=r"(stack));
  if (stack < min_stack_address) min_stack_address = board_measure_stack(stack);
  if (--blocks_left == 0) board_tick(blocks_left = kBlocksPerTick);
}

#define BOARD_CHECK_ACCESS(size)                                                            \
  void __asan_load##size##_noabort(uintptr_t address) {                                     \
    if (!is_usable(address + size - 1)) board_report_bad_access(address + size - 1, false); \
    if (size < 4) board_check_narrow_read(reinterpret_cast<void*>(address));                \
  }                                                                                         \
  void __asan_store##size##_noabort(uintptr_t address) {                                    \
    if (!is_usable(address + size - 1)) board_report_bad_access(address + size - 1, true);  \
  }
BOARD_CHECK_ACCESS(1)
BOARD_CHECK_ACCESS(2)
BOARD_CHECK_ACCESS(4)
BOARD_CHECK_ACCESS(8)
BOARD_CHECK_ACCESS(16)
void __asan_loadN_noabort(void* start, size_t size) { board_check(start, size, false); }
void __asan_storeN_noabort(void* start, size_t size) { board_check(start, size, true); }

uint8_t board_read_flash_byte(const uint8_t* address) {
  board_check(address, sizeof *address, false);
  return *address;
}

uint16_t board_read_flash_word(const uint16_t* address) {
  board_check(address, sizeof *address, false);
  return *address;
}

#define BOARD_SET_SHADOW(kind)                                  \
  void __asan_set_shadow_##kind(uint8_t* shadow, size_t size) { \
    while (size--) *shadow++ = 0x##kind;                        \
  }
BOARD_SET_SHADOW(00)
BOARD_SET_SHADOW(f1)
BOARD_SET_SHADOW(f2)
BOARD_SET_SHADOW(f3)

void __asan_register_globals(const Global* globals, size_t count) {
  for (const Global* global = globals; global < globals + count; ++global) {
    poison_after(global->address + global->size, global->address + global->guarded_size, 0xF9);
    if (global->address > reinterpret_cast<uintptr_t>(&board_first_variable))
      board_add_global(global->address, global->size, global->file);
  }
}

// An array whose size is known only at run time.
void __asan_alloca_poison(uintptr_t address, size_t size) {
  fill_shadow(address - 32, address, 0xCA);
  poison_after(address + size, ((address + size + 31) & ~31) + 32, 0xCB);
}

void __asan_allocas_unpoison(uintptr_t top, uintptr_t bottom) {
  if (top) fill_shadow(top, bottom & ~7, 0);
}

void __asan_init() {}
void __asan_version_mismatch_check_v8() {}
void __asan_unregister_globals(const Global*, size_t) {}
void __asan_before_dynamic_init(const char*) {}
void __asan_after_dynamic_init() {}
void __asan_handle_no_return() {}
void __sanitizer_annotate_contiguous_container(const void*, const void*, const void*, const void*) {}
void __sanitizer_annotate_double_ended_contiguous_container(const void*, const void*, const void*, const void*,
                                                            const void*, const void*) {}

void __ubsan_handle_out_of_bounds_minimal() { board_report_bad_index(); }
void __ubsan_handle_missing_return_minimal() { board_fault(kFaultMissingReturn); }
}
