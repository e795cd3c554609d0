#pragma once

#include "WiFi.h"

class WiFiMulti {
 public:
  bool addAP(const char* ssid, const char* = nullptr) {
    if (ssid_.isEmpty()) ssid_ = ssid;
    return true;
  }
  wl_status_t run(uint32_t timeout_ms = 5000) {
    if (!WiFi.isConnected()) WiFi.begin(ssid_);
    WiFi.waitForConnectResult(timeout_ms);
    return WiFi.status();
  }

 private:
  String ssid_;
};

typedef WiFiMulti ESP8266WiFiMulti;
