#pragma once

#include "columns.h"
#include "results.h"

namespace mysql_direct {
namespace {

MYSQL_DIRECT_DEFINE_ERROR(kNotConnected, MYSQL_ERROR_NOT_CONNECTED, "Call connect() first");
MYSQL_DIRECT_DEFINE_ERROR(kLocalFile, MYSQL_ERROR_LOCAL_FILE, "LOCAL file refused");

constexpr uint8_t kLocalFileMarker = 0xFB;
constexpr uint8_t kPingCommand = 0x0E;
constexpr uint8_t kMoreResults = 0x08;

MYSQL_DIRECT_NOINLINE void read_status(Session& session) {
  session.phase = session.read_byte() & kMoreResults ? Phase::kNextResult : Phase::kIdle;
  session.status_high_byte = session.read_byte();
  session.skip_packet();
}

bool is_in_result(const Session& session) { return session.phase >= Phase::kColumns; }

}  // namespace

bool begin_command(Session& session) {
  if (!session.is_open()) {
    session.report(kNotConnected);
  } else if (session.reply.restore_variables) {
    session.reply.restore_variables(session);
  }
  skip_results(session);
  session.clear_reply();
  if (!session.is_open()) return false;
  session.clear_error();
  session.begin_exchange();
  return true;
}

MYSQL_DIRECT_NOINLINE void read_ok(Session& session) {
  session.read_length_encoded(&session.reply.rows_affected, sizeof session.reply.rows_affected);
  session.read_length_encoded(&session.reply.insert_id, sizeof session.reply.insert_id);
  read_status(session);
}

MYSQL_DIRECT_NOINLINE bool read_reply(Session& session) {
  do {
    session.clear_reply();
    session.phase = Phase::kIdle;
    const uint8_t marker = session.read_next_packet();
    if (marker == kErrorMarker) return false;
    if (marker == kOkMarker) {
      session.read_byte();
      read_ok(session);
    } else if (marker == kLocalFileMarker) {
      session.fail(kLocalFile);
    } else {
      session.read_length_encoded(&session.reply.columns, sizeof session.reply.columns);
      session.phase = Phase::kColumns;
    }
  } while (session.phase == Phase::kNextResult);
  return session.is_open();
}

bool ping(Session& session) {
  if (!begin_command(session)) return false;
  session.send_byte(kPingCommand);
  return read_reply(session);
}

bool read_next_item(Session& session) {
  session.reply.values_left = 0;
  session.reply.value = ValueState::kUnopened;
  const uint8_t marker = session.read_next_packet();
  if (marker == kErrorMarker) {
    session.phase = Phase::kIdle;
    return false;
  }
  // A row starts like this only if it is 16 MB or more, which read_next_packet() has refused.
  if (marker != kEofMarker) return true;
  const bool rows_follow = session.phase == Phase::kColumns;
  session.skip(3);  // The marker and the number of warnings.
  read_status(session);
  if (rows_follow) session.phase = Phase::kRows;
  return false;
}

MYSQL_DIRECT_NOINLINE void skip_text(Session& session) { session.read_bulk(nullptr, session.read_length()); }

bool next_row(Session& session) {
  while (session.phase == Phase::kColumns) open_column_name(session);
  if (session.phase != Phase::kRows || !read_next_item(session)) return false;
  session.reply.values_left = session.reply.columns;
  return true;
}

bool next_result(Session& session) {
  while (is_in_result(session)) read_next_item(session);
  return session.phase == Phase::kNextResult && read_reply(session) && is_in_result(session);
}

void skip_results(Session& session) {
  while (next_result(session)) continue;
}

}  // namespace mysql_direct
