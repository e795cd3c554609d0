// RSAES-OAEP padding with SHA-1 and an empty label (RFC 8017, 7.1.1), of a password XORed with a nonce.
//
// RSA needs the padded message at its start and at its end. An Uno has no room to keep it, so it is computed twice.
#pragma once

#include "../crypto/modulus.h"
#include "../session/session.h"

namespace mysql_direct {

// The session's padded password, computed in the session's buffer. Passed by value, so that it stays in registers.
class PaddedPassword : KeySized {
 public:
  static constexpr size_t kOverhead = 2 * kSha1Size + 2;

  // `count` is at least kOverhead plus the password and its NUL.
  PaddedPassword(Session& session, size_t count) : KeySized(count), session_(session) {}

  void write(uint8_t* number) const;
  // Recomputes the output of write(): call both for each index, from 0. They are separate so that the hashing in seek()
  // is not nested in the frame of digit().
  void seek(KeyIndex index) const { seek(*this, index); }
  uint8_t digit(KeyIndex index) const { return digit(*this, index); }

 private:
  static void seek(PaddedPassword message, KeyIndex index);
  static uint8_t digit(PaddedPassword message, KeyIndex index);

  Session& session_;
};

}  // namespace mysql_direct
