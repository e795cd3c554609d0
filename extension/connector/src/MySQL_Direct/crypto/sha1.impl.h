#pragma once

#include "../platform/flash.h"
#include "hash.h"
#include "rotate.h"

namespace mysql_direct {
namespace {

const uint32_t kSha1InitialState[] PROGMEM = {0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476, 0xC3D2E1F0};

const uint32_t kSha1RoundConstants[] PROGMEM = {0x5A827999, 0x6ED9EBA1, 0x8F1BBCDC, 0xCA62C1D6};

constexpr uint8_t kSha1Words = 5;

// step / 20, without a division.
uint8_t get_round(uint8_t step) { return static_cast<uint8_t>(step / 4 * 52 >> 8); }

// One of the 80 steps, on the words a to e. It also replaces word `step` of the block by word `step + 16` of the
// schedule.
#ifdef __AVR_HAVE_MUL__

// avr-gcc makes much larger and slower code of the version below. This one works
// through the words a byte at a time, lowest first, and keeps a carry for the sum and for each rotation.
MYSQL_DIRECT_NOINLINE void run_sha1_step(Hash& hash, uint8_t step) {
  uint32_t* v = hash.state + kSha1Words;
  uint32_t* const block = hash.block;
  const uint8_t round = get_round(step);
  uint32_t k = pgm_read_dword(kSha1RoundConstants + round);
  uint8_t at = static_cast<uint8_t>(step * 4);
  uint8_t sum, high, a_carry, w_carry, x, y, z;
  asm volatile(
      // a_carry = the five bits that rotating a brings in at the bottom.
      "ldd %[a_carry], Z+3 \n lsr %[a_carry] \n lsr %[a_carry] \n lsr %[a_carry] \n"
      "clr %[high] \n clr %[w_carry] \n"
      // x = b, y = c, z = d. Each word moves down by one, and e starts the sum.
      "1: ldd %[x], Z+4 \n ldd %[y], Z+8 \n ldd %[z], Z+12 \n ldd %[sum], Z+16 \n"
      "std Z+8, %[x] \n std Z+12, %[y] \n std Z+16, %[z] \n"
      "add %[sum], %[high] \n clr %[high] \n adc %[high], r1 \n"
      // Round 0: d ^ (b & (c ^ d)). Rounds 1 and 3: b ^ c ^ d. Round 2: d ^ ((b ^ d) & (c ^ d)).
      "eor %[y], %[z] \n sbrc %[round], 0 \n rjmp 2f \n"
      "sbrc %[round], 1 \n eor %[x], %[z] \n and %[x], %[y] \n mov %[y], %[z] \n"
      "2: eor %[x], %[y] \n"
      "add %[sum], %[x] \n adc %[high], r1 \n"
      // The constant's next byte.
      "mov %[x], %A[k] \n mov %A[k], %B[k] \n mov %B[k], %C[k] \n mov %C[k], %D[k] \n"
      "add %[sum], %[x] \n adc %[high], r1 \n"
      // a, rotated left by five.
      "ld %[x], Z \n std Z+4, %[x] \n ldi %[y], 32 \n mul %[x], %[y] \n"
      "mov %[x], r0 \n or %[x], %[a_carry] \n mov %[a_carry], r1 \n clr r1 \n"
      "add %[sum], %[x] \n adc %[high], r1 \n"
      // z = the XOR of the words at offsets 2, 8, 13 and 0. The last is added to the sum, and replaced by z, shifted.
      "clr %[z] \n subi %[at], -8 \n rcall 4f \n subi %[at], -24 \n rcall 4f \n"
      "subi %[at], -20 \n rcall 4f \n subi %[at], -12 \n rcall 4f \n"
      "add %[sum], %[x] \n adc %[high], r1 \n"
      "lsr %[w_carry] \n rol %[z] \n rol %[w_carry] \n st X+, %[z] \n"
      "st Z+, %[sum] \n inc %[at] \n mov %[x], %[at] \n andi %[x], 3 \n brne 1b \n"
      // The bit that left the schedule's word comes in at its bottom.
      "sbiw r26, 4 \n ld %[x], X \n or %[x], %[w_carry] \n st X, %[x] \n"
      // c is rotated right by two: y, still 32, counts the passes.
      "3: ldd %[x], Z+4 \n lsr %[x] \n"
      "ldd %[x], Z+7 \n ror %[x] \n std Z+7, %[x] \n ldd %[x], Z+6 \n ror %[x] \n std Z+6, %[x] \n"
      "ldd %[x], Z+5 \n ror %[x] \n std Z+5, %[x] \n ldd %[x], Z+4 \n ror %[x] \n std Z+4, %[x] \n"
      "subi %[y], 16 \n brne 3b \n rjmp 5f \n"
      // Subroutine: X = block + at % 64, x = the byte there, z ^= x.
      "4: andi %[at], 63 \n movw r26, %[block] \n add r26, %[at] \n adc r27, r1 \n"
      "ld %[x], X \n eor %[z], %[x] \n ret \n"
      "5:"
      : "+z"(v), [k] "+r"(k), [at] "+d"(at), [sum] "=&r"(sum), [high] "=&r"(high), [a_carry] "=&r"(a_carry),
        [w_carry] "=&r"(w_carry), [x] "=&d"(x), [y] "=&d"(y), [z] "=&r"(z)
      : [block] "r"(block), [round] "r"(round)
      : "r26", "r27", "memory");
}

#else

void run_sha1_step(Hash& hash, uint8_t step) {
  uint32_t* const v = hash.state + kSha1Words;
  uint32_t* const block = hash.block;
  const uint8_t round = get_round(step);
  const uint32_t b = v[1], c = v[2], d = v[3];
  const uint32_t mixed = round % 2 ? b ^ c ^ d : d ^ ((round == 0 ? b : b ^ d) & (c ^ d));
  uint32_t& current_word = block[step % 16];
  const uint32_t sum = rotate_left(v[0], 5) + mixed + v[4] + current_word + pgm_read_dword(kSha1RoundConstants + round);
  current_word =
      rotate_left(current_word ^ block[(step + 2) % 16] ^ block[(step + 8) % 16] ^ block[(step + 13) % 16], 1);
  v[4] = d;
  v[3] = c;
  v[2] = rotate_left(b, 30);
  v[1] = v[0];
  v[0] = sum;
}

#endif

}  // namespace

void run_sha1_steps(Hash& hash) {
  for (uint8_t step = 0; step < 80; ++step) run_sha1_step(hash, step);
}

void compress_sha1(Hash& hash) {
  if (hash.is_first_block()) memcpy_P(hash.state, kSha1InitialState, sizeof kSha1InitialState);
  memcpy(hash.state + kSha1Words, hash.state, kSha1Size);
  run_sha1_steps(hash);
  add_words(hash.state, hash.state + kSha1Words, kSha1Words);
}

}  // namespace mysql_direct
