// The API that the ESP8266 and ESP32 cores share.
#pragma once

#include <sys/time.h>

#include "portable.h"

#define ARDUINO_BOARD "VIRTUAL"
#ifdef ESP8266
// extension/src/simulator/wasm/thread/memory-sections.ts reads these marks. Each variable gets a section of its own,
// since constant and writable ones cannot share one.
#define IRAM_ATTR __attribute__((annotate("iram")))
#define BOARD_QUOTE(text) #text
#define BOARD_FLASH_SECTION(number) __attribute__((section(".progmem." BOARD_QUOTE(number))))
#undef PROGMEM
#undef PSTR
#define PROGMEM BOARD_FLASH_SECTION(__COUNTER__)
#define PSTR(text)                                         \
  ({                                                       \
    static const char board_flash_text[] PROGMEM = (text); \
    &board_flash_text[0];                                  \
  })
#else
#define IRAM_ATTR
#endif
#define ICACHE_RAM_ATTR IRAM_ATTR
#define ICACHE_FLASH_ATTR
#define ARDUINO_ISR_ATTR
#define DRAM_ATTR
#define ADC_MODE(mode)
#define _min(a, b) ((a) < (b) ? (a) : (b))
#define _max(a, b) ((a) > (b) ? (a) : (b))

enum RFMode { RF_DEFAULT, RF_CAL, RF_NO_CAL, RF_DISABLED = 4 };
#define WAKE_RF_DEFAULT RF_DEFAULT
#define WAKE_RFCAL RF_CAL
#define WAKE_NO_RFCAL RF_NO_CAL
#define WAKE_RF_DISABLED RF_DISABLED

class EspClass {
 public:
  static void restart() { board_restart(-1); }
  static void reset() { board_restart(-1); }
  static void deepSleep(uint64_t micros, RFMode mode = RF_DEFAULT) {
    if (mode == RF_DISABLED) board_wifi_disable_after_sleep();
    board_restart(static_cast<double>(micros));
  }
  static void deepSleepInstant(uint64_t micros, RFMode mode = RF_DEFAULT) { deepSleep(micros, mode); }
  static uint32_t getFreeHeap() { return board_get_memory(kHeapFree); }
  static uint32_t getHeapSize() { return board_get_memory(kHeapSize); }
  static uint32_t getMinFreeHeap() { return board_get_memory(kHeapMinFree); }
  static uint32_t getMaxAllocHeap() { return board_get_memory(kHeapLargestBlock); }
  static uint32_t getMaxFreeBlockSize() { return board_get_memory(kHeapLargestBlock); }
  static uint32_t getFreeContStack() { return board_get_memory(kStackMinFree); }
  static uint32_t getCycleCount() { return micros() * getCpuFreqMHz(); }
  static uint32_t random() { return board_random(); }
  BOARD_STUB_RETURNS(uint8_t, getHeapFragmentation, 0)
  BOARD_STUB_RETURNS(uint32_t, getChipId, 0x000001)
  BOARD_STUB_RETURNS(uint64_t, getEfuseMac, 0x010000000002)
  BOARD_STUB_RETURNS(uint32_t, getFlashChipSize, 4 << 20)
  BOARD_STUB_RETURNS(uint32_t, getFlashChipRealSize, 4 << 20)
  BOARD_STUB_RETURNS(uint32_t, getFreeSketchSpace, 1 << 20)
  BOARD_STUB_RETURNS(uint16_t, getVcc, 3300)
  BOARD_STUB_RETURNS(const char*, getSdkVersion, "virtual")
  BOARD_STUB_RETURNS(const char*, getChipModel, "virtual")
  BOARD_STUB_RETURNS(bool, eraseConfig, true)
#ifdef ESP8266
  static uint8_t getCpuFreqMHz() { return 80; }
  template <typename Size>
  static void getHeapStats(uint32_t* free, Size* largest, uint8_t* fragmentation) {
    if (free) *free = getFreeHeap();
    if (largest) *largest = static_cast<Size>(getMaxFreeBlockSize());
    if (fragmentation) *fragmentation = 0;
  }
  static void wdtFeed() { board_feed_watchdog(); }
  // The core ignores the time, and cannot switch off the hardware's watchdog.
  static void wdtEnable(uint32_t = 0) { board_set_watchdog(3.2e6); }
  static void wdtDisable() { board_set_watchdog(8.4e6); }
  static String getResetReason() {
    static const char* const kReasons[] = {"Power On", "Software/System restart", "Deep-Sleep Wake",
                                           "Software Watchdog"};
    return kReasons[board_get_boot_cause()];
  }
  static String getResetInfo() { return getResetReason(); }
  static bool rtcUserMemoryRead(uint32_t block, uint32_t* data, size_t size) {
    if (4 * block + size > 512) return false;
    memset(data, 0xFF, size);
    board_load("rtc", 4 * block, data, size);
    return true;
  }
  static bool rtcUserMemoryWrite(uint32_t block, uint32_t* data, size_t size) {
    return 4 * block + size <= 512 && board_store("rtc", 4 * block, data, size);
  }
#else
  static uint32_t getCpuFreqMHz() { return 240; }
#endif
};

static EspClass ESP __attribute__((unused));

void configTime(long offset_seconds, int summer_seconds, const char* server, const char* = nullptr,
                const char* = nullptr);
void configTzTime(const char* zone, const char* server, const char* = nullptr, const char* = nullptr);
bool getLocalTime(tm* time, uint32_t timeout_ms = 5000);
extern "C" void tzset();

#ifdef ESP8266
typedef uint8_t uint8;
typedef uint16_t uint16;
typedef uint32_t uint32;
#define WDTO_8S 8000
#define WAKEUP_PULLUP INPUT_PULLUP
#define wdt_enable(time) ESP.wdtEnable(time)
#define wdt_disable() ESP.wdtDisable()
#define wdt_reset() ESP.wdtFeed()
inline void configTime(const char* zone, const char* server, const char* = nullptr, const char* = nullptr) {
  configTzTime(zone, server);
}
inline uint64_t micros64() { return static_cast<uint64_t>(board_micros()); }
inline void optimistic_yield(uint32_t) { board_wait(0); }
inline uint32_t system_get_free_heap_size() { return ESP.getFreeHeap(); }
BOARD_STUB_NOOP(analogWriteRange)
BOARD_STUB_NOOP(analogWriteFreq)
BOARD_STUB_RETURNS(bool, wifi_station_set_hostname, true)
#else
#include "esp32_system.h"
#include "esp32_tasks.h"
#endif
