// Checks a queue's table in information_schema, which shows it to an account that has only INSERT.
#pragma once

#include "../session/session.h"

namespace mysql_direct {

constexpr uint8_t kReadingNumberDigits = 19;

// The result of the table query, in wire order. Each flag is '0' or '1'.
struct TableReport {
  char is_number_column_suitable;
  char is_time_column_suitable;
  struct Flags {
    char is_time_column_timestamp;
    // The session's UTC offset stays the same for the next 2 hours.
    char is_offset_stable;
  } flags;
  char random_number[kReadingNumberDigits];
  // The AUTO_INCREMENT primary key's name in quotes, as in an error message, or the word NULL. A long one is truncated.
  // check_table() does not write the last byte.
  char auto_increment_column[17];
};

// False, with an error, if the table cannot store each reading once and unchanged. It accepts what it cannot look
// up: the key behind a view or a procedure, and a missing table or column, for which the INSERT has the better error.
bool check_table(Session& session, Text insert, TableReport& report);

}  // namespace mysql_direct
