// These frames are part of the peak stack, so code that needs registers is in separate functions.
#pragma once

#include "../crypto/rsa.h"
#include "encrypted_password.h"
#include "login.h"
#include "oaep.h"
#include "server_key.h"

namespace mysql_direct {
namespace {

MYSQL_DIRECT_DEFINE_ERROR(kPasswordTooLong, MYSQL_ERROR_SERVER_KEY,
                          "The password is too long for the server's RSA key");
MYSQL_DIRECT_DEFINE_ERROR(kDamagedKey, MYSQL_ERROR_SERVER_KEY, "The sketch's key is damaged. Run Test Connection");

constexpr uint8_t kRequestKey = 0x02;

MYSQL_DIRECT_NOINLINE bool pad_password(Session& session, uint8_t* number, KeySized key) {
  if (strlen(session.login.password) + 1 + PaddedPassword::kOverhead > key.size()) session.fail(kPasswordTooLong);
  if (!session.is_open()) return false;
  PaddedPassword(session, key.size()).write(number);
  return true;
}

MYSQL_DIRECT_NOINLINE void send_number(Session& session, const uint8_t* number, KeySized key) {
  session.begin_packet();
  do {
    for (const uint8_t* digit = number + key.size(); digit != number;) session.put(*--digit);
  } while (session.end_packet() == Session::kWriteAgain);
}

template <bool kInFlash>
MYSQL_DIRECT_INLINE inline void send_encrypted(Session& session, uint8_t* number, Modulus<kInFlash> n) {
  if (!pad_password(session, number, n)) return;
  rsa_encrypt(number, n, PaddedPassword(session, n.size()));
  send_number(session, number, n);
}

MYSQL_DIRECT_NOINLINE size_t check_stored_key(Session& session) {
  const uint8_t* const key = static_cast<const uint8_t*>(session.server_key);
  const size_t size = pgm_read_byte(key + 1) | static_cast<size_t>(pgm_read_byte(key + 2)) << 8;
  if (pgm_read_byte(key) != kKeyFormat || size < kMinKeyBytes || size > kMaxKeyBytes ||
      pgm_read_byte(key + kKeyHeaderSize) % 2 == 0 || pgm_read_byte(key + kKeyHeaderSize + size - 1) == 0) {
    session.fail(kDamagedKey);
  }
  return size;
}

}  // namespace

MYSQL_DIRECT_NOINLINE void encrypt_for_fetched_key(Session& session) {
  uint8_t modulus[kMaxKeyBytes];
  union {
    Hash fingerprint;
    uint8_t number[kMaxKeyBytes];
  };
  session.send_byte(kRequestKey);
  const size_t size = read_server_key(session, modulus, fingerprint);
  send_encrypted(session, number, Modulus<false>(modulus, size));
}

MYSQL_DIRECT_NOINLINE void encrypt_for_stored_key(Session& session) {
  uint8_t number[kMaxKeyBytes];
  const size_t size = check_stored_key(session);
  send_encrypted(session, number,
                 Modulus<true>(static_cast<const uint8_t*>(session.server_key) + kKeyHeaderSize, size));
}

}  // namespace mysql_direct
