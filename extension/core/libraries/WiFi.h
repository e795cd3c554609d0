// The Wi-Fi library of every board. Any SSID and password connect after a delay.
#pragma once

#include <Arduino.h>

#include "WiFiUdp.h"

// clang-format off
enum wl_status_t {
  WL_IDLE_STATUS, WL_NO_SSID_AVAIL, WL_SCAN_COMPLETED, WL_CONNECTED, WL_CONNECT_FAILED, WL_CONNECTION_LOST,
#ifdef ESP8266
  WL_WRONG_PASSWORD,
#endif
  WL_DISCONNECTED, WL_NO_SHIELD = 255, WL_NO_MODULE = 255
};
#ifdef ESP8266
enum wl_enc_type { ENC_TYPE_TKIP = 2, ENC_TYPE_CCMP = 4, ENC_TYPE_WEP, ENC_TYPE_NONE = 7, ENC_TYPE_AUTO };
enum WiFiSleepType_t { WIFI_NONE_SLEEP, WIFI_LIGHT_SLEEP, WIFI_MODEM_SLEEP };
enum WiFiPhyMode_t { WIFI_PHY_MODE_11B = 1, WIFI_PHY_MODE_11G, WIFI_PHY_MODE_11N };
#elif defined(ESP32)
enum wifi_auth_mode_t { WIFI_AUTH_OPEN, WIFI_AUTH_WEP, WIFI_AUTH_WPA_PSK, WIFI_AUTH_WPA2_PSK, WIFI_AUTH_WPA_WPA2_PSK };
enum wifi_ps_type_t { WIFI_PS_NONE, WIFI_PS_MIN_MODEM, WIFI_PS_MAX_MODEM };
enum wifi_power_t { WIFI_POWER_8_5dBm = 34, WIFI_POWER_15dBm = 60, WIFI_POWER_19_5dBm = 78 };
#else
#define WIFI_FIRMWARE_LATEST_VERSION "1.5.0"
#endif
enum WiFiMode_t {
  WIFI_OFF, WIFI_STA, WIFI_AP, WIFI_AP_STA, WIFI_MODE_NULL = 0, WIFI_MODE_STA, WIFI_MODE_AP, WIFI_MODE_APSTA
};
// clang-format on
typedef WiFiMode_t wifi_mode_t;
#define INADDR_NONE IPAddress()

class WiFiClient : public SocketClient {
 public:
  WiFiClient() : SocketClient(kMediumWifi) {}
#ifdef ESP8266

 protected:
  uint32_t get_connect_timeout_ms() const override { return _timeout; }
#endif
};
typedef WiFiClient NetworkClient;
typedef SocketServer<WiFiClient, kMediumWifi> WiFiServer;

class WiFiClass {
 public:
  wl_status_t begin(const String& ssid, const String& = "", int = 0, const uint8_t* = nullptr, bool = true) {
    snprintf(ssid_, sizeof ssid_, "%s", ssid.c_str());
    return to_wl_status(board_wifi_begin(true));
  }
  wl_status_t begin() { return to_wl_status(board_wifi_begin(false)); }
  bool disconnect(bool turns_off = false, int erases_credentials = -1) {
    board_wifi_disconnect(erases_credentials);
    if (turns_off) board_wifi_set_mode(board_wifi_get_mode() & ~WIFI_STA);
    return true;
  }
#if defined(ESP8266) || defined(ESP32) || defined(ARDUINO_ARCH_RP2040)
  bool mode(WiFiMode_t mode) {
    board_wifi_set_mode(mode);
    return true;
  }
  WiFiMode_t getMode() { return static_cast<WiFiMode_t>(board_wifi_get_mode()); }
#endif
  void end() { board_wifi_end(); }
#ifdef ESP8266
  bool forceSleepBegin(uint32_t = 0) {
    mode_before_sleep_ = board_wifi_get_mode();
    board_wifi_set_mode(WIFI_OFF);
    return true;
  }
  bool forceSleepWake() {
    board_wifi_set_mode(mode_before_sleep_);
    if (mode_before_sleep_ & WIFI_STA) begin();
    return true;
  }
#endif
#if defined(ESP8266) || defined(ESP32)
  bool reconnect() { return board_wifi_reconnect(); }
  bool getAutoReconnect() { return board_wifi_get_auto_reconnect(); }
  bool setAutoReconnect(bool is_enabled) {
    board_wifi_set_auto_reconnect(is_enabled);
    return true;
  }
#endif
  wl_status_t status() { return to_wl_status(board_wifi_get_status()); }
  bool isConnected() { return status() == WL_CONNECTED; }
  uint8_t waitForConnectResult(unsigned long timeout_ms = 60000) {
    board_wait(0);
    for (unsigned long waited = 0; is_joining() && waited < timeout_ms; waited += 100) delay(100);
    return status();
  }
  int hostByName(const char* host, IPAddress& address, uint32_t = 0) {
    return board_resolve_host(host, address, kMediumWifi);
  }

  template <typename... Others>
  bool config(IPAddress address, const Others&...) {
    board_wifi_enable(WIFI_STA);
    address_ = address;
    return true;
  }
  IPAddress localIP() {
    return !isConnected() ? IPAddress() : address_ ? IPAddress(address_) : IPAddress(198, 51, 100, 2);
  }
  String macAddress() { return "02:00:00:00:00:01"; }
  uint8_t* macAddress(uint8_t* mac) { return static_cast<uint8_t*>(memcpy(mac, "\2\0\0\0\0\1", 6)); }
  uint8_t* BSSID(uint8_t* mac) { return macAddress(mac); }
  int32_t RSSI(int = 0) { return isConnected() && !isnan(board_sensor("wifi.rssi")) ? board_sensor("wifi.rssi") : 0; }
#if defined(ESP8266) || defined(ESP32)
  String SSID(int = 0) { return ssid_; }
#else
  const char* SSID(int = 0) { return ssid_; }
  static unsigned long getTime() { return board_is_online() ? static_cast<unsigned long>(board_epoch()) : 0; }
  BOARD_STUB_RETURNS(const char*, firmwareVersion, WIFI_FIRMWARE_LATEST_VERSION)
  BOARD_STUB_NOOP(setPins)
  BOARD_STUB_NOOP(lowPowerMode)
#endif
  void printDiag(Print&) {}
  BOARD_STUB_RETURNS(IPAddress, gatewayIP, IPAddress(198, 51, 100, 1))
  BOARD_STUB_RETURNS(IPAddress, dnsIP, gatewayIP())
  BOARD_STUB_RETURNS(IPAddress, subnetMask, IPAddress(255, 255, 255, 0))
  BOARD_STUB_RETURNS(IPAddress, softAPIP, IPAddress(192, 168, 4, 1))
  BOARD_STUB_RETURNS(String, softAPmacAddress, "02:00:00:00:00:02")
  BOARD_STUB_RETURNS(String, BSSIDstr, "02:00:00:00:00:FE")
  BOARD_STUB_RETURNS(String, psk, "")
  BOARD_STUB_RETURNS(String, hostname, "virtual-board")
  BOARD_STUB_RETURNS(const char*, getHostname, "virtual-board")
  BOARD_STUB_RETURNS(int, channel, 1)
  BOARD_STUB_RETURNS(int, encryptionType, 4)
  BOARD_STUB_RETURNS(int, scanNetworks, (board_wifi_enable(WIFI_STA), delay(2000), 1))
  BOARD_STUB_RETURNS(int, softAPgetStationNum, 0)
  BOARD_STUB_RETURNS(bool, softAP, (board_wifi_enable(WIFI_AP), true))
  BOARD_STUB_RETURNS(bool, softAPConfig, softAP())
  BOARD_STUB_RETURNS(bool, softAPdisconnect, true)
  BOARD_STUB_RETURNS(bool, setHostname, true)
  BOARD_STUB_RETURNS(bool, setAutoConnect, true)
  BOARD_STUB_RETURNS(bool, setSleep, true)
  BOARD_STUB_RETURNS(bool, setSleepMode, true)
  BOARD_STUB_RETURNS(bool, setPhyMode, true)
  BOARD_STUB_RETURNS(bool, setTxPower, true)
  BOARD_STUB_NOOP(setOutputPower)
  BOARD_STUB_NOOP(scanDelete)
  BOARD_STUB_NOOP(persistent)

 private:
  static wl_status_t to_wl_status(BoardWifiStatus status) {
    const wl_status_t statuses[] = {WL_IDLE_STATUS, WL_NO_SSID_AVAIL, WL_CONNECTED, WL_CONNECT_FAILED, WL_DISCONNECTED};
    return statuses[status];
  }
  bool is_joining() { return (board_wifi_get_mode() & WIFI_STA) && status() == WL_DISCONNECTED; }

  char ssid_[33] = {};
  int mode_before_sleep_ = WIFI_OFF;
  uint32_t address_ = 0;
};

inline WiFiClass WiFi;
