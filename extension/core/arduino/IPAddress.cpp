#include "IPAddress.h"

bool IPAddress::fromString(const char* text) {
  for (int index = 0; index < 4; ++index, ++text) {
    const char* const start = text;
    unsigned number = 0;
    while (*text >= '0' && *text <= '9' && number <= 255) number = 10 * number + (*text++ - '0');
    if (text == start || number > 255 || *text != (index < 3 ? '.' : '\0')) return false;
    bytes_[index] = static_cast<uint8_t>(number);
  }
  return true;
}

String IPAddress::toString() const { return String(bytes_[0]) + '.' + bytes_[1] + '.' + bytes_[2] + '.' + bytes_[3]; }

IPAddress::operator uint32_t() const {
  uint32_t address;
  memcpy(&address, bytes_, sizeof address);
  return address;
}

size_t IPAddress::printTo(Print& out) const {
  return out.printf("%d.%d.%d.%d", bytes_[0], bytes_[1], bytes_[2], bytes_[3]);
}
