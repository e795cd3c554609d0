// The calls of ESP-IDF and of the ESP32 core that sketches make.
#pragma once

#include "portable.h"

#ifndef ESP_ARDUINO_VERSION_MAJOR
#define ESP_ARDUINO_VERSION_MAJOR 3
#endif
#define ESP_ARDUINO_VERSION_VAL(major, minor, patch) ((major) << 16 | (minor) << 8 | (patch))
#define ESP_ARDUINO_VERSION ESP_ARDUINO_VERSION_VAL(ESP_ARDUINO_VERSION_MAJOR, 0, 0)
#define RTC_DATA_ATTR __attribute__((section("rtc_data")))
#define RTC_NOINIT_ATTR RTC_DATA_ATTR
#define WRITE_PERI_REG(address, value)
#define MALLOC_CAP_8BIT 4
#define MALLOC_CAP_DEFAULT 4096
#define ESP_OK 0
#define ESP_FAIL -1
#define ESP_ERROR_CHECK(call) (void)(call)
#define log_e(...)
#define log_w(...)
#define log_i(...)
#define log_d(...)
#define log_v(...)
#define ESP_LOGE(...)
#define ESP_LOGW(...)
#define ESP_LOGI(...)
#define ESP_LOGD(...)
#define ESP_LOGV(...)

typedef int esp_err_t;
// clang-format off
enum gpio_num_t {
  GPIO_NUM_0, GPIO_NUM_1, GPIO_NUM_2, GPIO_NUM_3, GPIO_NUM_4, GPIO_NUM_5, GPIO_NUM_12 = 12, GPIO_NUM_13, GPIO_NUM_14,
  GPIO_NUM_15, GPIO_NUM_16, GPIO_NUM_17, GPIO_NUM_18, GPIO_NUM_19, GPIO_NUM_21 = 21, GPIO_NUM_22, GPIO_NUM_23,
  GPIO_NUM_25 = 25, GPIO_NUM_26, GPIO_NUM_27, GPIO_NUM_32 = 32, GPIO_NUM_33, GPIO_NUM_34, GPIO_NUM_35, GPIO_NUM_36,
  GPIO_NUM_39 = 39
};
enum esp_sleep_wakeup_cause_t {
  ESP_SLEEP_WAKEUP_UNDEFINED, ESP_SLEEP_WAKEUP_ALL, ESP_SLEEP_WAKEUP_EXT0, ESP_SLEEP_WAKEUP_EXT1, ESP_SLEEP_WAKEUP_TIMER,
  ESP_SLEEP_WAKEUP_TOUCHPAD, ESP_SLEEP_WAKEUP_ULP
};
enum esp_reset_reason_t {
  ESP_RST_UNKNOWN, ESP_RST_POWERON, ESP_RST_EXT, ESP_RST_SW, ESP_RST_PANIC, ESP_RST_INT_WDT, ESP_RST_TASK_WDT,
  ESP_RST_WDT, ESP_RST_DEEPSLEEP, ESP_RST_BROWNOUT
};
// clang-format on
enum adc_attenuation_t { ADC_0db, ADC_2_5db, ADC_6db, ADC_11db };
struct esp_task_wdt_config_t {
  uint32_t timeout_ms;
  uint32_t idle_core_mask;
  bool trigger_panic;
};

inline struct {
  double sleep_micros = 0;
  double watchdog_micros = 5e6;
  bool is_watched = false;
} board_esp32;

inline void esp_restart() { board_restart(-1); }
inline uint32_t esp_random() { return board_random(); }
inline uint32_t esp_get_free_heap_size() { return board_get_memory(kHeapFree); }
inline size_t heap_caps_get_free_size(uint32_t) { return board_get_memory(kHeapFree); }
inline size_t heap_caps_get_largest_free_block(uint32_t) { return board_get_memory(kHeapLargestBlock); }
inline int64_t esp_timer_get_time() { return static_cast<int64_t>(board_micros()); }
inline esp_reset_reason_t esp_reset_reason() {
  const esp_reset_reason_t reasons[] = {ESP_RST_POWERON, ESP_RST_SW, ESP_RST_DEEPSLEEP, ESP_RST_TASK_WDT};
  return reasons[board_get_boot_cause()];
}

inline esp_err_t esp_sleep_enable_timer_wakeup(uint64_t micros) {
  board_esp32.sleep_micros = static_cast<double>(micros);
  return ESP_OK;
}
inline void esp_deep_sleep_start() { board_restart(board_esp32.sleep_micros); }
inline void esp_deep_sleep(uint64_t micros) { board_restart(static_cast<double>(micros)); }
inline esp_err_t esp_light_sleep_start() {
  board_wait(board_esp32.sleep_micros);
  return ESP_OK;
}
inline esp_sleep_wakeup_cause_t esp_sleep_get_wakeup_cause() {
  return board_get_boot_cause() == kBootDeepSleep ? ESP_SLEEP_WAKEUP_TIMER : ESP_SLEEP_WAKEUP_UNDEFINED;
}

inline esp_err_t board_set_loop_watchdog(bool is_watched) {
  board_esp32.is_watched = is_watched;
  board_set_watchdog(is_watched ? board_esp32.watchdog_micros : 0);
  return ESP_OK;
}
inline esp_err_t esp_task_wdt_init(double seconds, bool resets) {
  board_esp32.watchdog_micros = resets ? 1e6 * seconds : 0;
  return board_set_loop_watchdog(board_esp32.is_watched);
}
inline esp_err_t esp_task_wdt_init(const esp_task_wdt_config_t* config) {
  return esp_task_wdt_init(config->timeout_ms / 1000.0, config->trigger_panic);
}
inline esp_err_t esp_task_wdt_reconfigure(const esp_task_wdt_config_t* config) { return esp_task_wdt_init(config); }
inline esp_err_t esp_task_wdt_add(void*) { return board_set_loop_watchdog(true); }
inline esp_err_t esp_task_wdt_delete(void*) { return board_set_loop_watchdog(false); }
inline esp_err_t esp_task_wdt_deinit() { return board_set_loop_watchdog(false); }
inline esp_err_t esp_task_wdt_reset() {
  board_feed_watchdog();
  return ESP_OK;
}

// A hardware timer, as versions 2 and 3 of the core set it up.
struct hw_timer_t {
  double tick_micros;
  void (*handler)();
  uint64_t ticks;
  bool repeats;
  int id;
};
inline hw_timer_t* timerBegin(uint32_t hertz) { return new hw_timer_t{1e6 / hertz, nullptr, 0, false, 0}; }
inline hw_timer_t* timerBegin(uint8_t, uint16_t divider, bool) { return timerBegin(80000000 / divider); }
inline void timerAttachInterrupt(hw_timer_t* timer, void (*handler)(), bool = true) { timer->handler = handler; }
inline void timerAlarmDisable(hw_timer_t* timer) {
  board_stop_timer(timer->id);
  timer->id = 0;
}
inline void timerAlarmEnable(hw_timer_t* timer) {
  const double micros = timer->tick_micros * static_cast<double>(timer->ticks);
  const BoardCallback ring = [](void* self) {
    if (static_cast<hw_timer_t*>(self)->handler) static_cast<hw_timer_t*>(self)->handler();
  };
  board_stop_timer(timer->id);
  timer->id = board_start_timer(micros, timer->repeats ? micros : 0, ring, timer, kCallbackInterrupt);
}
inline void timerAlarmWrite(hw_timer_t* timer, uint64_t ticks, bool repeats) {
  timer->ticks = ticks;
  timer->repeats = repeats;
}
inline void timerAlarm(hw_timer_t* timer, uint64_t ticks, bool repeats, uint64_t) {
  timerAlarmWrite(timer, ticks, repeats);
  timerAlarmEnable(timer);
}
inline void timerWrite(hw_timer_t* timer, uint64_t) {
  if (timer->id) timerAlarmEnable(timer);
}

inline uint32_t analogReadMilliVolts(uint8_t pin) { return analogRead(pin) * 3300 / 4095; }
inline uint16_t touchRead(uint8_t pin) { return static_cast<uint16_t>(analogRead(pin)); }
BOARD_STUB_RETURNS(esp_err_t, esp_sleep_enable_ext0_wakeup, ESP_OK)
BOARD_STUB_RETURNS(esp_err_t, esp_sleep_enable_ext1_wakeup, ESP_OK)
BOARD_STUB_RETURNS(bool, setCpuFrequencyMhz, true)
BOARD_STUB_RETURNS(bool, btStop, true)
BOARD_STUB_RETURNS(bool, ledcAttach, true)
BOARD_STUB_RETURNS(uint32_t, ledcSetup, 1)
BOARD_STUB_NOOP(ledcAttachPin)
BOARD_STUB_NOOP(ledcDetachPin)
BOARD_STUB_NOOP(ledcWrite)
BOARD_STUB_NOOP(ledcWriteTone)
BOARD_STUB_NOOP(dacWrite)
BOARD_STUB_NOOP(adcAttachPin)
BOARD_STUB_NOOP(analogSetWidth)
BOARD_STUB_NOOP(analogSetAttenuation)
BOARD_STUB_NOOP(analogSetPinAttenuation)
BOARD_STUB_NOOP(disableCore0WDT)
BOARD_STUB_NOOP(disableCore1WDT)
