// Displays that show nothing.
#pragma once

#include "SPI.h"
#include "Wire.h"

class Adafruit_GFX : public Print {
 public:
  size_t write(uint8_t) override { return 1; }
  using Print::write;
  BOARD_STUB_RETURNS(int16_t, width, 128)
  BOARD_STUB_RETURNS(int16_t, height, 64)
  BOARD_STUB_RETURNS(int16_t, getCursorX, 0)
  BOARD_STUB_RETURNS(int16_t, getCursorY, 0)
  static void getTextBounds(const String& text, int16_t x, int16_t y, int16_t* left, int16_t* top, uint16_t* width,
                            uint16_t* height) {
    *left = x;
    *top = y;
    *width = static_cast<uint16_t>(6 * text.length());
    *height = 8;
  }
  BOARD_STUB_NOOP(setCursor)
  BOARD_STUB_NOOP(setFont)
  BOARD_STUB_NOOP(setRotation)
  BOARD_STUB_NOOP(setTextColor)
  BOARD_STUB_NOOP(setTextSize)
  BOARD_STUB_NOOP(setTextWrap)
  BOARD_STUB_NOOP(cp437)
  BOARD_STUB_NOOP(invertDisplay)
  BOARD_STUB_NOOP(drawBitmap)
  BOARD_STUB_NOOP(drawChar)
  BOARD_STUB_NOOP(drawCircle)
  BOARD_STUB_NOOP(drawFastHLine)
  BOARD_STUB_NOOP(drawFastVLine)
  BOARD_STUB_NOOP(drawLine)
  BOARD_STUB_NOOP(drawPixel)
  BOARD_STUB_NOOP(drawRect)
  BOARD_STUB_NOOP(drawRoundRect)
  BOARD_STUB_NOOP(drawTriangle)
  BOARD_STUB_NOOP(fillCircle)
  BOARD_STUB_NOOP(fillRect)
  BOARD_STUB_NOOP(fillRoundRect)
  BOARD_STUB_NOOP(fillScreen)
  BOARD_STUB_NOOP(fillTriangle)
};

#define BLACK 0
#define WHITE 1
#define INVERSE 2
#define SSD1306_BLACK 0
#define SSD1306_WHITE 1
#define SSD1306_INVERSE 2
#define SSD1306_SWITCHCAPVCC 2
#define SH110X_BLACK 0
#define SH110X_WHITE 1

struct Adafruit_SSD1306 : Adafruit_GFX {
  BOARD_STUB_CONSTRUCTOR(Adafruit_SSD1306)
  // The approximate time to send one frame over I2C.
  static void display() { delayMicroseconds(25000); }
  BOARD_STUB_RETURNS(bool, begin, true)
  BOARD_STUB_NOOP(clearDisplay)
  BOARD_STUB_NOOP(dim)
  BOARD_STUB_NOOP(startscrollleft)
  BOARD_STUB_NOOP(startscrollright)
  BOARD_STUB_NOOP(stopscroll)
};

typedef Adafruit_SSD1306 Adafruit_SH1106G;
