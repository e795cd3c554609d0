// The login with caching_sha2_password and mysql_native_password.
#pragma once

#include "encrypted_password.h"
#include "handshake.h"

namespace mysql_direct {
namespace {

// MySQL switches some unknown user names to another plugin, to hide which accounts exist.
MYSQL_DIRECT_DEFINE_ERROR(kUnsupportedPlugin, MYSQL_ERROR_AUTH_PLUGIN,
                          "Unknown user name? Else use caching_sha2_password or mysql_native_password");
MYSQL_DIRECT_DEFINE_ERROR(kNoKey, MYSQL_ERROR_KEY_MISMATCH, "A key is pinned, but this account's login uses none");
MYSQL_DIRECT_DEFINE_ERROR(kUnidentifiedServer, MYSQL_ERROR_UNIDENTIFIED_SERVER,
                          "No password sent: the sketch lacks the server's key. Run Test Connection to add "
                          "pin_server_key(), or on a trusted network call allow_public_key_retrieval()");
#ifndef __AVR__
MYSQL_DIRECT_DEFINE_ERROR(kUnverifiedTls, MYSQL_ERROR_UNIDENTIFIED_SERVER,
                          "No password sent: enable_tls() accepts any certificate. Run Test Connection to add "
                          "pin_server_certificate(), or on a trusted network call allow_public_key_retrieval()");
#endif
MYSQL_DIRECT_DEFINE_ERROR(kLowMemory, MYSQL_ERROR_OUT_OF_MEMORY,
                          "Low SRAM. A login needs 250 bytes free, with RSA 860");

const char kCachingSha2Plugin[] PROGMEM = "caching_sha2_password";
constexpr uint8_t kFastAuthSuccess = 0x03;
constexpr uint8_t kPerformFullAuth = 0x04;
constexpr uint16_t kAccessDenied = 1045;
// Stack for the auth response, the hash or network driver, and an interrupt.
constexpr size_t kAuthStackBytes = 176;

// Only MySQL 8 and later have this flag, and this collation.
constexpr uint8_t kOptionalMetadata = 0x02;
constexpr uint8_t kUtf8mb4OfMySql8 = 255;
constexpr uint8_t kUtf8mb4Binary = 46, kFirstUtf8mb4Unicode = 224, kLastUtf8mb4Unicode = 247;

// A user variable has the connection's collation, and cannot be compared with a column of another.
uint8_t select_utf8mb4_collation(const Greeting& greeting) {
  const uint8_t server_collation = greeting.collation;
  if (server_collation == MYSQL_UTF8MB4 || server_collation == kUtf8mb4Binary ||
      (server_collation >= kFirstUtf8mb4Unicode && server_collation <= kLastUtf8mb4Unicode)) {
    return server_collation;
  }
  return greeting.extended_capabilities & kOptionalMetadata ? kUtf8mb4OfMySql8 : static_cast<uint8_t>(MYSQL_UTF8MB4);
}

// The first character selects the plugin. read_plugin_switch() verifies the whole name.
bool is_sha2_initial(uint8_t initial) { return initial == 'c'; }

// The fast path succeeds only if the server has cached the password. Otherwise this sends the password over TLS, or
// returns kPerformFullAuth for an RSA login.
uint8_t read_sha2_status(Session& session) {
  session.read_byte();
  const uint8_t status = session.read_byte();
  session.skip_packet();
  if (status == kPerformFullAuth) {
    if (!session.secure) return status;
    session.begin_packet();
    do {
      put_terminated(session, session.login.password);
    } while (session.end_packet() == Session::kWriteAgain);
  } else if (status != kFastAuthSuccess) {
    session.fail_bad_reply();
  }
  return session.read_next_packet();
}

// Where the RSA key for the password comes from.
enum class KeySource : uint8_t { kNone, kAnyServer, kPinned, kStored };

// Whether caching_sha2_password is allowed. The server decides whether that plugin sends the password itself, so this
// holds for the cached login too. Within TLS the password is sent as it is, and an RSA key protects nothing.
bool allows_sha2(const Session& session, KeySource source) {
  if (!session.secure) return source != KeySource::kNone;
#ifndef __AVR__
  if (session.replaced_client && !session.certificate_fingerprint) return source == KeySource::kAnyServer;
#endif
  return true;
}

const ErrorDefinition& get_identification_error(const Session& session) {
#ifndef __AVR__
  if (session.secure) return kUnverifiedTls;
#endif
  return static_cast<void>(session), kUnidentifiedServer;
}

// Sends an empty response, after which MariaDB tries the account's next plugin. Closing the socket instead would count
// toward max_connect_errors, and the server would block the board's address.
uint8_t decline_plugin(Session& session, const ErrorDefinition& cause) {
  session.skip_packet();
  if (!session.is_open()) return kErrorMarker;
  session.begin_packet();
  session.end_packet();
  // The server's "Access denied" would hide the cause.
  Print* const log = session.log;
  session.log = nullptr;
  const uint8_t reply = session.read_next_packet();
  session.log = log;
  if (reply == kAuthSwitchMarker) return reply;
  session.close();
  session.report(cause);
  return kErrorMarker;
}

void store_version_numbers(Session& session, const char* version) {
  for (uint8_t& number : session.login.version) {
    number = 0;
    for (uint8_t digit; (digit = static_cast<uint8_t>(*version - '0')) < 10; ++version) {
      number = static_cast<uint8_t>(number * 10 + digit);
    }
    if (*version) ++version;
  }
}

// Uses a dummy password until the sketch's key has worked once. The server's cache then misses and it starts the RSA
// login, so a wrong key or too little SRAM shows at the first login, not after the server's next restart.
uint8_t send_sha2_response(Session& session, const char* plugin) {
  const char* const password = session.login.password;
  const char dummy_password[] = {'?', '\0'};
  if (session.server_key && !session.is_key_verified && !session.secure && *password)
    session.login.password = dummy_password;
  const uint8_t reply = send_auth_response(session, compress_sha256, plugin);
  session.login.password = password;
  return reply;
}

// Returns true if the server requests the encrypted password. Otherwise the login has succeeded or failed.
MYSQL_DIRECT_NOINLINE bool authenticate(Session& session, int connect_result, KeySource source) {
  char version[kVersionSize];
  const Greeting greeting = read_greeting(session, connect_result, version);
  bool is_sha2 = allows_sha2(session, source) && (source == KeySource::kPinned || is_sha2_initial(session.peek()));
  session.collation = session.charset == MYSQL_UTF8MB4 ? select_utf8mb4_collation(greeting) : +session.charset;
  if (session.secure) session.secure(session, greeting.capabilities);
  if (!has_free_stack(kAuthStackBytes)) session.fail(kLowMemory);

  uint8_t reply;
  for (const char* plugin = is_sha2 ? kCachingSha2Plugin : kNativePlugin;; plugin = nullptr) {
    reply = is_sha2 ? send_sha2_response(session, plugin) : send_auth_response(session, compress_sha1, plugin);
    if (is_sha2 && reply == kAuthMoreDataMarker) {
      reply = read_sha2_status(session);
      if (reply == kPerformFullAuth && !session.remaining()) break;
    }
    for (const ErrorDefinition* cause = &static_cast<const ErrorDefinition&>(kUnsupportedPlugin);;
         reply = decline_plugin(session, *cause)) {
      if (reply != kAuthSwitchMarker) {
        if (finish_login(session, reply)) log_version(session, version);
        return false;
      }
      session.read_byte();
      is_sha2 = is_sha2_initial(session.peek());
      if (!read_plugin_switch(session, is_sha2 ? kCachingSha2Plugin : kNativePlugin)) continue;
      if (!is_sha2 || allows_sha2(session, source)) break;
      cause = &get_identification_error(session);
    }
    if (source == KeySource::kPinned && !is_sha2) session.fail(kNoKey);
  }

  store_version_numbers(session, version);
  return true;
}

MYSQL_DIRECT_NOINLINE bool finish_encrypted_login(Session& session) {
  uint8_t numbers[sizeof session.login.version];
  memcpy(numbers, session.login.version, sizeof numbers);
  if (!finish_login(session, session.read_next_packet())) return false;
  session.is_key_verified = true;
  for (uint8_t index = 0; session.log && index < sizeof numbers; ++index) {
    if (index) session.log_character('.');
    session.log->print(static_cast<int>(numbers[index]));
  }
  session.end_log_line();
  return true;
}

}  // namespace

bool log_in_without_key(Session& session, int connect_result) {
  if (authenticate(session, connect_result, KeySource::kNone)) session.fail_bad_reply();
  return session.is_open();
}

bool log_in_with_fetched_key(Session& session, int connect_result) {
  const KeySource source = session.server_key ? KeySource::kPinned : KeySource::kAnyServer;
  if (!authenticate(session, connect_result, source)) return session.is_open();
  has_free_stack(kFetchedKeyStackBytes) ? encrypt_for_fetched_key(session) : session.fail(kLowMemory);
  return finish_encrypted_login(session);
}

bool log_in_with_stored_key(Session& session, int connect_result) {
  if (!authenticate(session, connect_result, KeySource::kStored)) return session.is_open();
  has_free_stack(kStoredKeyStackBytes) ? encrypt_for_stored_key(session) : session.fail(kLowMemory);
  if (finish_encrypted_login(session)) return true;
  if (session.error_number() == kAccessDenied) {
    session.log_flash(PSTR("If the password is right, the server has a new key. Run Test Connection"));
    session.end_log_line();
  }
  return false;
}

}  // namespace mysql_direct
