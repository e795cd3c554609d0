#pragma once

#include "../session/session.h"

namespace mysql_direct {

// Reads the server's public key packet, and returns the modulus size. Fails the session if the key is unusable or
// differs from the pinned one. `hash` is scratch memory.
size_t read_server_key(Session& session, uint8_t* modulus, Hash& hash);

}  // namespace mysql_direct
