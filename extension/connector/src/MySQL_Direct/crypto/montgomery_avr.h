// montgomery.h in assembly, for 256-digit numbers: an 8-bit counter wraps exactly once. The tests compare the two.
#pragma once

#include "modulus.h"

// The next digit of the modulus, which Z points to. It needs the operand `flash`.
#define MYSQL_DIRECT_NEXT_OF_N(target) ".if %[flash] \n lpm " target ", Z+ \n .else \n ld " target ", Z+ \n .endif \n"

#define MYSQL_DIRECT_ADD_PRODUCT(load) \
  load " r0, Z+ \n ld r1, -X \n mul r0, r1 \n add %[s0], r0 \n adc %[s1], r1 \n adc %[s2], %[zero] \n"
// A subroutine of square(): adds `count` products to s2 to s0, four in a round.
#define MYSQL_DIRECT_ADD_PRODUCTS(load) \
  "lsr %[count] \n brcc 81f \n" MYSQL_DIRECT_ADD_PRODUCT(load)        \
  "81: lsr %[count] \n inc %[count] \n brcs 83f \n rjmp 84f \n"       \
  "82: .rept 2 \n" MYSQL_DIRECT_ADD_PRODUCT(load) ".endr \n"          \
  "83: .rept 2 \n" MYSQL_DIRECT_ADD_PRODUCT(load) ".endr \n"          \
  "84: dec %[count] \n brne 82b \n ret \n"

namespace mysql_direct {

// clang-format off

static_assert(kMinKeyBytes == 256 && kMaxKeyBytes == 256, "The loops below count to 256.");

template <bool kInFlash>
MYSQL_DIRECT_NOINLINE void reduce(uint8_t* number, uint8_t overflow, Modulus<kInFlash> n) {
  if (!overflow) {
    uint8_t top = 255;
    while (top && number[top] == n[top]) --top;
    if (number[top] < n[top]) return;
  }
  const uint8_t* digit = n.digits;
  uint8_t count = 128, own;
  asm volatile(
      "clc \n 1: .rept 2 \n ld %[own], X \n" MYSQL_DIRECT_NEXT_OF_N("r0")
      "sbc %[own], r0 \n st X+, %[own] \n .endr \n dec %[count] \n brne 1b"
      : "+x"(number), "+z"(digit), [count] "+r"(count), [own] "=&r"(own)
      : [flash] "n"(kInFlash)
      : "memory");
}

MYSQL_DIRECT_INLINE inline uint8_t double_number(uint8_t* number, size_t) {
  uint8_t count = 64;
  asm volatile(
      "clc \n 1: .rept 4 \n ld r0, Z \n rol r0 \n st Z+, r0 \n .endr \n dec %[count] \n brne 1b \n rol %[count]"
      : "+z"(number), [count] "+r"(count)
      :
      : "memory");
  return count;
}

template <bool kInFlash>
MYSQL_DIRECT_NOINLINE uint8_t square(uint8_t* a, uint8_t* q, Modulus<kInFlash> n) {
  uint8_t s0, s1, s2, s3, k, count, kept, zero;
  asm volatile(
      // s3 to s0 are the sum. T is clear in the columns k = 0 to 255, and set in the columns 256 + k.
      "clt \n clr %[k] \n clr %[zero] \n clr %[s0] \n clr %[s1] \n clr %[s2] \n"
      // Z goes up from the column's first digit of a, and X down from its last. Half of them make a product.
      "1: movw r30, %[a] \n movw r26, %[a] \n rcall 7f \n"
      "mov %[count], %[kept] \n lsr %[count] \n brts 3f \n adc %[count], %[zero] \n"
      // Halving the sum before the products, and doubling it after, doubles them.
      "3: clr %[s3] \n lsr %[s2] \n ror %[s1] \n ror %[s0] \n ror %[s3] \n rcall 8f \n"
      "lsl %[s3] \n rol %[s0] \n rol %[s1] \n rol %[s2] \n rol %[s3] \n"
      // An even column has a digit in its middle.
      "sbrc %[k], 0 \n rjmp 4f \n ld r0, Z \n mul r0, r0 \n rcall 6f \n"
      // The products of q and n add less than 0xFF0000, so s2 is smaller after them just if it overflowed.
      "4: movw r30, %[n] \n movw r26, %[q] \n rcall 7f \n mov %[count], %[kept] \n"
      "brts 41f \n adiw r30, 1 \n sbiw r26, 1 \n"
      "41: mov %[kept], %[s2] \n .if %[flash] \n rcall 9f \n .else \n rcall 8f \n .endif \n"
      "cp %[s2], %[kept] \n adc %[s3], %[zero] \n"
      // The column ends with a digit of the result, or with one of q.
      "movw r26, %[a] \n mov %[kept], %[s0] \n brts 5f \n"
      "movw r26, %[q] \n mul %[s0], %[inverse] \n mov %[kept], r0 \n movw r30, %[n] \n" MYSQL_DIRECT_NEXT_OF_N("r0")
      "mul r0, %[kept] \n rcall 6f \n"
      "5: add r26, %[k] \n adc r27, %[zero] \n st X, %[kept] \n"
      "mov %[s0], %[s1] \n mov %[s1], %[s2] \n mov %[s2], %[s3] \n"
      "inc %[k] \n brne 1b \n brts 51f \n set \n rjmp 1b \n 51: rjmp 10f \n"
      // Subroutine: adds a product to the sum.
      "6: add %[s0], r0 \n adc %[s1], r1 \n adc %[s2], %[zero] \n adc %[s3], %[zero] \n ret \n"
      // Subroutine: moves Z to the column's first digit and X behind its last. `kept` is their number; less one
      // while T is clear.
      "7: mov %[kept], %[k] \n sec \n brts 71f \n adc r26, %[k] \n adc r27, %[zero] \n ret \n"
      "71: adc r30, %[k] \n adc r31, %[zero] \n inc r27 \n com %[kept] \n ret \n"
      "8:" MYSQL_DIRECT_ADD_PRODUCTS("ld")
      ".if %[flash] \n 9:" MYSQL_DIRECT_ADD_PRODUCTS("lpm") ".endif \n"
      "10: clr r1"
      : [s0] "=&r"(s0), [s1] "=&r"(s1), [s2] "=&r"(s2), [s3] "=&r"(s3), [k] "=&r"(k), [count] "=&r"(count),
        [kept] "=&r"(kept), [zero] "=&r"(zero)
      : [a] "r"(a), [q] "r"(q), [n] "r"(n.digits), [inverse] "r"(n.inverse()), [flash] "n"(kInFlash)
      : "r26", "r27", "r30", "r31", "memory");
  return s0;
}

template <bool kInFlash>
MYSQL_DIRECT_NOINLINE uint8_t add_row(uint8_t* sum, const uint8_t* a, Modulus<kInFlash> n, Row row) {
  const uint8_t q = static_cast<uint8_t>(static_cast<uint8_t>(sum[0] + row.factor * a[0]) * n.inverse());
  const uint8_t* digit = n.digits;
  uint8_t count, low, middle, high;
  asm volatile(
      // Each digit is stored one index lower, and the first, which is 0, not at all.
      "clr %[count] \n clr %[low] \n clr %[middle] \n clt \n"
      "1: clr %[high] \n ld r0, Y \n add %[low], r0 \n adc %[middle], %[high] \n"
      "ld r0, X+ \n mul r0, %[factor] \n add %[low], r0 \n adc %[middle], r1 \n rol %[high] \n"
      MYSQL_DIRECT_NEXT_OF_N("r0")
      "mul r0, %[q] \n add %[low], r0 \n adc %[middle], r1 \n clr r1 \n adc %[high], r1 \n"
      "brtc 2f \n st -Y, %[low] \n adiw r28, 1 \n 2: set \n adiw r28, 1 \n"
      "mov %[low], %[middle] \n mov %[middle], %[high] \n dec %[count] \n brne 1b \n"
      "add %[low], %[overflow] \n adc %[middle], r1 \n st -Y, %[low]"
      : "+x"(a), "+y"(sum), "+z"(digit), [count] "=&r"(count), [low] "=&r"(low), [middle] "=&r"(middle), [high] "=&r"(high)
      : [factor] "r"(row.factor), [q] "r"(q), [overflow] "r"(row.overflow), [flash] "n"(kInFlash)
      : "memory");
  return middle;
}

// clang-format on

}  // namespace mysql_direct
