#pragma once

#include "values.h"

namespace mysql_direct {
namespace {

MYSQL_DIRECT_DEFINE_ERROR(kNoValue, MYSQL_ERROR_NO_VALUE,
                          "No value to read. Call next_row(), then read once per column");
MYSQL_DIRECT_DEFINE_ERROR(kDoesNotFit, MYSQL_ERROR_DOES_NOT_FIT,
                          "A value does not fit its variable. Check type and size");

}  // namespace

MYSQL_DIRECT_NOINLINE bool open_value(Session& session) {
  if (session.reply.values_left == 0 || !session.is_open()) {
    // Keeps an earlier error, which is the cause.
    if (session.error_number() == 0) session.report(kNoValue);
    return false;
  }
  if (session.reply.value != ValueState::kUnopened) return true;
  if (session.peek() == kNullMarker) {
    session.read_byte();
    session.reply.value = ValueState::kNull;
    session.reply.value_bytes_left = 0;
  } else {
    session.reply.value = ValueState::kOpen;
    session.reply.value_bytes_left = session.read_length();
  }
  return session.is_open();
}

MYSQL_DIRECT_NOINLINE bool close_value(Session& session) {
  if (session.reply.value_bytes_left) session.read_bulk(nullptr, session.reply.value_bytes_left);
  session.reply.value = ValueState::kUnopened;
  --session.reply.values_left;
  return session.is_open();
}

MYSQL_DIRECT_NOINLINE bool open_non_null_value(Session& session) {
  if (!open_value(session)) return false;
  if (session.reply.value != ValueState::kNull) return true;
  close_value(session);
  return false;
}

int read_value_byte(Session& session) {
  if (session.reply.value_bytes_left == 0) return -1;
  --session.reply.value_bytes_left;
  const uint8_t value = session.read_byte();
  return session.is_open() ? value : -1;
}

MYSQL_DIRECT_NOINLINE bool reject_value(Session& session) {
  if (close_value(session)) session.report(kDoesNotFit);
  return false;
}

bool is_null(Session& session) { return open_value(session) && session.reply.value == ValueState::kNull; }

bool skip_value(Session& session) { return open_value(session) && close_value(session); }

size_t read_part(Session& session, void* bytes, size_t size) {
  if (!open_value(session)) return 0;
  if (session.reply.value_bytes_left == 0) {
    close_value(session);
    return 0;
  }
  const PacketLength count =
      session.reply.value_bytes_left < size ? session.reply.value_bytes_left : static_cast<PacketLength>(size);
  session.read_bulk(bytes, count);
  session.reply.value_bytes_left -= count;
  return session.is_open() ? static_cast<size_t>(count) : 0;
}

}  // namespace mysql_direct
