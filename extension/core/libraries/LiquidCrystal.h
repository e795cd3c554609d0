// A display that shows nothing.
#pragma once

#include "Wire.h"

enum t_backlighPol { POSITIVE, NEGATIVE };

struct LiquidCrystal : Print {
  BOARD_STUB_CONSTRUCTOR(LiquidCrystal)
  size_t write(uint8_t) override { return 1; }
  using Print::write;
  static void clear() { delayMicroseconds(2000); }
  BOARD_STUB_NOOP(begin)
  BOARD_STUB_NOOP(init)
  BOARD_STUB_NOOP(home)
  BOARD_STUB_NOOP(setCursor)
  BOARD_STUB_NOOP(backlight)
  BOARD_STUB_NOOP(noBacklight)
  BOARD_STUB_NOOP(setBacklight)
  BOARD_STUB_NOOP(display)
  BOARD_STUB_NOOP(noDisplay)
  BOARD_STUB_NOOP(cursor)
  BOARD_STUB_NOOP(noCursor)
  BOARD_STUB_NOOP(blink)
  BOARD_STUB_NOOP(noBlink)
  BOARD_STUB_NOOP(autoscroll)
  BOARD_STUB_NOOP(noAutoscroll)
  BOARD_STUB_NOOP(scrollDisplayLeft)
  BOARD_STUB_NOOP(scrollDisplayRight)
  BOARD_STUB_NOOP(createChar)
};

typedef LiquidCrystal LiquidCrystal_I2C;
