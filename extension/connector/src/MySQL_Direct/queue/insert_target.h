// Finds the table of a queue's INSERT, and the columns that its first two placeholders go to.
#pragma once

#include "../query/scanner.h"

namespace mysql_direct {

inline bool is_word_character(char character) {
  const uint8_t code = static_cast<uint8_t>(character);
  return static_cast<uint8_t>((code | 0x20) - 'a') < 26 || static_cast<uint8_t>(code - '0') < 10 || code == '_' ||
         code == '$' || code >= 0x80;
}

// Each name points to its first character, or its opening quote, in the statement.
struct InsertTarget {
  struct Column {
    // Null if the statement lists no columns.
    const char* name;
    // Counts from 1. With 0, the column is unknown, as for a placeholder in a function call.
    uint8_t position;
  };

  // Null if the table's name is not qualified.
  const char* database;
  const char* table;
  Column columns[2];
};

class InsertParser {
 public:
  InsertParser(Session& session, Text sql) : scanner_(session, sql) {}

  // `target` starts as zeros. Parse twice into it: the column list precedes the placeholders that select from it.
  // The scanner copies what it passes, so call this within a packet that is then abandoned.
  void parse(InsertTarget& target) {
    read_token();
    do {
      read_token();
    } while (is_modifier());
    char kind;
    for (target.table = token_; (kind = read_token()) == '.'; target.table = token_) {
      target.database = target.table;
      read_token();
    }
    if (kind == '(') parse_column_list(target);
    parse_values(target);
  }

 private:
  void parse_column_list(InsertTarget& target) {
    uint8_t position = 1;
    for (char kind; (kind = read_token()) && kind != ')';) {
      if (kind == ',') {
        ++position;
      } else {
        if (target.columns[0].position == position) target.columns[0].name = token_;
        if (target.columns[1].position == position) target.columns[1].name = token_;
      }
    }
  }

  void parse_values(InsertTarget& target) {
    // The values of SET and SELECT are at depth 0, and those of VALUES at depth 1.
    uint8_t value_depth = 1, depth = 0, position = 1;
    const char* assigned_name = nullptr;
    for (InsertTarget::Column* column = target.columns; column != target.columns + 2;) {
      const char* const previous = token_;
      const char kind = read_token();
      if (!kind) return;
      if (kind == '(') ++depth;
      if (kind == ')') --depth;
      if (depth == 0 && (kind == ',' || kind == '=' || kind == '?')) value_depth = 0;
      if (depth == value_depth) {
        if (kind == ',') ++position;
        if (kind == '=' && depth == 0) assigned_name = previous;
        if (kind == '?') column->position = position;
        if (kind == '?' && assigned_name) column->name = assigned_name;
      }
      if (kind == '?') ++column;
    }
  }

  // Whether the token is one of the reserved words between INSERT and the table's name.
  bool is_modifier() const {
    const char* word = PSTR("into\0ignore\0delayed\0low_priority\0high_priority\0");
    for (; pgm_read_byte(word); word += strlen_P(word) + 1) {
      Text text = scanner_.get_position().at(token_);
      for (char character;; ++word) {
        character = text.consume();
        const uint8_t expected = pgm_read_byte(word);
        if (!expected && !is_word_character(character)) return true;
        if (!expected || (expected ^ character) & ~0x20) break;
      }
    }
    return false;
  }

  // Consumes a word, a quoted string or a symbol. Returns its first character, or 0 at the end of the statement.
  MYSQL_DIRECT_NOINLINE char read_token() {
    char kind;
    do {
      token_ = scanner_.get_position().get_pointer();
      kind = scanner_.copy_element();
    } while (kind && static_cast<uint8_t>(kind) <= ' ');
    while (is_word_character(kind) && is_word_character(scanner_.get_position().peek())) scanner_.copy_element();
    return kind;
  }

  Scanner scanner_;
  const char* token_;
};

}  // namespace mysql_direct
