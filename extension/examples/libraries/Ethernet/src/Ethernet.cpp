#include "Ethernet.h"

#include "Dhcp.h"
#include "utility/w5100.h"

using namespace w5100;

EthernetClass Ethernet;
IPAddress EthernetClass::dnsServer;

static IPAddress readAddress(Register address) {
  IPAddress value;
  read(address, &value[0], 4);
  return value;
}

static IPAddress firstHostNear(IPAddress address) {
  address[3] = 1;
  return address;
}

void EthernetClass::init(uint8_t selectPin) { selectWith(selectPin); }

int EthernetClass::begin(uint8_t* mac, unsigned long timeout, unsigned long responseTimeout) {
  static DhcpClass dhcp;
  if (!w5100::begin()) return 0;
  write(SHAR, mac, 6);
  if (!dhcp.lease(mac, timeout, responseTimeout)) return 0;
  begin(mac, dhcp.address, dhcp.dnsServer, dhcp.gateway, dhcp.subnetMask);
  return 1;
}

void EthernetClass::begin(uint8_t* mac, IPAddress ip) { begin(mac, ip, firstHostNear(ip)); }

void EthernetClass::begin(uint8_t* mac, IPAddress ip, IPAddress dns) { begin(mac, ip, dns, firstHostNear(ip)); }

void EthernetClass::begin(uint8_t* mac, IPAddress ip, IPAddress dns, IPAddress gateway) {
  begin(mac, ip, dns, gateway, IPAddress(255, 255, 255, 0));
}

void EthernetClass::begin(uint8_t* mac, IPAddress ip, IPAddress dns, IPAddress gateway, IPAddress subnet) {
  if (!w5100::begin()) return;
  write(SHAR, mac, 6);
  write(SIPR, &ip[0], 4);
  write(GAR, &gateway[0], 4);
  write(SUBR, &subnet[0], 4);
  dnsServer = dns;
}

EthernetHardwareStatus EthernetClass::hardwareStatus() { return isPresent() ? EthernetW5100 : EthernetNoHardware; }

void EthernetClass::MACAddress(uint8_t* mac) { read(SHAR, mac, 6); }

IPAddress EthernetClass::localIP() { return readAddress(SIPR); }

IPAddress EthernetClass::subnetMask() { return readAddress(SUBR); }

IPAddress EthernetClass::gatewayIP() { return readAddress(GAR); }

void EthernetClass::setRetransmissionTimeout(uint16_t milliseconds) { write16(RTR, milliseconds * 10); }

void EthernetClass::setRetransmissionCount(uint8_t count) { write8(RCR, count); }

void EthernetServer::begin() {
  const uint8_t socket = open(PROTOCOL_TCP, port);
  if (socket < MAX_SOCK_NUM) command(socket, LISTEN);
}
