#pragma once

#include "parameter.h"

namespace mysql_direct {
namespace {

char read_character(const char* character, bool in_flash) { return Text(character, in_flash).peek(); }

// No backslash ever goes between quotes. What it means there depends on NO_BACKSLASH_ESCAPES, and after a procedure
// that sets sql_mode the server reports that mode wrongly. A doubled quote is a quote in every mode.
MYSQL_DIRECT_NOINLINE void put_quoted(Session& session, const char* characters, size_t count, bool in_flash) {
  const char* const end = characters + count;
  bool has_backslash = false;
  for (const char* next = characters; next != end; ++next) has_backslash |= read_character(next, in_flash) == '\\';

  if (has_backslash) session.put_text(F("CONCAT("));
  session.put('\'');
  for (; characters != end; ++characters) {
    const char character = read_character(characters, in_flash);
    if (character == '\\') {
      session.put_text(F("',_ascii X'5C','"));
      continue;
    }
    if (character == '\'') session.put('\'');
    session.put(static_cast<uint8_t>(character));
  }
  session.put('\'');
  if (has_backslash) session.put(')');
}

void put_hex_digit(Session& session, uint8_t digit) {
  session.put(static_cast<uint8_t>(digit + (digit < 10 ? '0' : 'A' - 10)));
}

}  // namespace

void Parameter::write_null(Session& session, const void*) { session.put_text(F("NULL")); }

void Parameter::write_character(Session& session, const void* value) {
  put_quoted(session, static_cast<const char*>(value), 1, false);
}

void Parameter::write_text(Session& session, const void* value) {
  const char* const text = static_cast<const char*>(value);
  put_quoted(session, text, strlen(text), false);
}

void Parameter::write_string(Session& session, const void* value) {
  const String& text = *static_cast<const String*>(value);
  put_quoted(session, text.c_str(), text.length(), false);
}

void Parameter::write_flash_text(Session& session, const void* value) {
  const char* const text = static_cast<const char*>(value);
  put_quoted(session, text, strlen_P(text), true);
}

void Parameter::write_bytes(Session& session, const void* value) {
  const MySQL_Bytes& data = *static_cast<const MySQL_Bytes*>(value);
  if (!data.bytes) return write_null(session, nullptr);
  session.put_text(F("X'"));
  for (size_t index = 0; index < data.size; ++index) {
    put_hex_digit(session, data.bytes[index] >> 4);
    put_hex_digit(session, data.bytes[index] & 0x0F);
  }
  session.put('\'');
}

}  // namespace mysql_direct
