// extension/src/simulator/wasm/core-models.ts has the same numbers for the analog pins.
#pragma once

#include <stdint.h>

#if defined(ESP8266)
#define LED_BUILTIN 2
static const uint8_t A0 = 17, SDA = 4, SCL = 5, SS = 15, MOSI = 13, MISO = 12, SCK = 14;
#ifndef ARDUINO_ESP8266_GENERIC
static const uint8_t D0 = 16, D1 = 5, D2 = 4, D3 = 0, D4 = 2, D5 = 14, D6 = 12, D7 = 13, D8 = 15, D9 = 3, D10 = 1;
static const uint8_t RX = 3, TX = 1;
#endif
#elif defined(ESP32)
static const uint8_t A0 = 36, A3 = 39, A4 = 32, A5 = 33, A6 = 34, A7 = 35, A10 = 4, A11 = 0, A12 = 2, A13 = 15,
                     A14 = 13, A15 = 12, A16 = 14, A17 = 27, A18 = 25, A19 = 26;
static const uint8_t T0 = 4, T1 = 0, T2 = 2, T3 = 15, T4 = 13, T5 = 12, T6 = 14, T7 = 27, T8 = 33, T9 = 32;
static const uint8_t SDA = 21, SCL = 22, SS = 5, MOSI = 23, MISO = 19, SCK = 18, RX = 3, TX = 1, DAC1 = 25, DAC2 = 26;
// A macro, since a sketch for a board without one defines it itself.
#define LED_BUILTIN BUILTIN_LED
static const uint8_t BUILTIN_LED = 2;
#else
#define LED_BUILTIN 13
static const uint8_t A0 = 100, A1 = 101, A2 = 102, A3 = 103, A4 = 104, A5 = 105, A6 = 106, A7 = 107;
static const uint8_t SDA = A4, SCL = A5, SS = 10, MOSI = 11, MISO = 12, SCK = 13;
#endif
#ifdef ESP8266
#define BUILTIN_LED LED_BUILTIN
#endif
