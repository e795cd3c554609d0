// SHA-1 and SHA-256 (FIPS 180-4), which share everything but the compression function.
#pragma once

#include <Arduino.h>

namespace mysql_direct {

constexpr uint8_t kNonceSize = 20;
constexpr uint8_t kSha1Size = 20;
constexpr uint8_t kSha256Size = 32;

struct Hash;
typedef void (*CompressFunction)(Hash& hash);
void compress_sha1(Hash& hash);
void compress_sha256(Hash& hash);

struct Hash {
  static constexpr uint8_t kBlockSize = 64;

  void begin(CompressFunction function) {
    compress_block = function;
    length = 0;
  }
  void add(uint8_t value);
  void add(const uint8_t* bytes, uint8_t count);
  void add_text(const char* text);
  void add_previous_digest(uint8_t size);
  // Completes the digest and starts the next message. The digest stays valid until that fills a block, so it may be
  // part of it.
  void finish();
  uint8_t digest(uint8_t index) const { return reinterpret_cast<const uint8_t*>(state)[index ^ 3]; }
  void xor_digest_into(uint8_t* bytes, uint8_t size) const;

  // For the compression functions.
  bool is_first_block() const { return length == kBlockSize; }

  CompressFunction compress_block;
  size_t length;
  // SHA-256 has eight words. SHA-1 has five, and works in five more.
  uint32_t state[10];
  uint32_t block[16];
};

// The login's scratch memory, which overlays the packet buffer.
struct Scratch {
  Hash hash;
  uint8_t digest[kSha1Size];
};

// Runs SHA-1's 80 steps over the block, on the working words alone.
void run_sha1_steps(Hash& hash);

void add_words(uint32_t* sums, const uint32_t* words, uint8_t count);

}  // namespace mysql_direct
