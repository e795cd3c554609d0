// The heap allocator. The host keeps its metadata, where a sketch cannot corrupt it.
#include "board_host.h"

namespace std {
struct nothrow_t;
enum class align_val_t : size_t;
}  // namespace std

extern "C" {

// If `must_succeed` is set, a failed allocation ends the run, as a failed `new` does on an ESP.
BOARD_HOST void* board_allocate(void* old_block, size_t size, bool must_succeed);
BOARD_HOST void board_free(void* block);

void* malloc(size_t size) { return board_allocate(nullptr, size, false); }
void* realloc(void* block, size_t size) { return board_allocate(block, size, false); }
void* aligned_alloc(size_t, size_t size) { return malloc(size); }
void free(void* block) { board_free(block); }

void* calloc(size_t count, size_t size) {
  void* const block = __builtin_mul_overflow(count, size, &size) ? nullptr : malloc(size);
  return block ? __builtin_memset(block, 0, size) : nullptr;
}

void* __libc_malloc(size_t size) { return malloc(size); }
void* __libc_calloc(size_t count, size_t size) { return calloc(count, size); }
void __libc_free(void* block) { free(block); }
}

void* operator new(size_t size) { return board_allocate(nullptr, size, true); }
void* operator new[](size_t size) { return board_allocate(nullptr, size, true); }
void* operator new(size_t size, std::align_val_t) { return board_allocate(nullptr, size, true); }
void* operator new(size_t size, const std::nothrow_t&) noexcept { return malloc(size); }
void* operator new[](size_t size, const std::nothrow_t&) noexcept { return malloc(size); }
void operator delete(void* block) noexcept { free(block); }
void operator delete[](void* block) noexcept { free(block); }
void operator delete(void* block, size_t) noexcept { free(block); }
void operator delete[](void* block, size_t) noexcept { free(block); }
void operator delete(void* block, size_t, std::align_val_t) noexcept { free(block); }
