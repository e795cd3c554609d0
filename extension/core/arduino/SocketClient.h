#pragma once

#include "Client.h"
#include "board_host.h"

// Copies share one socket. The board's profile decides whether it closes with the last of them.
class SocketClient : public Client {
 public:
  explicit SocketClient(BoardMedium medium) : medium_(medium) { _timeout = 5000; }
  SocketClient(const SocketClient& other);
  SocketClient& operator=(const SocketClient& other);
  ~SocketClient() override;

  int connect(IPAddress address, uint16_t port) override;
  int connect(const char* host, uint16_t port) override;
  int connect(const String& host, uint16_t port) { return connect(host.c_str(), port); }
  template <typename Host>
  int connect(const Host& host, uint16_t port, int32_t timeout_ms) {
    setConnectionTimeout(timeout_ms);
    return connect(host, port);
  }
  size_t write(uint8_t value) override;
  size_t write(const uint8_t* bytes, size_t size) override;
  using Print::write;
  int availableForWrite() override { return connected() ? 1460 : 0; }
  int available() override;
  int read() override;
  int read(uint8_t* bytes, size_t size) override;
  int read(char* text, size_t size) { return read(reinterpret_cast<uint8_t*>(text), size); }
  int peek() override;
  void stop() override;
  uint8_t connected() override;
  operator bool() override { return board_is_client_truthy(socket_); }
  uint8_t status() { return connected() ? 4 : 0; }
  IPAddress remoteIP() const { return address_; }
  uint16_t remotePort() const { return port_; }
  BOARD_STUB_RETURNS(IPAddress, localIP, IPAddress(198, 51, 100, 2))
  BOARD_STUB_RETURNS(int, setNoDelay, 0)
  void setConnectionTimeout(uint32_t timeout_ms) { connect_timeout_ms_ = timeout_ms; }
  BOARD_STUB_NOOP(keepAlive)

 protected:
  virtual uint32_t get_connect_timeout_ms() const { return connect_timeout_ms_; }

 private:
  BoardMedium medium_ = kMediumWifi;
  uint32_t connect_timeout_ms_ = 0;
  int socket_ = 0;
  uint32_t address_ = 0;
  uint16_t port_ = 0;
};

// Resolves `host`, which may also be a dotted IP address.
bool board_resolve_host(const char* host, IPAddress& address, BoardMedium medium);

// Nothing connects to the board.
template <typename Visitor, BoardMedium kMedium>
class SocketServer : public Print {
 public:
  BOARD_STUB_CONSTRUCTOR(SocketServer)
  static Visitor accept() {
    board_wait(0);
    return Visitor();
  }
  BOARD_STUB_RETURNS(Visitor, available, accept())
  BOARD_STUB_RETURNS(bool, hasClient, false)
  BOARD_STUB_RETURNS(void, begin, kMedium == kMediumWifi ? board_require_tcp_stack() : void())
  BOARD_STUB_NOOP(stop)
  BOARD_STUB_NOOP(close)
  BOARD_STUB_NOOP(end)
  BOARD_STUB_NOOP(setNoDelay)
  size_t write(uint8_t) override { return 1; }
  using Print::write;
};
