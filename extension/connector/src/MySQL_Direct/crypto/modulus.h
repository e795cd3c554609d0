// Numbers are bytes, the lowest first, as many as the key has.
#pragma once

#include "../platform/board.h"
#include "../platform/flash.h"

namespace mysql_direct {

#ifdef __AVR__

typedef uint8_t KeyIndex;

// AVR supports one key size, so this base class is empty and takes no register or stack.
struct KeySized {
  explicit KeySized(size_t) {}
  static constexpr size_t size() { return kMaxKeyBytes; }
};

#else

typedef size_t KeyIndex;

class KeySized {
 public:
  explicit KeySized(size_t digits) : size_(digits) {}
  size_t size() const { return size_; }

 private:
  size_t size_;
};

#endif

// One argument, because AVR has only four pairs of registers for arguments that it need not save.
struct Row {
  uint8_t factor;
  uint8_t overflow;
};

// An RSA modulus, which is odd and has no leading zero.
template <bool kInFlash>
struct Modulus : KeySized {
  Modulus(const uint8_t* lowest, size_t count) : KeySized(count), digits(lowest) {}

  MYSQL_DIRECT_INLINE uint8_t operator[](size_t index) const {
    return kInFlash ? pgm_read_byte(digits + index) : digits[index];
  }
  // -1 / n mod 256.
  MYSQL_DIRECT_INLINE uint8_t inverse() const {
    const uint8_t lowest = (*this)[0];
    uint8_t candidate = 1;
    while (static_cast<uint8_t>(candidate * lowest) != 0xFF) candidate += 2;
    return candidate;
  }

  const uint8_t* digits;
};

}  // namespace mysql_direct
