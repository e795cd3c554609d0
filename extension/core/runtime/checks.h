#pragma once

#include "board_host.h"

// In the order of FAULTS in extension/src/simulator/wasm/thread/host-calls.ts.
enum BoardFault { kFaultMissingReturn, kFaultAbort };

extern "C" {
BOARD_HOST void board_fault(BoardFault fault);
BOARD_HOST void board_report_bad_access(uintptr_t address, bool is_write);
BOARD_HOST void board_get_flash_bounds(uintptr_t* start, uintptr_t* size);
BOARD_HOST void board_report_narrow_read(uintptr_t address);
}

void board_check(const void* start, size_t size, bool is_write);
void board_locate_flash();
// Called before a load of 8 or 16 bits.
void board_check_narrow_read(const void* start);
