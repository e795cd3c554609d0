// The interface of the official Ethernet library, on a W5100 driver written for
// the tests.
#ifndef ethernet_h_
#define ethernet_h_

#include <Arduino.h>
#include <Client.h>
#include <Server.h>
#include <Udp.h>

#define MAX_SOCK_NUM (RAMEND - RAMSTART <= 2048 ? 4 : 8)
#define UDP_TX_PACKET_MAX_SIZE 24

enum EthernetLinkStatus { Unknown, LinkON, LinkOFF };
enum EthernetHardwareStatus { EthernetNoHardware, EthernetW5100, EthernetW5200, EthernetW5500 };

class EthernetClass {
 public:
  static void init(uint8_t selectPin = 10);
  static int begin(uint8_t* mac, unsigned long timeout = 60000, unsigned long responseTimeout = 4000);
  static void begin(uint8_t* mac, IPAddress ip);
  static void begin(uint8_t* mac, IPAddress ip, IPAddress dns);
  static void begin(uint8_t* mac, IPAddress ip, IPAddress dns, IPAddress gateway);
  static void begin(uint8_t* mac, IPAddress ip, IPAddress dns, IPAddress gateway, IPAddress subnet);
  // The virtual board's leases never end.
  static int maintain() { return 0; }
  // A W5100 cannot tell.
  static EthernetLinkStatus linkStatus() { return Unknown; }
  static EthernetHardwareStatus hardwareStatus();
  static void MACAddress(uint8_t* mac);
  static IPAddress localIP();
  static IPAddress subnetMask();
  static IPAddress gatewayIP();
  static IPAddress dnsServerIP() { return dnsServer; }
  void setDnsServerIP(const IPAddress address) { dnsServer = address; }
  void setRetransmissionTimeout(uint16_t milliseconds);
  void setRetransmissionCount(uint8_t count);

 private:
  static IPAddress dnsServer;
};

extern EthernetClass Ethernet;

class EthernetClient : public Client {
 public:
  EthernetClient(uint8_t socketNumber = MAX_SOCK_NUM) : socket(socketNumber) {}
  virtual ~EthernetClient() {}

  int connect(IPAddress ip, uint16_t port) override;
  int connect(const char* host, uint16_t port) override;
  int availableForWrite() override;
  size_t write(uint8_t value) override { return write(&value, 1); }
  size_t write(const uint8_t* bytes, size_t count) override;
  using Print::write;
  int available() override;
  int read() override;
  int read(uint8_t* bytes, size_t count) override;
  int peek() override;
  void flush() override;
  void stop() override;
  uint8_t connected() override;
  operator bool() override { return socket < MAX_SOCK_NUM; }
  virtual bool operator==(const bool value) { return bool(*this) == value; }
  virtual bool operator!=(const bool value) { return bool(*this) != value; }
  virtual bool operator==(const EthernetClient& other) { return socket < MAX_SOCK_NUM && socket == other.socket; }
  virtual bool operator!=(const EthernetClient& other) { return !(*this == other); }
  virtual uint16_t localPort();
  virtual IPAddress remoteIP();
  virtual uint16_t remotePort();
  virtual void setConnectionTimeout(uint16_t milliseconds) { timeoutMs = milliseconds; }
  uint8_t status();
  uint8_t getSocketNumber() const { return socket; }

 private:
  uint8_t socket;
  uint16_t timeoutMs = 1000;
};

class EthernetUDP : public UDP {
 public:
  uint8_t begin(uint16_t port) override;
  void stop() override;
  int beginPacket(IPAddress ip, uint16_t port) override;
  int beginPacket(const char* host, uint16_t port) override;
  int endPacket() override;
  size_t write(uint8_t value) override { return write(&value, 1); }
  size_t write(const uint8_t* bytes, size_t count) override;
  using Print::write;
  int parsePacket() override;
  int available() override { return unread; }
  int read() override;
  int read(unsigned char* bytes, size_t count) override;
  int read(char* text, size_t count) override { return read(reinterpret_cast<unsigned char*>(text), count); }
  int peek() override;
  void flush() override {}
  IPAddress remoteIP() override { return sender; }
  uint16_t remotePort() override { return senderPort; }
  virtual uint16_t localPort() { return ownPort; }

 private:
  uint8_t socket = MAX_SOCK_NUM;
  uint16_t ownPort = 0;
  IPAddress sender;
  uint16_t senderPort = 0;
  uint16_t staged = 0;
  uint16_t unread = 0;
};

// It takes a socket and listens, but nothing on the virtual network ever calls.
class EthernetServer : public Server {
 public:
  EthernetServer(uint16_t listenOn) : port(listenOn) {}
  void begin() override;
  EthernetClient available() { return EthernetClient(); }
  EthernetClient accept() { return EthernetClient(); }
  size_t write(uint8_t) override { return 1; }
  using Print::write;

 private:
  uint16_t port;
};

#endif
