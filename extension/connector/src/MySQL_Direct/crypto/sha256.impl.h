#pragma once

#include "../platform/flash.h"
#include "hash.h"
#include "rotate.h"

namespace mysql_direct {
namespace {

const uint32_t kSha256InitialState[] PROGMEM = {0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A,
                                                0x510E527F, 0x9B05688C, 0x1F83D9AB, 0x5BE0CD19};

const uint32_t kStepConstants[] PROGMEM = {
    0x428A2F98, 0x71374491, 0xB5C0FBCF, 0xE9B5DBA5, 0x3956C25B, 0x59F111F1, 0x923F82A4, 0xAB1C5ED5,
    0xD807AA98, 0x12835B01, 0x243185BE, 0x550C7DC3, 0x72BE5D74, 0x80DEB1FE, 0x9BDC06A7, 0xC19BF174,
    0xE49B69C1, 0xEFBE4786, 0x0FC19DC6, 0x240CA1CC, 0x2DE92C6F, 0x4A7484AA, 0x5CB0A9DC, 0x76F988DA,
    0x983E5152, 0xA831C66D, 0xB00327C8, 0xBF597FC7, 0xC6E00BF3, 0xD5A79147, 0x06CA6351, 0x14292967,
    0x27B70A85, 0x2E1B2138, 0x4D2C6DFC, 0x53380D13, 0x650A7354, 0x766A0ABB, 0x81C2C92E, 0x92722C85,
    0xA2BFE8A1, 0xA81A664B, 0xC24B8B70, 0xC76C51A3, 0xD192E819, 0xD6990624, 0xF40E3585, 0x106AA070,
    0x19A4C116, 0x1E376C08, 0x2748774C, 0x34B0BCB5, 0x391C0CB3, 0x4ED8AA4A, 0x5B9CCA4F, 0x682E6FF3,
    0x748F82EE, 0x78A5636F, 0x84C87814, 0x8CC70208, 0x90BEFFFA, 0xA4506CEB, 0xBEF9A3F7, 0xC67178F2};

// FIPS 180's four sigma functions XOR three rotations. In the small two, the last is a shift: the bits that it would
// have brought in at the top are masked off.
struct Sigma {
  uint8_t left_rotations[3];
  uint32_t last_mask;
};
const Sigma kBigSigma0 PROGMEM = {{32 - 2, 32 - 13, 32 - 22}, 0xFFFFFFFF};
const Sigma kBigSigma1 PROGMEM = {{32 - 6, 32 - 11, 32 - 25}, 0xFFFFFFFF};
const Sigma kSmallSigma0 PROGMEM = {{32 - 7, 32 - 18, 32 - 3}, 0xFFFFFFFF >> 3};
const Sigma kSmallSigma1 PROGMEM = {{32 - 17, 32 - 19, 32 - 10}, 0xFFFFFFFF >> 10};

MYSQL_DIRECT_NOINLINE void add_word(uint32_t& sum, const uint32_t& term) { sum += term; }

MYSQL_DIRECT_NOINLINE void add_sigma(uint32_t& sum, const uint32_t& value, const Sigma& sigma) {
  uint32_t result = pgm_read_dword(&sigma.last_mask);
  for (uint8_t index = 3; index--;) {
    const uint32_t rotated = rotate_left(value, pgm_read_byte(sigma.left_rotations + index));
    result = index == 2 ? result & rotated : result ^ rotated;
  }
  sum += result;
}

// Choice of the three words at `words`, or their majority.
MYSQL_DIRECT_NOINLINE void add_choice_or_majority(uint32_t& sum, const uint32_t* words, bool majority) {
  uint32_t result;
  const uint8_t* x = reinterpret_cast<const uint8_t*>(words);
  for (uint8_t index = 0; index < 4; ++index, ++x) {
    reinterpret_cast<uint8_t*>(&result)[index] = x[8] ^ ((majority ? x[0] ^ x[8] : x[0]) & (x[4] ^ x[8]));
  }
  add_word(sum, result);
}

MYSQL_DIRECT_NOINLINE uint32_t& get_schedule_word(Hash& hash, uint8_t step) { return hash.block[step % 16]; }

}  // namespace

void compress_sha256(Hash& hash) {
  if (hash.is_first_block()) memcpy_P(hash.state, kSha256InitialState, sizeof kSha256InitialState);
  // The words a to h are v[1] to v[8]. v[0] takes the next a.
  uint32_t v[9];
  memcpy(v + 1, hash.state, kSha256Size);
  for (uint8_t step = 0; step < 64; ++step) {
    uint32_t& w = get_schedule_word(hash, step);
    v[0] = pgm_read_dword(kStepConstants + step);
    add_word(v[0], w);
    add_word(v[0], v[8]);
    add_sigma(v[0], v[5], kBigSigma1);
    add_choice_or_majority(v[0], v + 5, false);
    add_word(v[4], v[0]);
    add_sigma(v[0], v[1], kBigSigma0);
    add_choice_or_majority(v[0], v + 1, true);
    memmove(v + 1, v, 8 * sizeof *v);
    if (step >= 48) continue;
    add_sigma(w, get_schedule_word(hash, step + 1), kSmallSigma0);
    add_sigma(w, get_schedule_word(hash, step + 14), kSmallSigma1);
    add_word(w, get_schedule_word(hash, step + 9));
  }
  add_words(hash.state, v + 1, 8);
}

}  // namespace mysql_direct
