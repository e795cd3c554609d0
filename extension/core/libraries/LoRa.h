// A LoRa radio that discards sent packets, and receives the configured number as text every 5 seconds.
#pragma once

#include "SPI.h"

struct LoRaClass : SilentStream {
  BOARD_STUB_RETURNS(int, begin, 1)
  BOARD_STUB_RETURNS(int, beginPacket, 1)
  BOARD_STUB_RETURNS(int, endPacket, 1)
  int parsePacket(int = 0) {
    board_wait(0);
    packet_ = "";
    if (millis() - received_ms_ < 5000 || isnan(board_sensor("lora.packet"))) return 0;
    received_ms_ = millis();
    packet_ = lround(board_sensor("lora.packet"));
    return available();
  }
  int available() override { return packet_.length(); }
  int peek() override { return packet_.isEmpty() ? -1 : packet_[0]; }
  int read() override {
    const int first = peek();
    packet_.remove(0, 1);
    return first;
  }
  BOARD_STUB_RETURNS(int, packetRssi, 0)
  BOARD_STUB_RETURNS(float, packetSnr, 0)
  BOARD_STUB_NOOP(setPins)
  BOARD_STUB_NOOP(setSyncWord)
  BOARD_STUB_NOOP(setTxPower)
  BOARD_STUB_NOOP(setSpreadingFactor)
  BOARD_STUB_NOOP(setSignalBandwidth)
  BOARD_STUB_NOOP(setCodingRate4)
  BOARD_STUB_NOOP(enableCrc)
  BOARD_STUB_NOOP(onReceive)
  BOARD_STUB_NOOP(receive)
  BOARD_STUB_NOOP(idle)
  BOARD_STUB_NOOP(sleep)

 private:
  String packet_;
  unsigned long received_ms_ = 0;
};

inline LoRaClass LoRa;
