// A Client over a loopback socket, with or without TLS, or over a script of bytes. It keeps a record of the traffic.
#pragma once

#include <Arduino.h>
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <unistd.h>

#include <deque>
#include <string>
#include <vector>

#include "board.h"

struct Network {
  // What the next scripted connection receives. One poll between two pieces finds nothing.
  std::deque<std::string> script;
  bool scripted = false;
  // After its script the server closes, or else stays silent.
  bool script_closes = true;
  // The delay from a request to its scripted reply.
  uint32_t delay_millis = 0;
  // The duration of each read of a scripted reply.
  uint32_t read_millis = 0;
  size_t write_limit = SIZE_MAX;
  std::string received;
  std::vector<std::string> writes;
  int open_sockets = 0;
  // The bytes written outside TLS, over all connections.
  long plain_byte_count = 0;
};

extern Network network;

class TestClient : public Client {
 public:
  int connect(IPAddress address, uint16_t port) override { return address[0] == 127 ? connect("localhost", port) : 0; }

  int connect(const char* host, uint16_t port) override {
    if (strcmp(host, "localhost") != 0) return -2;
    network.received.clear();
    network.writes.clear();
    pending_.clear();
    peer_closed_ = false;
    request_millis_ = millis();
    if (!network.scripted && !open_socket(port)) return 0;
    open_ = true;
    ++network.open_sockets;
    return 1;
  }

  // An empty `authority_file` accepts any certificate.
  bool start_tls(const std::string& authority_file) {
    SSL_CTX* const context = SSL_CTX_new(TLS_client_method());
    SSL_CTX_set_verify(context, authority_file.empty() ? SSL_VERIFY_NONE : SSL_VERIFY_PEER, nullptr);
    SSL_CTX_clear_mode(context, SSL_MODE_AUTO_RETRY);
    if (!authority_file.empty()) SSL_CTX_load_verify_locations(context, authority_file.c_str(), nullptr);
    tls_ = SSL_new(context);
    SSL_CTX_free(context);
    SSL_set_fd(tls_, socket_);
    int result;
    while ((result = SSL_connect(tls_)) != 1 && SSL_get_error(tls_, result) == SSL_ERROR_WANT_READ) continue;
    return result == 1;
  }

  std::string get_certificate_fingerprint() const {
    uint8_t digest[32];
    X509_digest(SSL_get0_peer_certificate(tls_), EVP_sha256(), digest, nullptr);
    char hex[2 * sizeof digest + 1];
    for (size_t index = 0; index < sizeof digest; ++index) snprintf(hex + 2 * index, 3, "%02x", digest[index]);
    return hex;
  }

  size_t write(const uint8_t* bytes, size_t size) override {
    if (!open_) return 0;
    size = std::min(size, network.write_limit);
    if (!tls_) network.plain_byte_count += size;
    network.writes.emplace_back(reinterpret_cast<const char*>(bytes), size);
    if (network.scripted) {
      ++turns_;
      request_millis_ = millis();
      return size;
    }
    const ssize_t sent = tls_ ? SSL_write(tls_, bytes, static_cast<int>(size)) : ::write(socket_, bytes, size);
    return sent < 0 ? 0 : static_cast<size_t>(sent);
  }

  size_t write(uint8_t value) override { return write(&value, 1); }
  int read() override {
    uint8_t value;
    return read(&value, 1) == 1 ? value : -1;
  }
  int peek() override { return pending_.empty() ? -1 : static_cast<uint8_t>(pending_.front()); }
  operator bool() override { return connected(); }

  int available() override {
    if (open_ && pending_.empty()) network.scripted ? play_script() : poll_socket();
    return static_cast<int>(pending_.size());
  }

  int read(uint8_t* bytes, size_t size) override {
    if (!TestClient::available()) return -1;
    board.advance_clock(network.read_millis);
    size = pending_.copy(reinterpret_cast<char*>(bytes), size);
    network.received.append(pending_, 0, size);
    pending_.erase(0, size);
    return static_cast<int>(size);
  }

  void stop() override {
    if (!open_) return;
    SSL_free(tls_);
    tls_ = nullptr;
    if (socket_ >= 0) ::close(socket_);
    socket_ = -1;
    pending_.clear();
    open_ = false;
    --network.open_sockets;
  }

  uint8_t connected() override { return open_ && (!pending_.empty() || !peer_closed_); }

 private:
  bool open_socket(uint16_t port) {
    sockaddr_in address{};
    address.sin_family = AF_INET;
    address.sin_port = htons(port);
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    socket_ = socket(AF_INET, SOCK_STREAM, 0);
    const int on = 1;
    setsockopt(socket_, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    if (::connect(socket_, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0) return true;
    ::close(socket_);
    socket_ = -1;
    return false;
  }

  void poll_socket() {
    pollfd request{socket_, POLLIN, 0};
    if (poll(&request, 1, 0) <= 0) return;
    char bytes[16384];
    const ssize_t count = tls_ ? SSL_read(tls_, bytes, sizeof bytes) : ::read(socket_, bytes, sizeof bytes);
    if (count > 0) {
      pending_.assign(bytes, static_cast<size_t>(count));
    } else if (!tls_ || SSL_get_error(tls_, static_cast<int>(count)) != SSL_ERROR_WANT_READ) {
      peer_closed_ = true;
    }
  }

  // An empty piece ends the server's turn: the rest waits until the client has written.
  void play_script() {
    std::deque<std::string>& script = network.script;
    if (static_cast<uint32_t>(millis() - request_millis_) < network.delay_millis) return;
    if (!script.empty() && script.front().empty()) {
      if (turns_ == 0) return;
      script.pop_front();
    }
    turns_ = 0;
    if ((pausing_ = !pausing_)) return;
    if (script.empty()) {
      peer_closed_ = network.script_closes;
    } else if (!script.front().empty()) {
      pending_ = script.front();
      script.pop_front();
    }
  }

  std::string pending_;
  SSL* tls_ = nullptr;
  int socket_ = -1;
  int turns_ = 0;
  unsigned long request_millis_ = 0;
  bool open_ = false;
  bool peer_closed_ = false;
  bool pausing_ = false;
};
