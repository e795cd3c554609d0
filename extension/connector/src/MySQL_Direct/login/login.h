// The connection phase: greeting, TLS and authentication.
#pragma once

#include "../session/session.h"

namespace mysql_direct {

// A key in flash is its format's version, the size of its modulus in two bytes, and the modulus; lowest bytes first.
constexpr uint8_t kKeyFormat = 1;
constexpr size_t kKeyHeaderSize = 3;

// Closes the previous connection. Call it before Client::connect().
void prepare_login(Session& session);

// Each logs in as `session.login`. `connect_result` is what Client::connect() returned.
bool log_in_native(Session& session, int connect_result);
// The default. It declines caching_sha2_password except over verified TLS, so it links no RSA code.
bool log_in_without_key(Session& session, int connect_result);
// Requests the server's key. It must match the pinned fingerprint, if there is one.
bool log_in_with_fetched_key(Session& session, int connect_result);
bool log_in_with_stored_key(Session& session, int connect_result);

void log_out(Session& session);

// Sends the SSL request and performs the TLS handshake.
void secure_connection(Session& session, uint8_t server_capabilities);

}  // namespace mysql_direct
