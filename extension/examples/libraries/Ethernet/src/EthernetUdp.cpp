#include "Dns.h"
#include "Ethernet.h"
#include "utility/w5100.h"

using namespace w5100;

uint8_t EthernetUDP::begin(uint16_t port) {
  stop();
  socket = open(PROTOCOL_UDP, port);
  ownPort = port;
  unread = 0;
  return socket < MAX_SOCK_NUM;
}

void EthernetUDP::stop() {
  if (socket < MAX_SOCK_NUM) command(socket, CLOSE);
  socket = MAX_SOCK_NUM;
}

int EthernetUDP::beginPacket(IPAddress ip, uint16_t port) {
  if (socket == MAX_SOCK_NUM || uint32_t(ip) == 0 || port == 0) return 0;
  staged = 0;
  aim(socket, ip, port);
  return 1;
}

int EthernetUDP::beginPacket(const char* host, uint16_t port) {
  DNSClient dns;
  IPAddress address;
  dns.begin(Ethernet.dnsServerIP());
  return dns.getHostByName(host, address) == 1 ? beginPacket(address, port) : 0;
}

int EthernetUDP::endPacket() { return socket < MAX_SOCK_NUM && sendStaged(socket); }

size_t EthernetUDP::write(const uint8_t* bytes, size_t count) {
  if (socket == MAX_SOCK_NUM || count > RING_BYTES - staged) return 0;
  stage(socket, staged, bytes, count);
  staged += count;
  return count;
}

int EthernetUDP::parsePacket() {
  if (socket == MAX_SOCK_NUM) return 0;
  while (unread > 0 && read(static_cast<unsigned char*>(nullptr), unread) > 0) {
  }
  uint8_t header[8];
  if (w5100::available(socket) == 0 || receive(socket, header, sizeof header) <= 0) return 0;
  sender = header;
  senderPort = header[4] << 8 | header[5];
  unread = header[6] << 8 | header[7];
  return unread;
}

int EthernetUDP::read() {
  uint8_t value;
  return read(&value, 1) > 0 ? value : -1;
}

int EthernetUDP::read(unsigned char* bytes, size_t count) {
  if (unread == 0) return -1;
  const int got = receive(socket, bytes, count < unread ? count : unread);
  if (got <= 0) return -1;
  unread -= got;
  return got;
}

int EthernetUDP::peek() { return unread > 0 ? w5100::peek(socket) : -1; }
