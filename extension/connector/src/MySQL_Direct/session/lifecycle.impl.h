#pragma once

#include "session.h"

namespace mysql_direct {

int receive_block(Client& client, uint8_t* bytes, size_t size) { return client.read(bytes, size); }

int receive_byte(Client& client, uint8_t* bytes, size_t) {
  const int value = client.read();
  *bytes = static_cast<uint8_t>(value);
  return value >= 0;
}

Session::Session(Client* network_client, LogIn login_method, Receive receiver, Print* initial_log) {
  // On AVR this is far less code than a store to each member.
  memset(static_cast<void*>(this), 0, sizeof *this);
  log_in = login_method;
  receive = receiver;
  log = initial_log;
  client = network_client;
  timeout = 10000;
  charset = MYSQL_UTF8MB4;
}

void Session::clear_reply() { memset(&reply, 0, sizeof reply); }

void Session::open() {
  // A socket may still be held: the sketch can have used the client, or replaced the connection object.
  client->stop();
  transport_ = client;
  is_sole_owner = true;
  clear_error();
  position_ = filled_;
  begin_exchange();
}

MYSQL_DIRECT_NOINLINE void Session::close() {
  if (is_open()) transport_->stop();
  transport_ = nullptr;
  is_sole_owner = false;
  remaining_ = 0;
}

// Builds the packet at the buffer's end, to preserve a server's error text. A failed write needs no handling.
void Session::quit() {
  static const uint8_t kQuitPacket[kSpareSize] PROGMEM = {1, 0, 0, 0, 0x01};
  uint8_t* const packet = bytes_ + kBufferSize - kSpareSize;
  memcpy_P(packet, kQuitPacket, kSpareSize);
  if (is_open()) transport_->write(packet, kSpareSize);
  close();
}

// During a reply, the next read detects a closed connection. Closing here would make a truncated result look complete.
bool Session::check_alive() {
  if (!is_open() || phase != Phase::kIdle) return is_open();
  bool has_unsolicited_data = position_ != filled_;
  // Drains the input, because WiFiEsp would deliver leftover bytes to the next connection.
  while (transport_->available() > 0 && transport_->read() >= 0) has_unsolicited_data = true;
  if (has_unsolicited_data || !transport_->connected()) close();
  return is_open();
}

// A slow connected() is a modem command, and WiFiEsp discards data that arrives during it.
void Session::measure_connected_call() {
  constexpr uint16_t kModemMillis = 3;
  const uint16_t start = static_cast<uint16_t>(millis());
  transport_->connected();
  is_connected_call_fast_ = static_cast<uint16_t>(millis() - start) < kModemMillis;
}

}  // namespace mysql_direct
