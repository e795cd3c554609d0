#pragma once

#include <Arduino.h>

class Servo {
 public:
  void write(int angle) { angle_ = constrain(angle, 0, 180); }
  int read() const { return angle_; }
  BOARD_STUB_RETURNS(int, attach, 1)
  BOARD_STUB_RETURNS(bool, attached, true)
  BOARD_STUB_NOOP(detach)
  BOARD_STUB_NOOP(writeMicroseconds)
  BOARD_STUB_NOOP(setPeriodHertz)

 private:
  int angle_ = 90;
};

struct ESP32PWM {
  BOARD_STUB_NOOP(allocateTimer)
};
