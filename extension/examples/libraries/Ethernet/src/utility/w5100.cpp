#include "w5100.h"

#include <SPI.h>

namespace w5100 {

static const uint8_t WRITE_OPCODE = 0xF0;
static const uint8_t READ_OPCODE = 0x0F;
static const uint8_t MR_RESET = 0x80;
static const uint16_t POWER_ON_MS = 560;

static bool present;
static uint8_t selectPin = 10;
static volatile uint8_t* selectPort;
static uint8_t selectMask;

static inline __attribute__((always_inline)) uint8_t frame(uint8_t opcode, uint16_t address, uint8_t value) {
  *selectPort &= ~selectMask;
  SPI.transfer(opcode);
  SPI.transfer(highByte(address));
  SPI.transfer(lowByte(address));
  value = SPI.transfer(value);
  *selectPort |= selectMask;
  return value;
}

bool begin() {
  if (present) return true;
  delay(POWER_ON_MS);
  SPI.begin();
  pinMode(selectPin, OUTPUT);
  selectPort = portOutputRegister(digitalPinToPort(selectPin));
  selectMask = digitalPinToBitMask(selectPin);
  *selectPort |= selectMask;
  SPI.beginTransaction(SPISettings(14000000, MSBFIRST, SPI_MODE0));
  SPI.endTransaction();
  write8(MR, MR_RESET);
  write8(RCR, 8);
  present = read8(RCR) == 8;
  return present;
}

bool isPresent() { return present; }

void selectWith(uint8_t pin) { selectPin = pin; }

void write(uint16_t address, const uint8_t* bytes, uint16_t count) {
  while (count--) frame(WRITE_OPCODE, address++, *bytes++);
}

void read(uint16_t address, uint8_t* bytes, uint16_t count) {
  while (count--) *bytes++ = frame(READ_OPCODE, address++, 0);
}

void write8(uint16_t address, uint8_t value) { write(address, &value, 1); }

uint8_t read8(uint16_t address) {
  uint8_t value;
  read(address, &value, 1);
  return value;
}

void write16(uint16_t address, uint16_t value) {
  const uint8_t bytes[] = {highByte(value), lowByte(value)};
  write(address, bytes, 2);
}

uint16_t read16(uint16_t address) {
  uint8_t bytes[2];
  read(address, bytes, 2);
  return bytes[0] << 8 | bytes[1];
}

}  // namespace w5100
