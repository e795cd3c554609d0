#pragma once

#include "../query/columns.h"
#include "../query/results.h"
#include "../query/values.h"
#include "show_results.h"

namespace mysql_direct {
namespace {

void show_column_names(Session& session, Print& out) {
  for (bool first = true; open_column_name(session); first = false) {
    if (!first) out.print(',');
    read_value(session, out);
  }
  out.println();
}

void show_row(Session& session, Print& out) {
  while (session.reply.values_left && session.is_open()) {
    if (is_null(session)) out.print(F("NULL"));
    read_value(session, out);
    if (session.reply.values_left) out.print(',');
  }
  out.println();
}

}  // namespace

void show_results(Session& session, Print& out) {
  if (session.phase == Phase::kNextResult) next_result(session);
  if (session.phase == Phase::kIdle) return;
  if (session.phase == Phase::kColumns) show_column_names(session, out);
  unsigned long count = 0;
  for (; next_row(session); ++count) show_row(session, out);
  if (session.error_number()) return;
  out.print(count);
  out.println(count == 1 ? F(" row in result.") : F(" rows in result."));
}

}  // namespace mysql_direct
