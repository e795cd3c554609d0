// A WiFiManager with a saved network, so its configuration portal never opens.
#pragma once

#include "WebServer.h"

class WiFiManagerParameter {
 public:
  WiFiManagerParameter(const char* id, const char* = "", const char* value = "", int = 0, const char* = "")
      : id_(id), value_(value) {}
  const char* getID() const { return id_; }
  const char* getValue() const { return value_.c_str(); }

 private:
  const char* id_;
  String value_;
};

struct WiFiManager {
  BOARD_STUB_RETURNS(bool, autoConnect, (board_wifi_begin(true), WiFi.waitForConnectResult() == WL_CONNECTED))
  BOARD_STUB_RETURNS(bool, startConfigPortal, autoConnect())
  BOARD_STUB_RETURNS(bool, process, false)
  BOARD_STUB_RETURNS(String, getConfigPortalSSID, "")
  BOARD_STUB_NOOP(addParameter)
  BOARD_STUB_NOOP(resetSettings)
  BOARD_STUB_NOOP(setTimeout)
  BOARD_STUB_NOOP(setConnectTimeout)
  BOARD_STUB_NOOP(setConfigPortalTimeout)
  BOARD_STUB_NOOP(setConfigPortalBlocking)
  BOARD_STUB_NOOP(setAPCallback)
  BOARD_STUB_NOOP(setSaveConfigCallback)
  BOARD_STUB_NOOP(setAPStaticIPConfig)
  BOARD_STUB_NOOP(setSTAStaticIPConfig)
  BOARD_STUB_NOOP(setMinimumSignalQuality)
  BOARD_STUB_NOOP(setHostname)
  BOARD_STUB_NOOP(setDebugOutput)
};
