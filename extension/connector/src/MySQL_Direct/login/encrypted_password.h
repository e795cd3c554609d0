// The password itself, encrypted with the server's RSA key.
#pragma once

#include "../session/session.h"

namespace mysql_direct {

constexpr uint8_t kAuthMoreDataMarker = 0x01;

// Stack for two key-sized numbers, nested calls and an interrupt; plus the key itself if it is fetched.
constexpr size_t kStoredKeyStackBytes = 2 * kMaxKeyBytes + 72;
constexpr size_t kFetchedKeyStackBytes = kStoredKeyStackBytes + kMaxKeyBytes;

// Each sends the encrypted password, or fails the session.
void encrypt_for_fetched_key(Session& session);
void encrypt_for_stored_key(Session& session);

}  // namespace mysql_direct
