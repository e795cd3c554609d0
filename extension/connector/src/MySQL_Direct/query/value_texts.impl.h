#pragma once

#include "columns.h"
#include "values.h"

namespace mysql_direct {
namespace {

MYSQL_DIRECT_DEFINE_ERROR(kStringOutOfMemory, MYSQL_ERROR_OUT_OF_MEMORY,
                          "No SRAM for a String. Use read_part() or a char array");

bool is_utf8_continuation(uint8_t value) { return (value & 0xC0) == 0x80; }

// A partial UTF-8 sequence is invalid, and the server would reject it in a later query.
size_t trim_partial_character(Session& session, const char* text, size_t length) {
  uint8_t next = session.peek();
  while (length && session.charset == MYSQL_UTF8MB4 && is_utf8_continuation(next)) {
    next = static_cast<uint8_t>(text[--length]);
  }
  return length;
}

}  // namespace

bool read_text(Session& session, char* text, size_t size) {
  if (size) *text = '\0';
  if (!open_non_null_value(session)) return false;
  if (size == 0) return reject_value(session);
  const size_t length = session.reply.value_bytes_left ? read_part(session, text, size - 1) : 0;
  const bool fits = session.reply.value_bytes_left == 0;
  text[fits ? length : trim_partial_character(session, text, length)] = '\0';
  return fits ? close_value(session) : reject_value(session);
}

bool read_value(Session& session, char& character) {
  char text[2];
  const bool fits = read_text(session, text, sizeof text);
  character = *text;
  return fits;
}

bool read_value(Session& session, String& text) {
  text = "";
  if (!open_non_null_value(session)) return false;
  const PacketLength length = session.reply.value_bytes_left;
  if (length >= static_cast<unsigned>(-1) || !text.reserve(static_cast<unsigned>(length))) {
    if (close_value(session)) session.report(kStringOutOfMemory);
    return false;
  }
  for (int character; (character = read_value_byte(session)) >= 0;) text += static_cast<char>(character);
  return close_value(session);
}

bool read_value(Session& session, Print& out) {
  if (!open_non_null_value(session)) return false;
  // Writes in chunks, because `out` may be a file or another network client.
  uint8_t chunk[32];
  while (const size_t count = read_part(session, chunk, sizeof chunk)) out.write(chunk, count);
  return session.is_open();
}

bool read_column_name(Session& session, char* name, size_t size) {
  *name = '\0';
  if (!open_column_name(session)) return false;
  // A truncated name is reported, but does not end the caller's loop over the columns.
  read_text(session, name, size);
  return session.is_open();
}

}  // namespace mysql_direct
