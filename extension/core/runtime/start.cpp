// The entry points that the host calls.
#include <stdio.h>

#include "checks.h"

#define BOARD_EXPORT(name) __attribute__((export_name(name)))

void setup();
void loop();
void serialEvent() __attribute__((weak));

// Makes sure that the linker marks both ends of the section.
__attribute__((section("rtc_data"), used, retain)) static char rtc_anchor = 1;

extern "C" {

void __wasm_call_ctors();

BOARD_EXPORT("setup") void board_setup() {
  setvbuf(stdout, nullptr, _IONBF, 0);
  board_locate_flash();
  __wasm_call_ctors();
  setup();
}

BOARD_EXPORT("loop") void board_loop() {
  loop();
  if (serialEvent && board_serial_available()) serialEvent();
}

BOARD_EXPORT("call") void board_call(BoardCallback callback, void* argument) { callback(argument); }

extern char __start_rtc_data, __stop_rtc_data;
BOARD_EXPORT("rtcStart") char* board_rtc_start() { return &__start_rtc_data; }
BOARD_EXPORT("rtcEnd") char* board_rtc_end() { return &__stop_rtc_data; }

// A board never exits, so it destroys no globals.
int __cxa_atexit(void (*)(void*), void*, void*) { return 0; }
void __cxa_pure_virtual() { board_fault(kFaultAbort); }

__attribute__((noreturn)) void abort() {
  board_fault(kFaultAbort);
  __builtin_trap();
}
}
