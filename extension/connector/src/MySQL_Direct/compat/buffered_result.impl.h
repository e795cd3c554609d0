#pragma once

#include "../query/columns.h"
#include "../query/results.h"
#include "../query/values.h"
#include "buffered_result.h"

namespace mysql_direct {
namespace {

MYSQL_DIRECT_DEFINE_ERROR(kResultOutOfMemory, MYSQL_ERROR_OUT_OF_MEMORY,
                          "No SRAM for the result. Select less, or use next_row()");
MYSQL_DIRECT_DEFINE_ERROR(kTooManyColumns, MYSQL_ERROR_TOO_MANY_COLUMNS,
                          "Over 32 columns. Select fewer, or use next_row()");

// Skips the rest of the reply, so that the sketch's loop over the rows ends.
MYSQL_DIRECT_NOINLINE void abort_result(Session& session, const ErrorDefinition& definition) {
  skip_results(session);
  if (session.is_open()) session.report(definition);
}

MYSQL_DIRECT_NOINLINE void* allocate(Session& session, PacketLength size) {
  void* const block = size == static_cast<size_t>(size) ? malloc(static_cast<size_t>(size)) : nullptr;
  if (!block) abort_result(session, kResultOutOfMemory);
  return block;
}

// Returns null on failure. Columns usually have the same database and table, so a string equal to `previous` is shared.
MYSQL_DIRECT_NOINLINE char* copy_text(Session& session, char* previous) {
  const PacketLength length = session.read_length();
  char* const text = static_cast<char*>(allocate(session, length + 1));
  if (!text) return nullptr;
  memset(text, 0, static_cast<size_t>(length + 1));
  session.read_bulk(text, length);
  if (!previous || strcmp(text, previous) != 0) return text;
  free(text);
  return previous;
}

bool has_all_columns(const column_names& columns, const Session& session) {
  return static_cast<uint16_t>(columns.num_fields) == session.reply.columns;
}

}  // namespace

void BufferedResult::free_all(BufferedResult& result) {
  result.free_row();
  result.free_columns();
  free(result.tables_);
}

MYSQL_DIRECT_NOINLINE bool BufferedResult::prepare(Session& session) {
  if (session.reply.columns > kMaxFields) {
    abort_result(session, kTooManyColumns);
    return false;
  }
  if (tables_) return true;
  tables_ = static_cast<Tables*>(allocate(session, sizeof(Tables)));
  if (!tables_) return false;
  memset(tables_, 0, sizeof(Tables));
  tables_->destroy = free_all;
  return true;
}

bool BufferedResult::read_column(Session& session) {
  column_names& columns = tables_->columns;
  if (has_all_columns(columns, session)) {
    session.fail_bad_reply();
    return false;
  }
  field_struct* const field = static_cast<field_struct*>(allocate(session, sizeof(field_struct)));
  if (!field) return false;
  *field = field_struct();
  const field_struct previous = columns.num_fields ? *columns.fields[columns.num_fields - 1] : *field;
  columns.fields[columns.num_fields++] = field;

  skip_text(session);  // The catalog.
  if (!(field->db = copy_text(session, previous.db))) return false;
  if (!(field->table = copy_text(session, previous.table))) return false;
  read_column_origin(session);
  return (field->name = copy_text(session, nullptr));
}

column_names* BufferedResult::get_columns(Session& session) {
  if (session.phase == Phase::kNextResult) next_result(session);
  if (session.phase == Phase::kRows && tables_ && has_all_columns(tables_->columns, session)) {
    return &tables_->columns;
  }
  free_row();
  free_columns();
  if (session.phase != Phase::kColumns || !prepare(session)) return nullptr;
  while (next_column(session) && read_column(session)) continue;
  if (session.phase == Phase::kRows && session.is_open()) return &tables_->columns;
  free_columns();
  return nullptr;
}

// Every value comes with at least one byte of length, so the texts and their NULs fit a block of the packet's size.
row_values* BufferedResult::get_next_row(Session& session) {
  free_row();
  if (!next_row(session) || !prepare(session)) return nullptr;
  char* text = tables_->row_text = static_cast<char*>(allocate(session, session.remaining()));
  if (!text) return nullptr;

  for (char** value = tables_->row.values; session.reply.values_left; --session.reply.values_left) {
    if (session.peek() == kNullMarker) {
      session.read_byte();
      *value++ = strcpy_P(tables_->null_text, PSTR("NULL"));
      continue;
    }
    const PacketLength length = session.read_length();
    session.read_bulk(text, length);
    if (!session.is_open()) return nullptr;
    *value++ = text;
    text += length;
    *text++ = '\0';
  }
  return &tables_->row;
}

bool BufferedResult::is_null(int column) const {
  return tables_ && column >= 0 && column < kMaxFields && tables_->row.values[column] == tables_->null_text;
}

MYSQL_DIRECT_NOINLINE void BufferedResult::free_row() {
  if (!tables_) return;
  free(tables_->row_text);
  tables_->row_text = nullptr;
  for (char*& value : tables_->row.values) {
    if (!value) break;
    value = nullptr;
  }
}

MYSQL_DIRECT_NOINLINE void BufferedResult::free_columns() {
  if (!tables_) return;
  column_names& columns = tables_->columns;
  while (columns.num_fields) {
    field_struct*& field = columns.fields[--columns.num_fields];
    const field_struct* const previous = columns.num_fields ? columns.fields[columns.num_fields - 1] : nullptr;
    free(field->name);
    if (!previous || previous->table != field->table) free(field->table);
    if (!previous || previous->db != field->db) free(field->db);
    free(field);
    field = nullptr;
  }
}

}  // namespace mysql_direct
