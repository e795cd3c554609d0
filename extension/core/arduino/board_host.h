// The host functions that the core imports. extension/src/simulator/wasm/thread/host-calls.ts implements them.
#pragma once

#include <stddef.h>
#include <stdint.h>

#ifdef __wasm__
#define BOARD_HOST __attribute__((import_module("board")))
#else
#define BOARD_HOST
#endif

enum BoardMedium { kMediumWifi, kMediumEthernet };
enum BoardWifiStatus { kWifiIdle, kWifiNoSsid, kWifiConnected, kWifiConnectFailed, kWifiDisconnected };
enum BoardCallbackKind { kCallbackTicker, kCallbackInterrupt, kCallbackAfterLoop };
enum BoardMemoryMetric { kHeapFree, kHeapLargestBlock, kHeapSize, kHeapMinFree, kStackMinFree };
enum BoardBoot { kBootPowerOn, kBootRestart, kBootDeepSleep, kBootWatchdog };
enum BoardFeature { kFeatureTask, kFeatureTls, kFeatureCryptography };
typedef void (*BoardCallback)(void*);

extern "C" {
BOARD_HOST double board_micros();
// board_wait() lets the system run, and so feeds an ESP8266's watchdog. board_busy() does not.
BOARD_HOST void board_wait(double micros);
BOARD_HOST void board_busy(double micros);
// Like board_wait(0), but not every core allows it in a callback.
BOARD_HOST void board_yield();
// Returns the timer's id. A `period` of 0 calls `callback` once.
BOARD_HOST int board_start_timer(double micros, double period, BoardCallback callback, void* argument,
                                 BoardCallbackKind kind);
BOARD_HOST void board_stop_timer(int id);
// A timeout of 0 disables the watchdog.
BOARD_HOST void board_set_watchdog(double micros);
BOARD_HOST void board_feed_watchdog();
// A negative `sleep_micros` restarts at once, and 0 sleeps indefinitely.
BOARD_HOST __attribute__((noreturn)) void board_restart(double sleep_micros);
BOARD_HOST int board_get_boot_cause();
BOARD_HOST uint32_t board_random();
BOARD_HOST uint32_t board_get_memory(BoardMemoryMetric metric);

BOARD_HOST void board_serial_begin(uint32_t baud);
BOARD_HOST void board_serial_write(const uint8_t* bytes, size_t size);
BOARD_HOST int board_serial_available();
BOARD_HOST int board_serial_read(bool keep);

BOARD_HOST void board_pin_mode(int pin, bool is_output, bool pulls_up);
BOARD_HOST void board_digital_write(int pin, bool level);
BOARD_HOST int board_digital_read(int pin);
BOARD_HOST int board_analog_read(int pin);
BOARD_HOST void board_on_edge(int pin, bool rising, bool falling, BoardCallback callback, void* argument);
// Applies the core's checks of attachInterrupt(). Returns whether the pin has an interrupt.
BOARD_HOST bool board_check_interrupt(int pin, void (*handler)());
// NAN is a failed reading.
BOARD_HOST double board_sensor(const char* name);

BOARD_HOST BoardWifiStatus board_wifi_begin(bool has_credentials);
BOARD_HOST BoardWifiStatus board_wifi_get_status();
BOARD_HOST bool board_wifi_reconnect();
// A negative `erases_credentials` stands for the core's default.
BOARD_HOST void board_wifi_disconnect(int erases_credentials);
BOARD_HOST void board_wifi_end();
BOARD_HOST int board_wifi_get_mode();
BOARD_HOST void board_wifi_set_mode(int mode);
BOARD_HOST void board_wifi_enable(int mode_bits);
BOARD_HOST bool board_wifi_get_auto_reconnect();
BOARD_HOST void board_wifi_set_auto_reconnect(bool is_enabled);
BOARD_HOST void board_wifi_disable_after_sleep();
// The TCP/IP stack behind Wi-Fi. On some cores a socket crashes the board until the stack has been started.
BOARD_HOST void board_start_tcp_stack();
BOARD_HOST void board_require_tcp_stack();
BOARD_HOST void board_start_ethernet();
BOARD_HOST bool board_is_online();
// 0 when there is no network. The first byte of the address is the lowest.
BOARD_HOST uint32_t board_resolve(const char* name, BoardMedium medium);
// Seconds since 1970, as a time server reports them.
BOARD_HOST double board_epoch();
BOARD_HOST void board_start_time_sync();
// The next connection goes to a stub server, which accepts all data and sends none.
BOARD_HOST void board_connect_to_stub();
// Releases `previous_socket` and returns a socket with one owner. After a failure it returns 0, or the negated socket
// if the client still holds it. A `timeout_ms` of 0 stands for the library's default.
BOARD_HOST int board_connect(BoardMedium medium, int previous_socket, uint32_t address, int port, uint32_t timeout_ms);
BOARD_HOST void board_share_socket(int socket, int more_owners);
BOARD_HOST size_t board_send(int socket, const uint8_t* bytes, size_t size);
BOARD_HOST int board_available(int socket);
BOARD_HOST int board_receive(int socket, uint8_t* bytes, size_t size, bool keep);
BOARD_HOST bool board_is_open(int socket);
BOARD_HOST bool board_is_client_truthy(int socket);
BOARD_HOST void board_close(int socket);
BOARD_HOST void board_reject_datagram(uint32_t address, int port);

// Storage that survives a restart. board_load returns the stored size, or -1, and copies what fits from `offset`.
BOARD_HOST int board_load(const char* key, size_t offset, void* bytes, size_t size);
BOARD_HOST bool board_store(const char* key, size_t offset, const void* bytes, size_t size);
BOARD_HOST void board_erase(const char* key, bool is_prefix);

BOARD_HOST void board_report_unsupported(BoardFeature feature);
}

// These declare stub functions and constructors, which accept any arguments and have no effect.
#define BOARD_STUB_NOOP(name)      \
  template <typename... Arguments> \
  static void name(const Arguments&...) {}
#define BOARD_STUB_RETURNS(Type, name, value) \
  template <typename... Arguments>            \
  static Type name(const Arguments&...) {     \
    return value;                             \
  }
#define BOARD_STUB_CONSTRUCTOR(Class) \
  template <typename... Arguments>    \
  Class(const Arguments&...) {}
