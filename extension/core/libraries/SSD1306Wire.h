// A display that shows nothing.
#pragma once

#include "Wire.h"

enum OLEDDISPLAY_GEOMETRY { GEOMETRY_128_64, GEOMETRY_128_32, GEOMETRY_64_48, GEOMETRY_64_32 };
enum OLEDDISPLAY_TEXT_ALIGNMENT { TEXT_ALIGN_LEFT, TEXT_ALIGN_RIGHT, TEXT_ALIGN_CENTER, TEXT_ALIGN_CENTER_BOTH };
enum OLEDDISPLAY_COLOR { BLACK, WHITE, INVERSE };
const uint8_t ArialMT_Plain_10[1] = {}, ArialMT_Plain_16[1] = {}, ArialMT_Plain_24[1] = {};

struct SSD1306Wire : Print {
  BOARD_STUB_CONSTRUCTOR(SSD1306Wire)
  size_t write(uint8_t) override { return 1; }
  static void display() { delayMicroseconds(25000); }
  BOARD_STUB_RETURNS(bool, init, true)
  BOARD_STUB_RETURNS(uint16_t, getWidth, 128)
  BOARD_STUB_RETURNS(uint16_t, getHeight, 64)
  BOARD_STUB_NOOP(clear)
  BOARD_STUB_NOOP(displayOn)
  BOARD_STUB_NOOP(displayOff)
  BOARD_STUB_NOOP(flipScreenVertically)
  BOARD_STUB_NOOP(setColor)
  BOARD_STUB_NOOP(setContrast)
  BOARD_STUB_NOOP(setFont)
  BOARD_STUB_NOOP(setTextAlignment)
  BOARD_STUB_NOOP(drawCircle)
  BOARD_STUB_NOOP(drawHorizontalLine)
  BOARD_STUB_NOOP(drawLine)
  BOARD_STUB_NOOP(drawProgressBar)
  BOARD_STUB_NOOP(drawRect)
  BOARD_STUB_NOOP(drawString)
  BOARD_STUB_NOOP(drawStringMaxWidth)
  BOARD_STUB_NOOP(drawXbm)
  BOARD_STUB_NOOP(fillRect)
};

typedef SSD1306Wire SSD1306;
typedef SSD1306Wire SH1106Wire;
