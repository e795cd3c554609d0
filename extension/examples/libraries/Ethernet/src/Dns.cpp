#include "Dns.h"

static const uint16_t DNS_PORT = 53;
static const int TIMED_OUT = -1;
static const int NO_SERVER = -2;
static const int BAD_ANSWER = -4;

static void write16(EthernetUDP& udp, uint16_t value) {
  udp.write(highByte(value));
  udp.write(lowByte(value));
}

int DNSClient::getHostByName(const char* name, IPAddress& result, uint16_t timeout) {
  if (inet_aton(name, result)) return 1;
  if (server == INADDR_NONE) return NO_SERVER;
  if (!udp.begin(0)) return 0;
  const int outcome = ask(name) ? readAnswer(result, timeout) : 0;
  udp.stop();
  return outcome;
}

bool DNSClient::ask(const char* name) {
  if (!udp.beginPacket(server, DNS_PORT)) return false;
  requestId = millis();
  write16(udp, requestId);
  write16(udp, 0x0100);  // A recursive query,
  write16(udp, 1);       // with one question
  for (uint8_t section = 0; section < 3; section++) write16(udp, 0);
  while (*name) {
    const char* end = strchrnul(name, '.');
    udp.write(uint8_t(end - name));
    udp.write(name, end - name);
    name = *end ? end + 1 : end;
  }
  udp.write(uint8_t(0));
  write16(udp, 1);  // for an address
  write16(udp, 1);  // on the Internet.
  return udp.endPacket();
}

// The virtual network answers with one record, so the address ends the packet.
int DNSClient::readAnswer(IPAddress& result, uint16_t timeout) {
  for (const unsigned long start = millis(); udp.parsePacket() <= 0; delay(50)) {
    if (millis() - start > timeout) return TIMED_OUT;
  }
  uint8_t header[12];
  if (udp.read(header, sizeof header) != sizeof header) return BAD_ANSWER;
  if (word(header[0], header[1]) != requestId || header[7] == 0) return BAD_ANSWER;
  udp.read(static_cast<unsigned char*>(nullptr), udp.available() - 4);
  return udp.read(&result[0], 4) == 4 ? 1 : BAD_ANSWER;
}
