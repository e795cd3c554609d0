#pragma once

#include <Arduino.h>

#include "WiFiUdp.h"

enum EthernetLinkStatus { Unknown, LinkON, LinkOFF };
enum EthernetHardwareStatus { EthernetNoHardware, EthernetW5100, EthernetW5200, EthernetW5500 };

class EthernetClient : public SocketClient {
 public:
  EthernetClient() : SocketClient(kMediumEthernet) {}
};
typedef SocketServer<EthernetClient, kMediumEthernet> EthernetServer;

class EthernetClass {
 public:
  int begin(const uint8_t*, unsigned long timeout_ms = 60000, unsigned long = 4000) {
    board_start_ethernet();
    for (unsigned long waited = 0; !board_is_online() && waited < timeout_ms; waited += 100) delay(100);
    return board_is_online();
  }
  void begin(const uint8_t*, IPAddress address, IPAddress = {}, IPAddress = {}, IPAddress = {}) {
    board_start_ethernet();
    address_ = address;
  }
  IPAddress localIP() { return address_ ? IPAddress(address_) : IPAddress(198, 51, 100, 2); }
  static EthernetLinkStatus linkStatus() { return board_is_online() ? LinkON : LinkOFF; }
  BOARD_STUB_RETURNS(EthernetHardwareStatus, hardwareStatus, EthernetW5500)
  BOARD_STUB_RETURNS(IPAddress, gatewayIP, IPAddress(198, 51, 100, 1))
  BOARD_STUB_RETURNS(IPAddress, dnsServerIP, gatewayIP())
  BOARD_STUB_RETURNS(IPAddress, subnetMask, IPAddress(255, 255, 255, 0))
  BOARD_STUB_RETURNS(int, maintain, 0)
  BOARD_STUB_NOOP(init)

 private:
  uint32_t address_ = 0;
};

inline EthernetClass Ethernet;

struct DNSClient {
  BOARD_STUB_NOOP(begin)
  int getHostByName(const char* host, IPAddress& address, uint16_t = 0) {
    return board_resolve_host(host, address, kMediumEthernet);
  }
};
