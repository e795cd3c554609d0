#include "SocketClient.h"

bool board_resolve_host(const char* host, IPAddress& address, BoardMedium medium) {
  if (!address.fromString(host)) address = board_resolve(host, medium);
  return address.isSet();
}

SocketClient::SocketClient(const SocketClient& other) : Client(other) { *this = other; }
SocketClient::~SocketClient() { board_share_socket(socket_, -1); }

SocketClient& SocketClient::operator=(const SocketClient& other) {
  board_share_socket(other.socket_, 1);
  board_share_socket(socket_, -1);
  socket_ = other.socket_;
  address_ = other.address_;
  port_ = other.port_;
  medium_ = other.medium_;
  connect_timeout_ms_ = other.connect_timeout_ms_;
  return *this;
}

int SocketClient::connect(IPAddress address, uint16_t port) {
  address_ = address;
  port_ = port;
  const int result = board_connect(medium_, socket_, address, port, get_connect_timeout_ms());
  socket_ = result < 0 ? -result : result;
  return result > 0;
}

int SocketClient::connect(const char* host, uint16_t port) {
  IPAddress address;
  board_resolve_host(host, address, medium_);
  return connect(address, port);
}

size_t SocketClient::write(uint8_t value) { return write(&value, 1); }
size_t SocketClient::write(const uint8_t* bytes, size_t size) { return board_send(socket_, bytes, size); }
int SocketClient::available() { return board_available(socket_); }
int SocketClient::read(uint8_t* bytes, size_t size) { return board_receive(socket_, bytes, size, false); }
void SocketClient::stop() { board_close(socket_); }
uint8_t SocketClient::connected() { return board_is_open(socket_); }

int SocketClient::read() {
  uint8_t value;
  return board_receive(socket_, &value, 1, false) == 1 ? value : -1;
}

int SocketClient::peek() {
  uint8_t value;
  return board_receive(socket_, &value, 1, true) == 1 ? value : -1;
}
