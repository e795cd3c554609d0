// Column definitions, and how each column encodes a number.
//
// Every type arrives as decimal text, except BIT, which arrives as big-endian bytes. An expression of type BIT may
// arrive as either: MariaDB sends MAX(bits) as digits and MySQL as bytes, with the same definition.
#pragma once

#include "../session/session.h"

namespace mysql_direct {

enum class Encoding : uint8_t {
  kDecimal,
  kBinary,
  // Binary if any byte is not a digit, and otherwise undecidable.
  kAmbiguous,
  // The column's definition was not recorded.
  kUnknown,
};

// Records the format of the current definition, and moves to the next one. False after the last column.
bool next_column(Session& session);
// Reads a definition's original table name, which is empty for an expression.
void read_column_origin(Session& session);
// As next_column(), and makes the column's name the next value.
bool open_column_name(Session& session);
// Returns the encoding of the open value, which must be unread and not empty.
Encoding get_value_encoding(Session& session);

inline bool is_digit(int character) { return character >= '0' && character <= '9'; }

}  // namespace mysql_direct
