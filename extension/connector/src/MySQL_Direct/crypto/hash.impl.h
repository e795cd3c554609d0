#pragma once

#include "../platform/flash.h"
#include "hash.h"

namespace mysql_direct {
namespace {

constexpr uint8_t kLengthFieldSize = 8;

}  // namespace

void add_words(uint32_t* sums, const uint32_t* words, uint8_t count) {
  uint8_t* sum = reinterpret_cast<uint8_t*>(sums);
  const uint8_t* term = reinterpret_cast<const uint8_t*>(words);
  uint16_t total = 0;
  for (uint8_t remaining = static_cast<uint8_t>(count * 4); remaining; --remaining) {
    total = static_cast<uint16_t>((remaining % 4 ? total >> 8 : 0) + *sum + *term++);
    *sum++ = static_cast<uint8_t>(total);
  }
}

// The words are big-endian and the board is not, hence `^ 3`.
MYSQL_DIRECT_NOINLINE void Hash::add(uint8_t value) {
  const uint8_t offset = static_cast<uint8_t>(length++) % kBlockSize;
  reinterpret_cast<uint8_t*>(block)[static_cast<uint8_t>(offset ^ 3)] = value;
  if (offset == kBlockSize - 1) compress_block(*this);
}

MYSQL_DIRECT_NOINLINE void Hash::xor_digest_into(uint8_t* bytes, uint8_t size) const {
  for (uint8_t index = 0; index != size; ++index) *bytes++ ^= digest(index);
}

MYSQL_DIRECT_NOINLINE void Hash::add_previous_digest(uint8_t size) {
  for (uint8_t index = 0; index != size; ++index) add(digest(index));
}

void Hash::add(const uint8_t* bytes, uint8_t count) {
  for (; count; --count) add(*bytes++);
}

MYSQL_DIRECT_NOINLINE void Hash::add_text(const char* text) {
  while (*text) add(static_cast<uint8_t>(*text++));
}

// On AVR the count of bits holds 8 KB, more than any password or key that fits the board.
MYSQL_DIRECT_NOINLINE void Hash::finish() {
  const size_t bits = length * 8;
  add(0x80);
  for (uint8_t zeros = (0 - length - kLengthFieldSize) % kBlockSize + kLengthFieldSize - sizeof bits; zeros; --zeros)
    add(0);
  for (uint8_t remaining = sizeof bits; remaining--;) add(static_cast<uint8_t>(bits >> 8 * remaining));
  length = 0;
}

}  // namespace mysql_direct
