// With R = 256^size, Montgomery's product of a and b is a * b / R mod n. So m * R stays in that form through 16
// squarings, and a last product with plain m both completes m^65537 and takes R away.
#pragma once

#ifdef __AVR_HAVE_MUL__
#include "montgomery_avr.h"
#else
#include "montgomery.h"
#endif

namespace mysql_direct {

constexpr uint8_t kSquarings = 16;

// Replaces `number`, which is below n, by its 65537th power mod n. `message` gives its digits once more, in order.
template <bool kInFlash, typename Message>
MYSQL_DIRECT_NOINLINE void rsa_encrypt(uint8_t* number, Modulus<kInFlash> n, Message message) {
  uint8_t work[kMaxKeyBytes];
  for (size_t bits = n.size() * 8; bits; --bits) {
    if (bits % 256 == 0) yield_cpu();
    reduce(number, double_number(number, n.size()), n);
  }
  for (uint8_t remaining = kSquarings; remaining; --remaining) {
    yield_cpu();
    reduce(number, square(number, work, n), n);
  }

  memset(work, 0, n.size());
  uint8_t overflow = 0;
  KeyIndex index = 0;
  do {
    message.seek(index);
    overflow = add_row(work, number, n, {message.digit(index), overflow});
  } while (++index != static_cast<KeyIndex>(n.size()));
  reduce(work, overflow, n);
  memcpy(number, work, n.size());
}

}  // namespace mysql_direct
