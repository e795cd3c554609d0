#pragma once

#include "../query/results.h"
#include "handshake.h"
#include "login.h"

namespace mysql_direct {
namespace {

MYSQL_DIRECT_DEFINE_ERROR(kUnreachable, MYSQL_ERROR_UNREACHABLE, "No server. Check address, port");

constexpr uint8_t kProtocolVersion = 10;
constexpr uint8_t kThreadIdSize = 4, kNonceHeadSize = 8, kReservedSize = 11;
// Offsets of the fields between the nonce's two parts.
constexpr uint8_t kCapabilitiesOffset = 2, kCollationOffset = 3, kExtendedCapabilitiesOffset = 7, kFieldsSize = 8;

void read_version(Session& session, char* version) {
  for (uint8_t remaining_size = kVersionSize - 1; (*version = static_cast<char>(session.read_byte()));) {
    if (remaining_size) --remaining_size, ++version;
  }
}

}  // namespace

Greeting read_greeting(Session& session, int connect_result, char* version) {
  // Older Ethernet libraries fail with negative numbers.
  if (connect_result <= 0) session.fail(kUnreachable);
  session.expect(session.read_next_packet(), kProtocolVersion);
  read_version(session, version);
  // The nonce array also receives the discarded fields.
  uint8_t* const head = session.login.nonce;
  uint8_t* const tail = head + kNonceHeadSize;
  session.read(head, kThreadIdSize);
  session.read(head, kNonceHeadSize + kFieldsSize);
  const Greeting greeting = {tail[kCapabilitiesOffset], tail[kExtendedCapabilitiesOffset], tail[kCollationOffset]};
  session.read(tail, kReservedSize);
  session.read(tail, kNonceSize - kNonceHeadSize);
  session.read_byte();
  return greeting;
}

void prepare_login(Session& session) {
  log_out(session);
  session.open();
}

bool finish_login(Session& session, uint8_t marker) {
  session.expect(marker, kOkMarker);
  read_ok(session);
  session.clear_reply();

  if (!session.is_open()) return false;
  session.measure_connected_call();
  session.log_flash(PSTR("Connected to server version "));
  return true;
}

void log_version(Session& session, const char* version) {
  while (*version) session.log_character(static_cast<uint8_t>(*version++));
  session.end_log_line();
}

MYSQL_DIRECT_NOINLINE void log_out(Session& session) {
  // Closing a socket with unread bytes resets it, and the server would log an aborted connection.
  skip_results(session);
  session.quit();
}

}  // namespace mysql_direct
