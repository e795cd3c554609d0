// The two helpers that ESP32_MySQL offers to sketches. The library itself uses neither.
#pragma once

#include "../crypto/hash.h"

#define SHA256_HASH_SIZE 32

class ESP32_MySQL_SHA256 {
 public:
  ESP32_MySQL_SHA256() { hash_.begin(mysql_direct::compress_sha256); }

  void update(const uint8_t* bytes, size_t size) {
    while (size--) hash_.add(*bytes++);
  }
  void final(uint8_t* digest) {
    hash_.finish();
    for (uint8_t index = 0; index < SHA256_HASH_SIZE; ++index) digest[index] = hash_.digest(index);
  }

 private:
  mysql_direct::Hash hash_;
};

// AES-256 (FIPS 197) in ECB mode, which shows equal blocks as equal. It is here for sketches that already use it.
class ESP32_MySQL_AES {
 public:
  void init(const uint8_t* key) {
    memcpy(keys_, key, kKeySize);
    uint8_t constant = 1;
    for (size_t index = kKeySize; index < sizeof keys_; ++index) {
      const size_t key_offset = index % kKeySize;
      uint8_t value = keys_[key_offset < 4 ? index - key_offset - 4 + (key_offset + 1) % 4 : index - 4];
      if (key_offset % kBlockSize < 4) value = substitute(value);
      if (key_offset == 0) value ^= constant, constant = multiply_by_x(constant);
      keys_[index] = keys_[index - kKeySize] ^ value;
    }
  }

  // Padded as in PKCS #7, and in lower-case hex.
  String encrypt(const uint8_t* bytes, size_t size) const {
    String hex;
    const uint8_t padding = static_cast<uint8_t>(kBlockSize - size % kBlockSize);
    for (size_t start = 0; start <= size; start += kBlockSize) {
      uint8_t block[kBlockSize];
      for (size_t index = 0; index < kBlockSize; ++index)
        block[index] = start + index < size ? bytes[start + index] : padding;
      encrypt_block(block);
      for (size_t index = 0; index < 2 * kBlockSize; ++index)
        hex += "0123456789abcdef"[block[index / 2] >> (index % 2 ? 0 : 4) & 15];
    }
    return hex;
  }

 private:
  static constexpr size_t kKeySize = 32, kBlockSize = 16, kRounds = 14;

  static uint8_t multiply_by_x(uint8_t value) { return static_cast<uint8_t>(value << 1 ^ (value >> 7) * 0x1B); }

  static uint8_t multiply(uint8_t a, uint8_t b) {
    uint8_t product = 0;
    for (uint8_t bit = 0; bit < 8; ++bit, a = multiply_by_x(a)) product ^= static_cast<uint8_t>((b >> bit & 1) * a);
    return product;
  }

  // The inverse, which is the 254th power, and then the affine map.
  static uint8_t substitute(uint8_t value) {
    uint8_t inverse = 1;
    for (uint8_t bit = 1; bit < 8; ++bit) inverse = multiply(inverse, value = multiply(value, value));
    const unsigned spread = inverse ^ inverse << 1 ^ inverse << 2 ^ inverse << 3 ^ inverse << 4;
    return static_cast<uint8_t>(spread ^ spread >> 8 ^ 0x63);
  }

  void encrypt_block(uint8_t* block) const {
    for (size_t index = 0; index < kBlockSize; ++index) block[index] ^= keys_[index];
    for (size_t round = 1; round <= kRounds; ++round) {
      uint8_t shifted[kBlockSize];
      for (size_t index = 0; index < kBlockSize; ++index) shifted[index] = substitute(block[index * 5 % kBlockSize]);
      for (size_t index = 0; index < kBlockSize; ++index) {
        const uint8_t* const column = shifted + index / 4 * 4;
        const uint8_t next = column[(index + 1) % 4];
        const uint8_t mixed =
            multiply_by_x(shifted[index] ^ next) ^ next ^ column[(index + 2) % 4] ^ column[(index + 3) % 4];
        block[index] = (round < kRounds ? mixed : shifted[index]) ^ keys_[round * kBlockSize + index];
      }
    }
  }

  uint8_t keys_[(kRounds + 1) * kBlockSize] = {};
};
