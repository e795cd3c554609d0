#pragma once

#include "Ethernet.h"

class DNSClient {
 public:
  void begin(const IPAddress& dnsServer) { server = dnsServer; }
  int inet_aton(const char* text, IPAddress& result) { return result.fromString(text); }
  // Returns 1 on success, and 0 or less on failure.
  int getHostByName(const char* name, IPAddress& result, uint16_t timeout = 5000);

 private:
  bool ask(const char* name);
  int readAnswer(IPAddress& result, uint16_t timeout);

  IPAddress server;
  uint16_t requestId;
  EthernetUDP udp;
};
