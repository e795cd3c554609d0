// An SPI bus without devices.
#pragma once

#include <Arduino.h>

#define SPI_HAS_TRANSACTION 1
#define SPI_MODE0 0
#define SPI_MODE1 1
#define SPI_MODE2 2
#define SPI_MODE3 3
#define SPI_CLOCK_DIV2 2
#define SPI_CLOCK_DIV4 4
#define SPI_CLOCK_DIV8 8
#define SPI_MSBFIRST MSBFIRST
#define SPI_LSBFIRST LSBFIRST
#define HSPI 2
#define VSPI 3

struct SPISettings {
  BOARD_STUB_CONSTRUCTOR(SPISettings)
};

struct SPIClass {
  BOARD_STUB_CONSTRUCTOR(SPIClass)
  BOARD_STUB_RETURNS(uint8_t, transfer, 0xFF)
  BOARD_STUB_RETURNS(uint16_t, transfer16, 0xFFFF)
  BOARD_STUB_NOOP(transferBytes)
  BOARD_STUB_NOOP(write)
  BOARD_STUB_NOOP(begin)
  BOARD_STUB_NOOP(end)
  BOARD_STUB_NOOP(beginTransaction)
  BOARD_STUB_NOOP(endTransaction)
  BOARD_STUB_NOOP(usingInterrupt)
  BOARD_STUB_NOOP(setBitOrder)
  BOARD_STUB_NOOP(setDataMode)
  BOARD_STUB_NOOP(setClockDivider)
  BOARD_STUB_NOOP(setFrequency)
};

inline SPIClass SPI;
