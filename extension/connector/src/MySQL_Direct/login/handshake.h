// The packets that every authentication plugin sends and receives.
#pragma once

#include "login.h"

namespace mysql_direct {

// In the second byte of the capability flags.
constexpr uint8_t kSsl = 0x08;
constexpr uint8_t kAuthSwitchMarker = 0xFE;

const char kNativePlugin[] PROGMEM = "mysql_native_password";

constexpr uint8_t kVersionSize = 33;

struct Greeting {
  // The second and the fourth byte of the capability flags.
  uint8_t capabilities;
  uint8_t extended_capabilities;
  uint8_t collation;
};

// Reads the initial handshake up to the plugin name. `version` has kVersionSize bytes.
Greeting read_greeting(Session& session, int connect_result, char* version);

// `marker` is the first byte of the server's last packet. On success this starts a log line, which the caller completes
// with the server's version.
bool finish_login(Session& session, uint8_t marker);
void log_version(Session& session, const char* version);

void put_terminated(Session& session, Text text);
void put_capabilities(Session& session);

// Reads the name and the nonce in the server's request for another plugin. False if the name is not `plugin_name`.
bool read_plugin_switch(Session& session, const char* plugin_name);

// Sends the auth response, and returns the first byte of the reply. The first response includes the user name and
// `plugin_name`. After a plugin switch, `plugin_name` is null and only the response is sent.
uint8_t send_auth_response(Session& session, CompressFunction compress_block, const char* plugin_name);

}  // namespace mysql_direct
