#include "Dns.h"
#include "Ethernet.h"
#include "utility/w5100.h"

using namespace w5100;

static bool canSend(uint8_t state) { return state == SOCK_ESTABLISHED || state == SOCK_CLOSE_WAIT; }

int EthernetClient::connect(const char* host, uint16_t port) {
  DNSClient dns;
  IPAddress address;
  dns.begin(Ethernet.dnsServerIP());
  return dns.getHostByName(host, address) == 1 ? connect(address, port) : 0;
}

int EthernetClient::connect(IPAddress ip, uint16_t port) {
  if (status() != SOCK_CLOSED) command(socket, DISCON);
  socket = uint32_t(ip) == 0 ? MAX_SOCK_NUM : open(PROTOCOL_TCP, 0);
  if (socket == MAX_SOCK_NUM) return 0;
  aim(socket, ip, port);
  command(socket, CONNECT);
  for (const unsigned long start = millis(); millis() - start <= timeoutMs; delay(1)) {
    const uint8_t state = status();
    if (canSend(state)) return 1;
    if (state == SOCK_CLOSED) return 0;
  }
  command(socket, CLOSE);
  socket = MAX_SOCK_NUM;
  return 0;
}

int EthernetClient::availableForWrite() { return canSend(status()) ? read16(at(socket, Sn_TX_FSR)) : 0; }

// Like the official library, this sends one ring at most and still reports the
// whole count.
size_t EthernetClient::write(const uint8_t* bytes, size_t count) {
  const uint16_t fitting = count < RING_BYTES ? count : RING_BYTES;
  while (fitting > 0 && canSend(status())) {
    if (read16(at(socket, Sn_TX_FSR)) < fitting) continue;
    stage(socket, 0, bytes, fitting);
    if (sendStaged(socket)) return count;
    break;
  }
  setWriteError();
  return 0;
}

int EthernetClient::available() { return socket < MAX_SOCK_NUM ? w5100::available(socket) : 0; }

int EthernetClient::read() {
  uint8_t value;
  return EthernetClient::read(&value, 1) > 0 ? value : -1;
}

int EthernetClient::read(uint8_t* bytes, size_t count) {
  return socket < MAX_SOCK_NUM ? receive(socket, bytes, count) : 0;
}

int EthernetClient::peek() { return available() ? w5100::peek(socket) : -1; }

// Waits for the peer's ACK.
void EthernetClient::flush() {
  while (canSend(status()) && read16(at(socket, Sn_TX_FSR)) < RING_BYTES) {
  }
}

void EthernetClient::stop() {
  if (socket == MAX_SOCK_NUM) return;
  command(socket, DISCON);
  for (const unsigned long start = millis(); status() != SOCK_CLOSED; delay(1)) {
    if (millis() - start >= timeoutMs) command(socket, CLOSE);
  }
  socket = MAX_SOCK_NUM;
}

uint8_t EthernetClient::connected() {
  const uint8_t state = status();
  if (state == SOCK_CLOSE_WAIT) return available() > 0;
  return state != SOCK_CLOSED && state != SOCK_LISTEN && state != SOCK_FIN_WAIT;
}

uint8_t EthernetClient::status() { return socket < MAX_SOCK_NUM ? w5100::status(socket) : uint8_t(SOCK_CLOSED); }

uint16_t EthernetClient::localPort() { return socket < MAX_SOCK_NUM ? read16(at(socket, Sn_PORT)) : 0; }

IPAddress EthernetClient::remoteIP() {
  IPAddress address;
  if (socket < MAX_SOCK_NUM) w5100::read(at(socket, Sn_DIPR), &address[0], 4);
  return address;
}

uint16_t EthernetClient::remotePort() { return socket < MAX_SOCK_NUM ? read16(at(socket, Sn_DPORT)) : 0; }
