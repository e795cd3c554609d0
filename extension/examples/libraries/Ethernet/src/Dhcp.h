#pragma once

#include "Ethernet.h"

class DhcpClass {
 public:
  bool lease(const uint8_t* mac, unsigned long timeout, unsigned long responseTimeout);

  IPAddress address, subnetMask, gateway, dnsServer;

 private:
  enum Message : uint8_t { DISCOVER = 1, OFFER = 2, REQUEST = 3, ACK = 5 };

  void send(Message type, const uint8_t* mac);
  bool await(Message type, unsigned long timeout);

  EthernetUDP udp;
};
