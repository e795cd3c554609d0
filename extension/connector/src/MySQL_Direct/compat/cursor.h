#pragma once

#include <limits.h>

#include "../connection.h"
#include "buffered_result.h"
#include "show_results.h"

// The query interface of MySQL Connector/Arduino 1.1 and 1.2.
class MySQL_Cursor {
 public:
  constexpr MySQL_Cursor(MySQL_Connection* connection) : connection_(connection) {}

  // True for a statement that succeeded, with or without a result.
  bool execute(const char* sql, bool progmem = false) { return connection_->query(mysql_direct::Text(sql, progmem)); }
  bool execute(const __FlashStringHelper* sql) { return connection_->query(sql); }
  bool execute(const String& sql) { return connection_->query(sql); }

  // Returns null if there is no result, or on an error.
  column_names* get_columns() { return result_.get_columns(get_session()); }
  // Frees the previous row. Returns null at the end or on an error.
  row_values* get_next_row() { return result_.get_next_row(get_session()); }
  // Tells SQL NULL from the text "NULL", in the current row.
  bool is_null(int column) const { return result_.is_null(column); }
  void show_results(Print& out = Serial) { mysql_direct::show_results(get_session(), out); }

  // Both return -1 after an error or a result set, or if the number exceeds `long`. MySQL_Connection has all 64 bits.
  long get_rows_affected() const { return to_long(get_session().reply.rows_affected); }
  long get_last_insert_id() const { return to_long(get_session().reply.insert_id); }

  void close() {
    result_.free_row();
    result_.free_columns();
  }

 protected:
  mysql_direct::Session& get_session() const { return connection_->session_; }

 private:
  long to_long(uint64_t number) const {
    if (connection_->error_number() || connection_->column_count() || number > LONG_MAX) return -1;
    return static_cast<long>(number);
  }

  MySQL_Connection* connection_;
  mysql_direct::BufferedResult result_;
};

#ifdef __AVR__
static_assert(sizeof(MySQL_Cursor) == 4, "The documentation and the editor's memory budget state this size.");
#endif
