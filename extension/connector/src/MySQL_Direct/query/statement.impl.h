#pragma once

#include "results.h"
#include "scanner.h"
#include "statement.h"

namespace mysql_direct {
namespace {

MYSQL_DIRECT_DEFINE_ERROR(kParameterCount, MYSQL_ERROR_PARAMETER_COUNT, "Give one value for each ? outside quotes");

constexpr uint8_t kQueryCommand = 0x03;

}  // namespace

bool run_statement(Session& session, Text sql) {
  if (!begin_command(session)) return false;
  session.begin_packet();
  do {
    session.put(kQueryCommand);
    session.put_text(sql);
  } while (session.end_packet() == Session::kWriteAgain);
  return read_reply(session);
}

MYSQL_DIRECT_NOINLINE bool run_with_parameters(Session& session, Text sql, const Parameter* parameters, size_t count) {
  if (sql.is_null()) return run_statement(session, sql);
  if (!begin_command(session)) return false;
  session.begin_packet();
  do {
    session.put(kQueryCommand);
    size_t placeholders = 0;
    for (Scanner scanner(session, sql); scanner.copy_to_placeholder(); ++placeholders) {
      if (placeholders < count) parameters[placeholders].write_to(session);
    }
    if (placeholders != count) {
      session.discard_packet();
      session.report(kParameterCount);
      return false;
    }
  } while (session.end_packet() == Session::kWriteAgain);
  return read_reply(session);
}

}  // namespace mysql_direct
