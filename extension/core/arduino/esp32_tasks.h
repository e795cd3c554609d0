// FreeRTOS with one task, the one that runs setup() and loop(). Starting another task is reported as unsupported.
#pragma once

#include "portable.h"

typedef int BaseType_t;
typedef unsigned UBaseType_t;
typedef uint32_t TickType_t;
typedef void* TaskHandle_t;
typedef void* SemaphoreHandle_t;
typedef int portMUX_TYPE;

#define pdFALSE 0
#define pdTRUE 1
#define pdPASS 1
#define portMAX_DELAY 0xFFFFFFFF
#define portTICK_PERIOD_MS 1
#define portTICK_RATE_MS 1
#define pdMS_TO_TICKS(ms) (ms)
#define tskNO_AFFINITY 0x7FFFFFFF
#define tskIDLE_PRIORITY 0
#define portMUX_INITIALIZER_UNLOCKED 0
#define portENTER_CRITICAL(lock)
#define portEXIT_CRITICAL(lock)
#define portENTER_CRITICAL_ISR(lock)
#define portEXIT_CRITICAL_ISR(lock)

inline void vTaskDelay(TickType_t ticks) { delay(ticks); }
inline TickType_t xTaskGetTickCount() { return millis(); }
inline UBaseType_t uxTaskGetStackHighWaterMark(TaskHandle_t) { return board_get_memory(kStackMinFree); }
inline void vTaskDelete(TaskHandle_t task) {
  while (!task) delay(1000);
}
inline BaseType_t xTaskCreatePinnedToCore(void (*task)(void*), const char*, uint32_t, void*, UBaseType_t,
                                          TaskHandle_t* handle, BaseType_t) {
  board_report_unsupported(kFeatureTask);
  // The task may be the one that starts Wi-Fi.
  board_start_tcp_stack();
  if (handle) *handle = reinterpret_cast<void*>(task);
  return pdPASS;
}
#define xTaskCreate(...) xTaskCreatePinnedToCore(__VA_ARGS__, tskNO_AFFINITY)
BOARD_STUB_RETURNS(BaseType_t, xPortGetCoreID, 1)
BOARD_STUB_RETURNS(SemaphoreHandle_t, xSemaphoreCreateMutex, &Serial)
BOARD_STUB_RETURNS(BaseType_t, xSemaphoreTake, pdTRUE)
BOARD_STUB_RETURNS(BaseType_t, xSemaphoreGive, pdTRUE)
