// The test queue, and client behaviors that inject disconnects.
#pragma once

#include <MySQL_Direct.h>

#include <random>

#include "client_behaviors.h"

using TestQueue = MySQL_Queue<64, long, char[9], float>;

// Closes each connection after a random number of sent or received bytes: within a login, a batch or a reply.
struct RandomDisconnect : ClientBehavior {
  RandomDisconnect(unsigned seed, long byte_limit) : random(seed), max_bytes(byte_limit) {}

  int connect(TestClient& client, const char* host, uint16_t port) override {
    // A reply is much shorter than its batch, so it gets a separate byte limit.
    const bool is_in_reply = random() % 2;
    to_send = is_in_reply ? LONG_MAX : static_cast<long>(random() % max_bytes);
    to_receive = is_in_reply ? static_cast<long>(random() % (max_bytes / 10)) : LONG_MAX;
    return ClientBehavior::connect(client, host, port);
  }
  size_t write(TestClient& client, const uint8_t* bytes, size_t size) override {
    const size_t sent = ClientBehavior::write(client, bytes, std::min<long>(size, to_send));
    if ((to_send -= sent) == 0) disconnect(client);
    return sent;
  }
  int read(TestClient& client, uint8_t* bytes, size_t size) override {
    const int count = ClientBehavior::read(client, bytes, std::min<long>(size, to_receive));
    if (count >= 0 && (to_receive -= count) == 0) disconnect(client);
    return count;
  }
  // Advances the clock, so that the library detects the disconnect without a real wait.
  int available(TestClient& client) override {
    if (!network.open_sockets) board.advance_clock(1000);
    return ClientBehavior::available(client);
  }
  void disconnect(TestClient& client) {
    disconnect_count += network.open_sockets;
    ClientBehavior::stop(client);
  }

  std::mt19937 random;
  long max_bytes;
  long to_send = 0;
  long to_receive = 0;
  static inline long disconnect_count = 0;
};

// Delivers every request, and drops the next reply.
struct DroppedReply : ClientBehavior {
  int read(TestClient& client, uint8_t* bytes, size_t size) override {
    if (lost) return ClientBehavior::read(client, bytes, size);
    lost = true;
    ClientBehavior::stop(client);
    return -1;
  }
  bool lost = false;
};
