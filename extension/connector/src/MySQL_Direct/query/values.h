// The values of a row, read from the network straight into the caller's variables.
#pragma once

#include "../session/session.h"

namespace mysql_direct {

// values.impl.h
// Reads the next value's length, if that has not happened yet. False, with an error, if the row has no next value.
bool open_value(Session& session);
// Skips what is left of an open value. False if the connection has failed.
bool close_value(Session& session);
// As open_value(), but skips a NULL and returns false for it.
bool open_non_null_value(Session& session);
// Returns the open value's next byte, or -1 at its end.
int read_value_byte(Session& session);
// Closes the value and reports that it does not fit. Always false.
bool reject_value(Session& session);
bool is_null(Session& session);
bool skip_value(Session& session);
size_t read_part(Session& session, void* bytes, size_t size);

// value_texts.impl.h
bool read_text(Session& session, char* text, size_t size);
bool read_value(Session& session, char& character);
bool read_value(Session& session, String& text);
bool read_value(Session& session, Print& out);
bool read_column_name(Session& session, char* name, size_t size);

// value_numbers.impl.h
bool read_integer(Session& session, void* integer, uint8_t size, bool is_signed);
bool read_value(Session& session, bool& flag);
bool read_value(Session& session, float& number);
bool read_value(Session& session, double& number);

template <size_t kSize>
bool read_value(Session& session, char (&text)[kSize]) {
  return read_text(session, text, kSize);
}

#define MYSQL_DIRECT_READ_INTEGERS(width)                            \
  inline bool read_value(Session& session, signed width& number) {   \
    return read_integer(session, &number, sizeof number, true);      \
  }                                                                  \
  inline bool read_value(Session& session, unsigned width& number) { \
    return read_integer(session, &number, sizeof number, false);     \
  }
MYSQL_DIRECT_READ_INTEGERS(char)
MYSQL_DIRECT_READ_INTEGERS(short)
MYSQL_DIRECT_READ_INTEGERS(int)
MYSQL_DIRECT_READ_INTEGERS(long)
MYSQL_DIRECT_READ_INTEGERS(long long)
#undef MYSQL_DIRECT_READ_INTEGERS

}  // namespace mysql_direct
