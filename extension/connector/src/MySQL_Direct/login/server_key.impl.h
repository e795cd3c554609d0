// The key is PEM: base64 of a DER SubjectPublicKeyInfo (RFC 7468, RFC 5280). It is decoded as it arrives.
#pragma once

#include "encrypted_password.h"
#include "server_key.h"

namespace mysql_direct {
namespace {

#ifdef __AVR__
MYSQL_DIRECT_DEFINE_ERROR(kUnusableKey, MYSQL_ERROR_SERVER_KEY,
                          "The server needs a 2048-bit RSA key with exponent 65537");
#else
MYSQL_DIRECT_DEFINE_ERROR(kUnusableKey, MYSQL_ERROR_SERVER_KEY,
                          "The server needs an RSA key of 2048 to 4096 bits with exponent 65537");
#endif
MYSQL_DIRECT_DEFINE_ERROR(kKeyMismatch, MYSQL_ERROR_KEY_MISMATCH,
                          "The server's key is not the pinned one. No password sent");

constexpr uint8_t kInteger = 0x02, kBitString = 0x03, kSequence = 0x30;
const uint8_t kExponent[] PROGMEM = {kInteger, 3, 0x01, 0x00, 0x01};

uint8_t decode_base64_character(uint8_t character) {
  if (character >= 'a') return static_cast<uint8_t>(character - 'a' + 26);
  if (character >= 'A') return static_cast<uint8_t>(character - 'A');
  if (character >= '0') return static_cast<uint8_t>(character - '0' + 52);
  return character == '+' ? 62 : 63;
}

class DerReader {
 public:
  DerReader(Session& session, Hash& hash) : session_(session), hash_(hash) { hash_.begin(compress_sha256); }

  MYSQL_DIRECT_NOINLINE uint8_t consume() {
    while (bit_count_ < 8) {
      if (session_.remaining() == 0) {
        session_.fail(kUnusableKey);
        return 0;
      }
      const uint8_t character = session_.read_byte();
      if (character <= ' ') continue;
      bits_ = static_cast<uint16_t>(bits_ << 6 | decode_base64_character(character));
      bit_count_ += 6;
    }
    bit_count_ -= 8;
    const uint8_t value = static_cast<uint8_t>(bits_ >> bit_count_);
    hash_.add(value);
    return value;
  }

  MYSQL_DIRECT_NOINLINE void expect(uint8_t value) {
    if (consume() != value) session_.fail(kUnusableKey);
  }

  // Returns the length of the content.
  MYSQL_DIRECT_NOINLINE uint16_t enter(uint8_t tag) {
    expect(tag);
    const uint8_t first = consume();
    if (first < 0x80) return first;
    uint16_t length = 0;
    for (uint8_t count = first & 0x7F; count; --count) length = static_cast<uint16_t>(length << 8 | consume());
    return length;
  }

  bool has_fingerprint(Text hex) {
    hash_.finish();
    for (uint8_t index = 0; index < 2 * kSha256Size; ++index) {
      const uint8_t digest_byte = hash_.digest(index / 2);
      const uint8_t digit = index % 2 ? digest_byte & 0x0F : digest_byte >> 4;
      const char character = hex.consume();
      if (digit < 10 ? character != '0' + digit : (character | 0x20) != 'a' + digit - 10) return false;
    }
    return hex.consume() == '\0';
  }

 private:
  Session& session_;
  Hash& hash_;
  uint16_t bits_ = 0;
  uint8_t bit_count_ = 0;
};

}  // namespace

MYSQL_DIRECT_NOINLINE size_t read_server_key(Session& session, uint8_t* modulus, Hash& hash) {
  session.expect(session.read_next_packet(), kAuthMoreDataMarker);
  while (session.remaining() && session.read_byte() != '\n') continue;  // -----BEGIN PUBLIC KEY-----

  DerReader der(session, hash);
  der.enter(kSequence);
  for (uint16_t algorithm = der.enter(kSequence); algorithm && session.is_open(); --algorithm) der.consume();
  der.enter(kBitString);
  der.expect(0);
  der.enter(kSequence);

  // A zero in front keeps the integer positive.
  size_t size = der.enter(kInteger);
  uint8_t top = der.consume();
  if (top == 0) {
    top = der.consume();
    --size;
  }
  if (top == 0 || size < kMinKeyBytes || size > kMaxKeyBytes) return session.fail(kUnusableKey), 0;
  uint8_t* digit = modulus + size;
  for (*--digit = top; digit != modulus;) *--digit = der.consume();
  if (*modulus % 2 == 0) session.fail(kUnusableKey);
  for (const uint8_t& expected : kExponent) der.expect(pgm_read_byte(&expected));

  const char* const pin = static_cast<const char*>(session.server_key);
  if (pin && !der.has_fingerprint(as_flash(pin))) session.fail(kKeyMismatch);
  session.skip_packet();
  return size;
}

}  // namespace mysql_direct
