// There is no TLS in the model, so every connection fails and is reported as unsupported.
#pragma once

#include "WiFi.h"

class WiFiClientSecure : public WiFiClient {
 public:
  using WiFiClient::connect;
  int connect(IPAddress, uint16_t) override {
    board_report_unsupported(kFeatureTls);
    delay(100);
    return 0;
  }
  BOARD_STUB_NOOP(setInsecure)
  BOARD_STUB_NOOP(setCACert)
  BOARD_STUB_NOOP(setCertificate)
  BOARD_STUB_NOOP(setPrivateKey)
  BOARD_STUB_NOOP(setTrustAnchors)
  BOARD_STUB_NOOP(setBufferSizes)
  BOARD_STUB_NOOP(setHandshakeTimeout)
  BOARD_STUB_RETURNS(bool, setFingerprint, true)
  BOARD_STUB_RETURNS(bool, verify, false)
  BOARD_STUB_RETURNS(int, setPlainStart, 1)
  BOARD_STUB_RETURNS(int, startTLS, 0)
};

typedef WiFiClientSecure NetworkClientSecure;
typedef WiFiClientSecure WiFiSSLClient;

struct X509List {
  BOARD_STUB_CONSTRUCTOR(X509List)
};

namespace BearSSL {
using ::WiFiClientSecure;
using ::X509List;
}  // namespace BearSSL
