#pragma once

#include "fork.h"

// Before version 3, the core's client cannot start TLS on an open connection.
#if defined(ESP_ARDUINO_VERSION_MAJOR) && ESP_ARDUINO_VERSION_MAJOR >= 3
#include <WiFiClientSecure.h>
#define MYSQL_DIRECT_HAS_LATE_TLS 1
#endif

enum AuthPlugin { AUTH_MYSQL_NATIVE_PASSWORD, AUTH_CACHING_SHA2_PASSWORD, AUTH_SHA256_PASSWORD, AUTH_UNKNOWN };

namespace mysql_direct {

MYSQL_DIRECT_DEFINE_ERROR(kCertificateMismatch, MYSQL_ERROR_KEY_MISMATCH,
                          "The server's certificate is not the pinned one. No password sent");

#ifdef MYSQL_DIRECT_HAS_LATE_TLS

// Connects in plain text, and accepts any certificate in startTLS().
class DeferredTlsClient : public WiFiClientSecure {
 public:
  // One for each plain client, which stays unused meanwhile. Never freed: a copy of the connection may hold it.
  static Client* get_instance(Client* plain) {
    static DeferredTlsClient* first;
    DeferredTlsClient* instance = first;
    while (instance && instance->plain_ != plain) instance = instance->next_;
    return instance ? instance : first = new DeferredTlsClient(plain, first);
  }
  static Client* start_tls(Client& self) { return static_cast<DeferredTlsClient&>(self).startTLS() ? &self : nullptr; }
  static bool verify_certificate(Client& self, const char* fingerprint) {
    return static_cast<DeferredTlsClient&>(self).verify(fingerprint, nullptr);
  }

  using WiFiClientSecure::connect;
  // setPlainStart() lasts for one connection.
  int connect(IPAddress address, uint16_t port) override {
    setPlainStart();
    return WiFiClientSecure::connect(address, port);
  }
  int connect(const char* host, uint16_t port) override {
    setPlainStart();
    return WiFiClientSecure::connect(host, port);
  }

 private:
  DeferredTlsClient(Client* plain, DeferredTlsClient* next) : plain_(plain), next_(next) { setInsecure(); }

  Client* const plain_;
  DeferredTlsClient* const next_;
};

#else

// Every login fails with MYSQL_ERROR_TLS.
struct DeferredTlsClient {
  static Client* get_instance(Client* plain) { return plain; }
  static Client* start_tls(Client&) { return nullptr; }
  static bool verify_certificate(Client&, const char*) { return false; }
};

#endif

}  // namespace mysql_direct

// The connection of ESP32_MySQL. Its TLS settings are in the session, so they also hold for a login through a
// MySQL_Connection pointer, such as a queue's.
class ESP32_MySQL_Connection : public MySQL_Connection {
 public:
  ESP32_MySQL_Connection(Client* network, mysql_direct::Features features = MYSQL_DIRECT_FEATURES)
      : MySQL_Connection(network, features) {}

  // Every later login runs over TLS or fails. Any certificate is accepted, unless one is pinned. The name given to
  // connect() is the one that is sent. It never overrides use_tls().
  void enable_tls(bool enable = true, const char* = nullptr) {
    if (!enable) return restore_client();
    if (!session_.secure) replace_client();
  }
  // Enables TLS. `fingerprint` is the SHA-256 of the server's certificate in DER form, as 64 hex digits.
  void pin_server_certificate(const __FlashStringHelper* fingerprint) {
    session_.certificate_fingerprint = fingerprint ? reinterpret_cast<const char*>(fingerprint) : "";
    if (!session_.replaced_client) replace_client();
  }
  bool wants_tls() const { return session_.secure; }
  bool tls_active() const { return session_.is_open() && session_.secure; }
  AuthPlugin get_auth_plugin() const {
    if (!session_.is_open()) return AUTH_UNKNOWN;
    return session_.used_sha2 ? AUTH_CACHING_SHA2_PASSWORD : AUTH_MYSQL_NATIVE_PASSWORD;
  }

 private:
  void replace_client() {
    session_.close();
    use_tls(mysql_direct::DeferredTlsClient::start_tls);
    session_.secure = secure_and_verify;
    session_.replaced_client = session_.client;
    session_.client = mysql_direct::DeferredTlsClient::get_instance(session_.client);
  }

  static void secure_and_verify(mysql_direct::Session& session, uint8_t server_capabilities) {
    mysql_direct::secure_connection(session, server_capabilities);
    if (!session.is_open() || !session.certificate_fingerprint) return;
    if (!mysql_direct::DeferredTlsClient::verify_certificate(session.get_transport(),
                                                             session.certificate_fingerprint)) {
      session.fail(mysql_direct::kCertificateMismatch);
    }
  }
};
