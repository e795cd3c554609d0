#pragma once

#include "session.h"

namespace mysql_direct {
namespace {

MYSQL_DIRECT_DEFINE_ERROR(kBadReply, MYSQL_ERROR_BAD_REPLY, "Not a MySQL reply. Check the port");
MYSQL_DIRECT_DEFINE_ERROR(kConnectionLost, MYSQL_ERROR_CONNECTION_LOST, "Connection lost. Reconnect");

constexpr uint8_t kSqlStateSize = 5;

const char kErrorPrefix[] PROGMEM = "Error: ";
const char kErrorInfix[] PROGMEM = " = ";

}  // namespace

MYSQL_DIRECT_NOINLINE void Session::log_character(uint8_t character) {
  if (log) log->write(character);
}

MYSQL_DIRECT_NOINLINE void Session::log_flash(const char* text) {
  while (const uint8_t character = pgm_read_byte(text++)) log_character(character);
}

MYSQL_DIRECT_NOINLINE void Session::end_log_line() {
  if (log) log->println();
}

MYSQL_DIRECT_NOINLINE void Session::begin_error(uint16_t number) {
  error_number_ = number;
  log_flash(kErrorPrefix);
  if (log) log->print(error_number_);
  log_flash(kErrorInfix);
}

MYSQL_DIRECT_NOINLINE void Session::report(const ErrorDefinition& definition) {
  client_error_text_ = get_error_message(definition);
  begin_error(pgm_read_word(&definition.number));
  log_flash(client_error_text_);
  end_log_line();
}

MYSQL_DIRECT_NOINLINE void Session::fail(const ErrorDefinition& definition) {
  if (is_open()) report(definition);
  close();
}

MYSQL_DIRECT_NOINLINE void Session::fail_bad_reply() { fail(kBadReply); }

// Copies the message to the start of the receive buffer. The write index never overtakes the read index.
void Session::read_server_error() {
  read_byte();
  const uint16_t number = read_word();
  if (peek() == '#') skip(1 + kSqlStateSize);
  if (number == 0 || !is_open()) return fail_bad_reply();
  client_error_text_ = nullptr;
  begin_error(number);
  while (remaining_) {
    const uint8_t character = read_byte();
    if (reserved_ < kBufferSize - kSpareSize - 1) bytes_[reserved_++] = character;
    log_character(character);
  }
  bytes_[reserved_] = '\0';
  reserved_ = 0;
  end_log_line();
}

Text Session::error_text() const {
  if (error_number_ == 0) return Text("");
  if (client_error_text_) return Text(client_error_text_, true);
  return Text(reinterpret_cast<const char*>(bytes_));
}

bool Session::error_text_contains(const char* text) const {
  return error_number_ && !client_error_text_ && strstr(reinterpret_cast<const char*>(bytes_), text);
}

void Session::print_error(Print& out) const {
  if (error_number_ == 0) return;
  out.print(as_flash(kErrorPrefix));
  out.print(error_number_);
  out.print(as_flash(kErrorInfix));
  for (Text text = error_text(); text.peek();) out.print(text.consume());
  out.println();
}

void Session::copy_error_text(char* text, size_t size) const {
  for (Text source = error_text(); size > 1 && source.peek(); --size) *text++ = source.consume();
  *text = '\0';
}

}  // namespace mysql_direct
