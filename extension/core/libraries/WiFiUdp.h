// No packet leaves the board. A request to port 123 is answered as a time server would.
#pragma once

#include <Arduino.h>

class UDP : public Stream {
 public:
  template <typename... Arguments>
  uint8_t begin(const Arguments&...) {
    open_socket();
    return 1;
  }
  int beginPacket(IPAddress address, uint16_t port) {
    open_socket();
    address_ = address;
    port_ = port;
    return board_is_online();
  }
  int beginPacket(const char* host, uint16_t port) {
    return board_resolve_host(host, address_, medium_) && beginPacket(address_, port);
  }
  int endPacket() {
    if (!board_is_online()) return 0;
    is_answer_due_ = port_ == 123;
    if (!is_answer_due_) board_reject_datagram(address_, port_);
    return 1;
  }
  int parsePacket() {
    board_wait(0);
    unread_ = is_answer_due_ ? kPacketBytes : 0;
    if (is_answer_due_) seconds_since_1900_ = static_cast<uint32_t>(static_cast<uint64_t>(board_epoch()) + 2208988800U);
    is_answer_due_ = false;
    return unread_;
  }
  int available() override { return unread_; }
  int peek() override {
    const int at = kPacketBytes - unread_;
    if (unread_ == 0) return -1;
    // Version 4 from a server of stratum 1, then four time stamps of 8 bytes.
    if (at < 16) return at == 0 ? 0x24 : at == 1;
    return at % 8 < 4 ? seconds_since_1900_ >> (24 - 8 * (at % 8)) & 0xFF : 0;
  }
  int read() override {
    const int value = peek();
    if (unread_ > 0) --unread_;
    return value;
  }
  int read(void* bytes, size_t size) {
    return readBytes(static_cast<char*>(bytes), min(size, static_cast<size_t>(unread_)));
  }
  size_t write(uint8_t) override { return 1; }
  using Print::write;
  IPAddress remoteIP() { return address_; }
  uint16_t remotePort() { return port_; }
  BOARD_STUB_RETURNS(uint16_t, localPort, 0)
  BOARD_STUB_NOOP(stop)

 protected:
  BoardMedium medium_ = kMediumEthernet;

 private:
  void open_socket() {
    if (medium_ == kMediumWifi) board_require_tcp_stack();
  }

  static constexpr int kPacketBytes = 48;
  IPAddress address_;
  uint16_t port_ = 0;
  bool is_answer_due_ = false;
  int unread_ = 0;
  uint32_t seconds_since_1900_ = 0;
};

struct WiFiUDP : UDP {
  WiFiUDP() { medium_ = kMediumWifi; }
};
typedef UDP EthernetUDP;
