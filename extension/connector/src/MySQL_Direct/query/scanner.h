#pragma once

#include "../session/session.h"

namespace mysql_direct {

// Tracks quotes and comments as the server does, to distinguish a placeholder from a literal question mark.
class Scanner {
 public:
  Scanner(Session& session, Text sql) : session_(session), sql_(sql) {}

  // Copies up to the next placeholder, and steps over it. False at the end of the text.
  bool copy_to_placeholder() {
    while (sql_.peek() != '?') {
      if (!copy_element()) return false;
    }
    sql_.consume();
    return true;
  }

  // Copies a quoted text, a comment or one character. Returns its first character, a space for a comment, or 0 at the
  // end.
  char copy_element() {
    const char character = copy();
    // The letters and digits, which are most of any statement, all come after these.
    if (character > '/' && character != '`') return character;
    if (character == '\'' || character == '"' || character == '`') {
      copy_through(character, character != '`' && !(session_.status_high_byte & kNoBackslashEscapes));
      return character;
    }
    if (character == '#' || (character == '-' && is_at_dash_comment())) {
      copy_through('\n', false);
    } else if (character == '/' && sql_.peek() == '*') {
      copy_block_comment();
    } else {
      return character;
    }
    return ' ';
  }

  Text get_position() const { return sql_; }

 private:
  static constexpr uint8_t kNoBackslashEscapes = 0x02;

  // Copies one character. Does not advance past the terminator.
  char copy() {
    const char character = sql_.peek();
    if (character) session_.put(static_cast<uint8_t>(sql_.consume()));
    return character;
  }

  bool is_at_dash_comment() const {
    Text ahead = sql_;
    return ahead.consume() == '-' && static_cast<uint8_t>(ahead.peek()) <= ' ';
  }

  void copy_through(char end, bool escapes) {
    for (char character = copy(); character && character != end; character = copy()) {
      if (character == '\\' && escapes) copy();
    }
  }

  void copy_block_comment() {
    copy();
    do {
      copy_through('*', false);
    } while (sql_.peek() && sql_.peek() != '/');
    copy();
  }

  Session& session_;
  Text sql_;
};

}  // namespace mysql_direct
