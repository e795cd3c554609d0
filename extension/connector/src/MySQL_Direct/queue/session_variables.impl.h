#pragma once

#include "../query/statement.h"
#include "session_variables.h"

namespace mysql_direct {
namespace {

// The first statement of a session also turns autocommit on. Otherwise a confirmed row could be lost with the
// connection.
const char kOverrideMode[] PROGMEM =
    "SET autocommit=IF(@queue_mode IS NULL,1,@@autocommit),@queue_mode=@@sql_mode,"
    "sql_mode=CONCAT(@@sql_mode,',STRICT_ALL_TABLES')";
// A TIMESTAMP is assigned through local time, which is ambiguous when daylight saving time ends. A fixed offset is not,
// and the current one leaves NOW() unchanged for the other columns. MariaDB accepts offsets up to +13:00.
const char kOverrideZone[] PROGMEM =
    "SET @queue_zone=@@time_zone,time_zone="
    "REPLACE(TIME_FORMAT(LEAST(TIMEDIFF(NOW(),UTC_TIMESTAMP()),TIME'13:00:00'),'+%H:%i'),'-+','-')";

MYSQL_DIRECT_NOINLINE void run_restore(Session& session, const __FlashStringHelper* sql) {
  session.reply.restore_variables = nullptr;
  if (!run_statement(session, sql)) session.quit();
}

void restore_mode(Session& session) { run_restore(session, F("SET sql_mode=@queue_mode")); }

void restore_mode_and_zone(Session& session) {
  run_restore(session, F("SET sql_mode=@queue_mode,time_zone=@queue_zone"));
}

}  // namespace

RestoreVariables override_variables(Session& session, bool fixes_offset) {
  const RestoreVariables restore = fixes_offset ? restore_mode_and_zone : restore_mode;
  if (session.reply.restore_variables != restore) {
    if (!run_statement(session, as_flash(kOverrideMode))) return nullptr;
    if (fixes_offset && !run_statement(session, as_flash(kOverrideZone))) {
      session.reply.restore_variables = restore_mode;
      return nullptr;
    }
  }
  session.reply.restore_variables = nullptr;
  return restore;
}

}  // namespace mysql_direct
