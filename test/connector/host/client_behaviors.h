// Emulates the nonstandard Client behaviors of real network libraries. Each is a layer over TestClient.
#pragma once

#include <map>
#include <memory>

#include "board.h"
#include "test_client.h"

struct ClientBehavior {
  virtual ~ClientBehavior() {}
  virtual int connect(TestClient& client, const char* host, uint16_t port) {
    return client.TestClient::connect(host, port);
  }
  virtual size_t write(TestClient& client, const uint8_t* bytes, size_t size) {
    return client.TestClient::write(bytes, size);
  }
  virtual int available(TestClient& client) { return client.TestClient::available(); }
  virtual int read(TestClient& client, uint8_t* bytes, size_t size) { return client.TestClient::read(bytes, size); }
  virtual uint8_t connected(TestClient& client) { return client.TestClient::connected(); }
  virtual void stop(TestClient& client) { client.TestClient::stop(); }
};

// TinyGSM, WiFiS3, WiFiEspAT: a command to the modem.
struct SlowConnected : ClientBehavior {
  uint8_t connected(TestClient& client) override {
    board.advance_clock(70);
    return ClientBehavior::connected(client);
  }
};

// WiFiEsp: what arrives during that command is taken for its answer.
struct DestructiveConnected : ClientBehavior {
  uint8_t connected(TestClient& client) override {
    if (ClientBehavior::available(client)) return true;
    board.advance_clock(7);
    if (!network.scripted) usleep(2000);
    uint8_t lost[1024];
    ClientBehavior::read(client, lost, sizeof lost);
    return ClientBehavior::connected(client);
  }
};

// WiFi, WiFi101, ESP32: false as soon as the server has closed, with bytes unread.
struct EarlyDisconnected : ClientBehavior {
  uint8_t connected(TestClient& client) override {
    ClientBehavior::available(client);
    return ClientBehavior::connected(client) && !(network.scripted && network.script.empty() && network.script_closes);
  }
};

// ESP8266, ESP32, Pico, WiFiNINA, UIPEthernet.
struct ShortWrites : ClientBehavior {
  size_t write(TestClient& client, const uint8_t* bytes, size_t size) override {
    return ClientBehavior::write(client, bytes, std::min(size, ++call_count % 7 + 1));
  }
  size_t call_count = 0;
};

// The ESP32's TLS client before TLS starts.
struct NegativeWrite : ClientBehavior {
  size_t write(TestClient& client, const uint8_t* bytes, size_t size) override {
    const bool is_reset = network.scripted && network.script.empty() && network.script_closes;
    return is_reset ? static_cast<size_t>(-78) : ClientBehavior::write(client, bytes, size);
  }
};

// WiFiEspAT, EthernetENC: a write leaves only when the sketch polls.
struct DeferredWrites : ClientBehavior {
  size_t write(TestClient& client, const uint8_t* bytes, size_t size) override {
    held.append(reinterpret_cast<const char*>(bytes), size);
    return size;
  }
  int available(TestClient& client) override { return release(client), ClientBehavior::available(client); }
  void stop(TestClient& client) override { release(client), ClientBehavior::stop(client); }
  void release(TestClient& client) {
    if (!held.empty()) ClientBehavior::write(client, reinterpret_cast<const uint8_t*>(held.data()), held.size());
    held.clear();
  }
  std::string held;
};

// WiFiEsp, WiFi101, ESP32: -1 or 0 although available() promised bytes.
struct NegativeRead : ClientBehavior {
  int read(TestClient& client, uint8_t* bytes, size_t size) override {
    return ++call_count % 3 ? 1 - call_count % 3 : ClientBehavior::read(client, bytes, size);
  }
  int call_count = 0;
};

// The count of what had arrived, and not of what was copied.
struct OverlargeRead : ClientBehavior {
  int read(TestClient& client, uint8_t* bytes, size_t size) override {
    const int arrived = ClientBehavior::available(client);
    return ClientBehavior::read(client, bytes, size) > 0 ? arrived + 1000 : -1;
  }
};

// TinyGSM on a modem with no buffer: waits a second for the whole size.
struct BlockingRead : ClientBehavior {
  int read(TestClient& client, uint8_t* bytes, size_t size) override {
    if (size > static_cast<size_t>(ClientBehavior::available(client))) board.advance_clock(1000);
    return ClientBehavior::read(client, bytes, size);
  }
};

// TinyGSM, UIPEthernet: bytes show only some polls after they have come.
struct LateAvailable : ClientBehavior {
  int available(TestClient& client) override {
    const int count = ClientBehavior::available(client);
    polls = count ? polls + 1 : 0;
    return polls > 5 ? count : 0;
  }
  int polls = 0;
};

// Ethernet: the old count, until those bytes are read.
struct CachedAvailable : ClientBehavior {
  int available(TestClient& client) override {
    return count ? count : count = std::min(ClientBehavior::available(client), 3);
  }
  int read(TestClient& client, uint8_t* bytes, size_t size) override {
    const int read_count = ClientBehavior::read(client, bytes, size);
    count = std::max(0, count - std::max(0, read_count));
    return read_count;
  }
  void stop(TestClient& client) override { count = 0, ClientBehavior::stop(client); }
  int count = 0;
};

// TinyGSM: the modem's last count, of bytes that have been read since.
struct StaleAvailable : ClientBehavior {
  int available(TestClient& client) override { return std::max(ClientBehavior::available(client), 40); }
};

// The ESP32's TLS client before TLS starts: 1 for any number.
struct BooleanAvailable : ClientBehavior {
  int available(TestClient& client) override { return ClientBehavior::available(client) > 0; }
};

// WiFi, WiFiNINA, Ethernet: waits for the other side.
struct BlockingStop : ClientBehavior {
  void stop(TestClient& client) override {
    if (network.open_sockets) board.advance_clock(5000);
    ClientBehavior::stop(client);
  }
};

// Older Ethernet libraries.
struct NegativeConnect : ClientBehavior {
  int connect(TestClient& client, const char* host, uint16_t port) override {
    return ClientBehavior::connect(client, host, port) > 0 ? 1 : -4;
  }
};

template <typename Kind>
ClientBehavior* create_behavior() {
  return new Kind();
}

#define BEHAVIOR(Kind) \
  { #Kind, create_behavior < Kind> }
const std::map<std::string, ClientBehavior* (*)()> kBehaviors = {
    BEHAVIOR(ClientBehavior), BEHAVIOR(SlowConnected),    BEHAVIOR(DestructiveConnected), BEHAVIOR(EarlyDisconnected),
    BEHAVIOR(ShortWrites),    BEHAVIOR(NegativeWrite),    BEHAVIOR(DeferredWrites),       BEHAVIOR(NegativeRead),
    BEHAVIOR(OverlargeRead),  BEHAVIOR(BlockingRead),     BEHAVIOR(LateAvailable),        BEHAVIOR(CachedAvailable),
    BEHAVIOR(StaleAvailable), BEHAVIOR(BooleanAvailable), BEHAVIOR(BlockingStop),         BEHAVIOR(NegativeConnect),
};

inline std::unique_ptr<ClientBehavior> behavior(new ClientBehavior());

struct BehaviorClient : TestClient {
  using TestClient::connect;
  int connect(const char* host, uint16_t port) override { return behavior->connect(*this, host, port); }
  size_t write(const uint8_t* bytes, size_t size) override { return behavior->write(*this, bytes, size); }
  int available() override { return behavior->available(*this); }
  int read(uint8_t* bytes, size_t size) override { return behavior->read(*this, bytes, size); }
  uint8_t connected() override { return behavior->connected(*this); }
  void stop() override { behavior->stop(*this); }
};
