#pragma once

#include "handshake.h"

namespace mysql_direct {
namespace {

MYSQL_DIRECT_DEFINE_ERROR(kNotNative, MYSQL_ERROR_AUTH_PLUGIN, "Remove MYSQL_DIRECT_NATIVE_ONLY");

}  // namespace

bool log_in_native(Session& session, int connect_result) {
  char version[kVersionSize];
  const Greeting greeting = read_greeting(session, connect_result, version);
  session.collation = session.charset;
  if (session.secure) session.secure(session, greeting.capabilities);
  uint8_t reply;
  for (const char* plugin = kNativePlugin;
       (reply = send_auth_response(session, compress_sha1, plugin)) == kAuthSwitchMarker; plugin = nullptr) {
    session.read_byte();
    if (!read_plugin_switch(session, kNativePlugin)) session.fail(kNotNative);
  }
  if (!finish_login(session, reply)) return false;
  log_version(session, version);
  return true;
}

}  // namespace mysql_direct
