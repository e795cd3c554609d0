#pragma once

#include "Stream.h"
#include "board_host.h"

enum SerialConfig { SERIAL_7E1, SERIAL_7O1, SERIAL_8N1, SERIAL_8N2, SERIAL_8E1, SERIAL_8O1 };
enum SerialMode { SERIAL_FULL, SERIAL_RX_ONLY, SERIAL_TX_ONLY };

// Port 0 is the serial monitor. Nothing is attached to the others.
class HardwareSerial : public Stream {
 public:
  HardwareSerial(int port) : is_monitor_(port == 0) {}

  template <typename... Settings>
  void begin(unsigned long baud, const Settings&...) {
    if (is_monitor_) board_serial_begin(baud);
  }
  int available() override;
  int read() override;
  int peek() override;
  int availableForWrite() override { return 128; }
  size_t write(uint8_t value) override;
  size_t write(const uint8_t* bytes, size_t size) override;
  using Print::write;
  operator bool() const { return true; }
  BOARD_STUB_NOOP(end)
  BOARD_STUB_NOOP(swap)
  BOARD_STUB_NOOP(setDebugOutput)
  BOARD_STUB_NOOP(setRxBufferSize)
  BOARD_STUB_NOOP(updateBaudRate)

 private:
  bool is_monitor_;
};

extern HardwareSerial Serial, Serial1, Serial2;
