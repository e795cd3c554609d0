#pragma once

#include "handshake.h"

namespace mysql_direct {
namespace {

// Capability flags, by their byte.
constexpr uint8_t kLongPassword = 0x01, kLongFlag = 0x04, kConnectWithDatabase = 0x08;
constexpr uint8_t kProtocol41 = 0x02, kInteractive = 0x04, kTransactions = 0x20, kSecureConnection = 0x80;
constexpr uint8_t kMultiStatements = 0x01, kMultiResults = 0x02, kPluginAuth = 0x08;

constexpr uint8_t kCapabilitiesSize = 32;

// H(password) XOR H(nonce and H(H(password))). With SHA-1 the nonce comes first, with SHA-256 last.
// `auth_response` starts as zeros.
uint8_t compute_scramble(Session& session, CompressFunction compress_block, uint8_t* auth_response) {
  if (!*session.login.password) return 0;
  const bool is_sha1 = compress_block == compress_sha1;
  const uint8_t size = is_sha1 ? kSha1Size : kSha256Size;
  Hash& hash = session.get_scratch().hash;
  hash.begin(compress_block);
  hash.add_text(session.login.password);
  hash.finish();
  hash.xor_digest_into(auth_response, size);

  hash.add_previous_digest(size);
  hash.finish();
  if (is_sha1) hash.add(session.login.nonce, kNonceSize);
  hash.add_previous_digest(size);
  if (!is_sha1) hash.add(session.login.nonce, kNonceSize);
  hash.finish();
  hash.xor_digest_into(auth_response, size);
  return size;
}

}  // namespace

MYSQL_DIRECT_NOINLINE void put_terminated(Session& session, Text text) {
  session.put_text(text);
  session.put(0);
}

// Four bytes of flags, four of the largest packet's size, the character set, and filler.
MYSQL_DIRECT_NOINLINE void put_capabilities(Session& session) {
  uint8_t* const bytes = session.put_leading_zeros(kCapabilitiesSize);
  bytes[0] = kLongPassword | kLongFlag | (session.login.names.database ? kConnectWithDatabase : 0);
  bytes[1] = kProtocol41 | kInteractive | kTransactions | kSecureConnection | (session.secure ? kSsl : 0);
  bytes[2] = kMultiStatements | kMultiResults | kPluginAuth;
  bytes[7] = 1;  // 16 MB.
  bytes[8] = session.collation;
}

bool read_plugin_switch(Session& session, const char* plugin_name) {
  for (uint8_t character = 1; character;) {
    character = pgm_read_byte(plugin_name++);
    if (session.peek() != character) return false;
    session.read_byte();
  }
  session.read(session.login.nonce, kNonceSize);
  return true;
}

MYSQL_DIRECT_NOINLINE uint8_t send_auth_response(Session& session, CompressFunction compress_block,
                                                 const char* plugin_name) {
  session.skip_packet();
  if (!session.is_open()) return kErrorMarker;
#ifndef __AVR__
  session.used_sha2 = compress_block != compress_sha1;
#endif
  uint8_t auth_response[kSha256Size] = {};
  const uint8_t size = compute_scramble(session, compress_block, auth_response);
  session.begin_packet();
  do {
    if (plugin_name) {
      put_capabilities(session);
      put_terminated(session, session.login.names.user);
      session.put(size);
    }
    for (uint8_t index = 0; index < size; ++index) session.put(auth_response[index]);
    if (plugin_name) {
      if (session.login.names.database) put_terminated(session, session.login.names.database);
      put_terminated(session, as_flash(plugin_name));
    }
  } while (session.end_packet() == Session::kWriteAgain);
  return session.read_next_packet();
}

}  // namespace mysql_direct
