// The secure client of the ESP32's core 3, over OpenSSL. It checks no certificate chain, as after setInsecure().
#pragma once

#include <strings.h>

#include "test_client.h"

class WiFiClientSecure : public TestClient {
 public:
  // Without setPlainStart() the real client starts TLS at once, which no MySQL server answers.
  int connect(IPAddress address, uint16_t port) override {
    return is_plain_start_ && address[0] == 127 ? TestClient::connect("localhost", port) : 0;
  }
  int connect(const char* host, uint16_t port) override {
    return is_plain_start_ ? TestClient::connect(host, port) : 0;
  }
  void setInsecure() {}
  void setPlainStart() { is_plain_start_ = true; }
  int startTLS() {
    is_plain_start_ = false;
    return start_tls("");
  }
  bool verify(const char* fingerprint, const char*) {
    return strcasecmp(fingerprint, get_certificate_fingerprint().c_str()) == 0;
  }

 private:
  bool is_plain_start_ = false;
};
