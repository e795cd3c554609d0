// Register access and sockets of the WIZnet W5100. Names follow its datasheet.
#pragma once

#include <Arduino.h>
#include <IPAddress.h>

namespace w5100 {

enum Register : uint16_t { MR = 0x00, GAR = 0x01, SUBR = 0x05, SHAR = 0x09, SIPR = 0x0F, RTR = 0x17, RCR = 0x19 };
enum SocketRegister : uint8_t {
  Sn_MR = 0x00,
  Sn_CR = 0x01,
  Sn_IR = 0x02,
  Sn_SR = 0x03,
  Sn_PORT = 0x04,
  Sn_DIPR = 0x0C,
  Sn_DPORT = 0x10,
  Sn_TX_FSR = 0x20,
  Sn_TX_WR = 0x24,
  Sn_RX_RSR = 0x26,
  Sn_RX_RD = 0x28,
};
enum Protocol : uint8_t { PROTOCOL_TCP = 1, PROTOCOL_UDP = 2 };
enum Command : uint8_t { OPEN = 1, LISTEN = 2, CONNECT = 4, DISCON = 8, CLOSE = 0x10, SEND = 0x20, RECV = 0x40 };
enum Status : uint8_t {
  SOCK_CLOSED = 0x00,
  SOCK_LISTEN = 0x14,
  SOCK_ESTABLISHED = 0x17,
  SOCK_FIN_WAIT = 0x18,
  SOCK_CLOSE_WAIT = 0x1C,
};

const uint8_t SOCKETS = 4;
const uint16_t RING_BYTES = 2048;

bool begin();
bool isPresent();
void selectWith(uint8_t pin);
void write(uint16_t address, const uint8_t* bytes, uint16_t count);
void read(uint16_t address, uint8_t* bytes, uint16_t count);
void write8(uint16_t address, uint8_t value);
uint8_t read8(uint16_t address);
void write16(uint16_t address, uint16_t value);
uint16_t read16(uint16_t address);

inline uint16_t at(uint8_t socket, SocketRegister offset) { return 0x400 + (socket << 8) + offset; }

// Returns MAX_SOCK_NUM when every socket is in use. Port 0 picks a free one.
uint8_t open(Protocol protocol, uint16_t port);
void command(uint8_t socket, Command code);
uint8_t status(uint8_t socket);
void aim(uint8_t socket, IPAddress address, uint16_t port);
// The count is cached until it has been read down to zero.
uint16_t available(uint8_t socket);
// Returns -1 when nothing has come yet, and 0 when nothing more will. A null
// `bytes` discards.
int receive(uint8_t socket, uint8_t* bytes, uint16_t count);
uint8_t peek(uint8_t socket);
void stage(uint8_t socket, uint16_t offset, const uint8_t* bytes, uint16_t count);
bool sendStaged(uint8_t socket);

}  // namespace w5100
