// The older interfaces return a whole row as C strings, so one row and the column names are kept on the heap.
#pragma once

#include "../session/session.h"

#ifndef MAX_FIELDS
#define MAX_FIELDS 32
#endif

namespace mysql_direct {
constexpr uint8_t kMaxFields = 32;
}

struct field_struct {
  char* db;
  char* table;
  char* name;
};

struct column_names {
  int num_fields;
  field_struct* fields[mysql_direct::kMaxFields];
};

struct row_values {
  char* values[mysql_direct::kMaxFields];
};

namespace mysql_direct {

class BufferedResult {
 public:
  constexpr BufferedResult() {}
  // A copy starts empty, so that nothing is freed twice.
  constexpr BufferedResult(const BufferedResult&) {}
  BufferedResult& operator=(const BufferedResult&) { return *this; }
  ~BufferedResult() {
    if (tables_) tables_->destroy(*this);
  }

  column_names* get_columns(Session& session);
  row_values* get_next_row(Session& session);
  bool is_null(int column) const;
  void free_row();
  void free_columns();

 private:
  // Allocated at first use and kept until destruction, because sketches still read the structs after freeing their
  // strings.
  struct Tables {
    // Called through a pointer, so that a sketch that never reads a result does not link free().
    void (*destroy)(BufferedResult& result);
    char* row_text;
    char null_text[sizeof "NULL"];
    row_values row;
    column_names columns;
  };

  static void free_all(BufferedResult& result);
  bool prepare(Session& session);
  bool read_column(Session& session);

  Tables* tables_ = nullptr;
};

}  // namespace mysql_direct
