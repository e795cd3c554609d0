// The interface shared by MySQL_MariaDB_Generic and ESP32_MySQL.
#pragma once

#include "cursor.h"

namespace mysql_direct {

enum ForkResult : uint8_t { RESULT_OK, RESULT_FAIL, RESULT_PENDING };

// In the forks, SQL NULL is a null pointer.
class ForkQuery : public MySQL_Cursor {
 public:
  ForkQuery(MySQL_Connection* connection) : MySQL_Cursor(connection) {}

  row_values* get_next_row() {
    row_ = MySQL_Cursor::get_next_row();
    for (uint8_t column = 0; row_ && column < kMaxFields; ++column) {
      if (column >= get_session().reply.columns || MySQL_Cursor::is_null(column)) row_->values[column] = nullptr;
    }
    return row_;
  }
  bool is_null(int column) const { return row_ && column >= 0 && column < kMaxFields && !row_->values[column]; }

 private:
  row_values* row_ = nullptr;
};

// For the forks' macros: prints a line of any number of values, with a space between them.
template <typename Port>
struct LinePrinter {
  void operator()() const { port.println(); }
  template <typename Value, typename... More>
  void operator()(const Value& value, const More&... more) const {
    port.print(value);
    if (sizeof...(more)) port.print(' ');
    (*this)(more...);
  }

  Port& port;
};

template <typename Port>
LinePrinter<Port> make_line_printer(Port& port) {
  return LinePrinter<Port>{port};
}

}  // namespace mysql_direct

typedef mysql_direct::ForkResult Connection_Result;
using mysql_direct::RESULT_FAIL;
using mysql_direct::RESULT_OK;
using mysql_direct::RESULT_PENDING;
