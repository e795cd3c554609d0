#pragma once

#include "WiFiUdp.h"

class NTPClient {
 public:
  NTPClient(UDP& udp, long offset_seconds = 0) : udp_(&udp), offset_(offset_seconds) {}
  NTPClient(UDP& udp, const char*, long offset_seconds = 0, unsigned long interval_ms = 60000)
      : udp_(&udp), offset_(offset_seconds), interval_ms_(interval_ms) {}
  NTPClient(UDP& udp, IPAddress, long offset_seconds = 0, unsigned long interval_ms = 60000)
      : NTPClient(udp, "", offset_seconds, interval_ms) {}

  bool update() { return (!isTimeSet() || millis() - updated_ms_ >= interval_ms_) && forceUpdate(); }
  bool forceUpdate() {
    delay(board_is_online() ? 10 : 1000);
    if (!board_is_online()) return false;
    epoch_ = static_cast<unsigned long>(board_epoch());
    updated_ms_ = millis();
    return true;
  }
  bool isTimeSet() const { return epoch_ != 0; }
  void setTimeOffset(long seconds) { offset_ = seconds; }
  void setUpdateInterval(unsigned long ms) { interval_ms_ = ms; }
  unsigned long getEpochTime() const { return offset_ + epoch_ + (millis() - updated_ms_) / 1000; }
  int getDay() const { return (getEpochTime() / 86400 + 4) % 7; }
  int getHours() const { return getEpochTime() / 3600 % 24; }
  int getMinutes() const { return getEpochTime() / 60 % 60; }
  int getSeconds() const { return getEpochTime() % 60; }
  String getFormattedTime() const { return formatted("%T"); }
  // From a widely used fork of the library.
  String getFormattedDate() const { return formatted("%FT%TZ"); }
  void begin(unsigned port = 0) { udp_->begin(port); }
  BOARD_STUB_NOOP(end)
  BOARD_STUB_NOOP(setPoolServerName)

 private:
  String formatted(const char* format) const {
    const time_t now = getEpochTime();
    char text[24];
    return String(text, strftime(text, sizeof text, format, gmtime(&now)));
  }

  UDP* udp_;
  long offset_;
  unsigned long interval_ms_ = 60000, epoch_ = 0, updated_ms_ = 0;
};
