// Stubs of OTA updates, mDNS and a DNS server. None of them receives a request.
#pragma once

#include "WiFi.h"

#define U_FLASH 0
enum ota_error_t { OTA_AUTH_ERROR, OTA_BEGIN_ERROR, OTA_CONNECT_ERROR, OTA_RECEIVE_ERROR, OTA_END_ERROR };

struct ArduinoOTAClass {
#define BOARD_OTA(name)                 \
  template <typename Value>             \
  ArduinoOTAClass& name(const Value&) { \
    return *this;                       \
  }
  BOARD_OTA(setHostname)
  BOARD_OTA(setPassword)
  BOARD_OTA(setPasswordHash)
  BOARD_OTA(setPort)
  BOARD_OTA(onStart)
  BOARD_OTA(onEnd)
  BOARD_OTA(onProgress)
  BOARD_OTA(onError)
#undef BOARD_OTA
  BOARD_STUB_RETURNS(int, getCommand, U_FLASH)
  BOARD_STUB_NOOP(begin)
  BOARD_STUB_NOOP(handle)
};

struct MDNSResponder {
  BOARD_STUB_RETURNS(bool, begin, true)
  BOARD_STUB_RETURNS(bool, addService, true)
  BOARD_STUB_NOOP(update)
};

struct DNSServer {
  BOARD_STUB_RETURNS(bool, start, true)
  BOARD_STUB_NOOP(processNextRequest)
  BOARD_STUB_NOOP(stop)
};

inline ArduinoOTAClass ArduinoOTA;
inline MDNSResponder MDNS;
