#include "Dhcp.h"

enum Offset : uint8_t { YOUR_ADDRESS = 16, CLIENT_MAC = 28, COOKIE = 236, OPTIONS = 240 };
enum Option : uint8_t { SUBNET_MASK = 1, ROUTER = 3, DNS_SERVER = 6, MESSAGE_TYPE = 53, END = 255 };

static const uint16_t SERVER_PORT = 67;
static const uint16_t CLIENT_PORT = 68;
static const uint8_t REQUEST_START[] PROGMEM = {1, 1, 6, 0, 'T', 'E', 'S', 'T', 0, 0, 0x80};
static const uint8_t MAGIC_COOKIE[] PROGMEM = {99, 130, 83, 99};

static void skip(EthernetUDP& udp, uint8_t count) { udp.read(static_cast<unsigned char*>(nullptr), count); }

bool DhcpClass::lease(const uint8_t* mac, unsigned long timeout, unsigned long responseTimeout) {
  if (!udp.begin(CLIENT_PORT)) return false;
  bool leased = false;
  for (const unsigned long start = millis(); !leased && millis() - start < timeout;) {
    send(DISCOVER, mac);
    if (!await(OFFER, responseTimeout)) continue;
    send(REQUEST, mac);
    leased = await(ACK, responseTimeout);
  }
  udp.stop();
  return leased;
}

void DhcpClass::send(Message type, const uint8_t* mac) {
  udp.beginPacket(IPAddress(255, 255, 255, 255), SERVER_PORT);
  for (uint8_t at = 0; at < OPTIONS; at++) {
    uint8_t value = 0;
    if (at < sizeof REQUEST_START) value = pgm_read_byte(REQUEST_START + at);
    if (at >= CLIENT_MAC && at < CLIENT_MAC + 6) value = mac[at - CLIENT_MAC];
    if (at >= COOKIE) value = pgm_read_byte(MAGIC_COOKIE + at - COOKIE);
    udp.write(value);
  }
  const uint8_t options[] = {MESSAGE_TYPE, 1, type, END};
  udp.write(options, sizeof options);
  udp.endPacket();
}

bool DhcpClass::await(Message type, unsigned long timeout) {
  for (const unsigned long start = millis(); udp.parsePacket() <= 0; delay(50)) {
    if (millis() - start > timeout) return false;
  }
  skip(udp, YOUR_ADDRESS);
  udp.read(&address[0], 4);
  skip(udp, OPTIONS - YOUR_ADDRESS - 4);
  bool expected = false;
  for (int option; (option = udp.read()) >= 0 && option != END;) {
    const uint8_t length = udp.read();
    uint8_t value[4];
    const uint8_t kept = min(length, sizeof value);
    udp.read(value, kept);
    skip(udp, length - kept);
    if (option == MESSAGE_TYPE) expected = value[0] == type;
    if (option == SUBNET_MASK) subnetMask = value;
    if (option == ROUTER) gateway = value;
    if (option == DNS_SERVER) dnsServer = value;
  }
  return expected;
}
